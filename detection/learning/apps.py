from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LearningConfig(AppConfig):
    name = "detection.learning"
    verbose_name = _("Scorer")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from lexicon.navigation import add_page
        from lexicon.roles import grant

        grant("reviewer", "learning.view_scorer")
        add_page(
            section="moderation",
            title=_("Scorer"),
            url_name="learning:overview",
            permission="learning.view_scorer",
            order=30,
        )
