from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ScansConfig(AppConfig):
    name = "detection.scans"
    verbose_name = _("Bulk scans")

    def ready(self) -> None:
        from lexicon import roles

        roles.grant(
            "editor", *(f"scans.{verb}_scan" for verb in ("view", "add", "change", "delete"))
        )
