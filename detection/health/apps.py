from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class HealthConfig(AppConfig):
    name = "detection.health"
    verbose_name = _("Word health")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from detection.health.decisions import decisions_record
        from detection.signals import reviews_decided
        from lexicon.navigation import add_page

        reviews_decided.connect(decisions_record)
        add_page(
            section="lexicon",
            title=self.verbose_name,
            url_name="health:ranking",
            permission="detection.view_dailycount",
            order=15,
        )
