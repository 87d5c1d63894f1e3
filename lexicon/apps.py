from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class LexiconConfig(AppConfig):
    name = "lexicon"
    verbose_name = _("Lexicon")

    def ready(self) -> None:
        from lexicon.roles import create_roles
        from lexicon.services import keys_invalidate
        from lexicon.set_up import create_first_rows, update_keys
        from lexicon.signals import changes_recorded

        changes_recorded.connect(keys_invalidate)
        # First, because the default list is looked up by its key.
        post_migrate.connect(update_keys, sender=self)
        post_migrate.connect(create_first_rows, sender=self)
        post_migrate.connect(create_roles, sender=self)
