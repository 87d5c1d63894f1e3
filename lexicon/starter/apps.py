from django.apps import AppConfig
from django.db.models.signals import post_migrate


class StarterConfig(AppConfig):
    name = "lexicon.starter"

    def ready(self) -> None:
        from lexicon.starter.installing import install_once

        post_migrate.connect(install_once, sender=self)
