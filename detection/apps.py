from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

COUNTS_FLUSH_SECONDS = 5
SAMPLES_FLUSH_SECONDS = 5


class DetectionConfig(AppConfig):
    name = "detection"
    verbose_name = _("Detection")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from detection import live, system_checks  # noqa: F401
        from detection.live.grants import cached_grants
        from detection.live.policies import cached_policies
        from detection.sampling.imports import search_start
        from detection.services import counts, policies, samples
        from lexicon.imports.traffic import sample
        from lexicon.signals import list_deleting, list_restored

        post_migrate.connect(policies.policies_install, sender=self)
        list_deleting.connect(policies.policies_remove_list)
        list_restored.connect(policies.policies_restore_list)
        for subject in ("client", "policy"):
            live.subscribe(subject, cached_grants.reload)
        for subject in ("policy", "list", "category"):
            live.subscribe(subject, cached_policies.reload)
        live.every(COUNTS_FLUSH_SECONDS, counts.counts_flush, at_exit=True)
        live.every(SAMPLES_FLUSH_SECONDS, samples.samples_flush, at_exit=True)
        sample.register(search_start, "detection.view_review")
