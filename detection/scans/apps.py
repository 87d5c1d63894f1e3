from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ScansConfig(AppConfig):
    name = "detection.scans"
    verbose_name = _("Bulk scans")
