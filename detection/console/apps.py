from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ConsoleConfig(AppConfig):
    name = "detection.console"
    verbose_name = _("Moderation")

    def ready(self) -> None:
        from detection import live
        from detection.console import inactive_words
        from lexicon.navigation import add_page
        from lexicon.roles import grant

        live.every(inactive_words.IDLE_SECONDS, inactive_words.drop_if_idle)
        grant(
            "reviewer",
            "detection.view_dailycount",
            "detection.view_review",
            "detection.change_review",
        )
        grant("editor", "detection.view_dailycount")
        add_page(
            section="moderation",
            title=_("Review queue"),
            url_name="console:queue",
            permission="detection.view_review",
            order=10,
        )
        add_page(
            section="moderation",
            title=_("Try a text"),
            url_name="console:try",
            permission="lexicon.view_word",
            order=20,
        )
