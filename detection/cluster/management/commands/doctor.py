from typing import Any

from django.core.management.base import BaseCommand, CommandError

from detection.cluster.diagnosis import run_checks


class Command(BaseCommand):
    help = "Check the database and its lock, Redis, RocketMQ, the worker and beat, and name fixes."
    # A failing system check is among the things to report.
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        styles = {"ok": self.style.SUCCESS, "failed": self.style.ERROR}
        failed = []
        for finding in run_checks():
            verdict = styles.get(finding.verdict, str)(f"{finding.verdict:8}")
            self.stdout.write(f"{verdict} {finding.subject:12} {finding.detail}")
            if finding.verdict == "failed":
                failed.append(finding.subject)
                self.stdout.write(f"{'':8} {'fix':12} {finding.fix}")
        if failed:
            raise CommandError(f"To mend: {', '.join(failed)}.")
