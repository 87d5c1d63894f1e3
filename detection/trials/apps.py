from django.apps import AppConfig
from django.db.models.signals import post_delete, post_save
from django.utils.translation import gettext_lazy as _

FLUSH_SECONDS = 5


class TrialsConfig(AppConfig):
    name = "detection.trials"
    verbose_name = _("Trials")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from detection import live
        from detection.trials import services
        from lexicon.models import WordList

        post_save.connect(services.trial_follow_save, sender=WordList)
        post_delete.connect(services.trial_follow_delete, sender=WordList)
        live.every(FLUSH_SECONDS, services.trials_flush, at_exit=True)
