from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class LexiconConfig(AppConfig):
    name = "lexicon"
    verbose_name = _("Lexicon")

    def ready(self) -> None:
        from lexicon.roles import create_roles
        from lexicon.set_up import create_first_rows

        post_migrate.connect(create_first_rows, sender=self)
        post_migrate.connect(create_roles, sender=self)
