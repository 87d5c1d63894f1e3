"""Maps the jobs of release 1.0.0 to the module paths that were their names then."""

FORMER_NAMES = {
    "changes.publish": "detection.cluster.tasks.publish_changes",
    "changes.sweep_outbox": "detection.cluster.tasks.sweep_outbox",
    "changes.prune": "detection.cluster.tasks.prune_history",
    "words.expire": "detection.cluster.tasks.expire_words",
    "reviews.prune": "detection.tasks.logs_prune",
    "imports.run": "detection.scans.import_tasks.import_run",
    "imports.resume_and_prune": "detection.scans.import_tasks.imports_tidy",
    "scans.split": "detection.scans.tasks.scan_split",
    "scans.check_chunk": "detection.scans.tasks.scan_work",
    "scans.resume": "detection.scans.tasks.scans_resume",
    "scans.prune": "detection.scans.tasks.scans_prune",
    "searches.run": "detection.suggestions.tasks.search_run",
    "searches.resume_and_prune": "detection.suggestions.tasks.searches_tend",
}
