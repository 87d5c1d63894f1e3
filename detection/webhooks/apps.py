from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class WebhooksConfig(AppConfig):
    name = "detection.webhooks"
    verbose_name = _("Webhooks")

    def ready(self) -> None:
        from detection.signals import reviews_decided
        from detection.webhooks.services import decisions_queue

        reviews_decided.connect(decisions_queue)
