from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class SuggestionsConfig(AppConfig):
    name = "detection.suggestions"
    verbose_name = _("Suggestions")

    def ready(self) -> None:
        from lexicon.roles import grant

        grant(
            "editor",
            *(f"suggestions.{verb}_search" for verb in ("view", "add", "change", "delete")),
            *(f"suggestions.{verb}_rejection" for verb in ("view", "delete")),
        )
