from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Rank(models.TextChoices):
    LOW = "low", _("Low")
    MEDIUM = "medium", _("Medium")
    HIGH = "high", _("High")


class Kind(models.TextChoices):
    BLOCK = "block", _("Sensitive word")
    ALLOW = "allow", _("Allow phrase")


class Match(models.TextChoices):
    AUTO = "auto", _("Automatic")
    WORD = "word", _("Whole Chinese word")
    ANYWHERE = "anywhere", _("Also inside longer words")
    EXACT = "exact", _("Exact")
    WILDCARD = "wildcard", _("Wildcard")
    COMBO = "combo", _("Combination")
    REGEX = "regex", _("Regular expression")


class ChangeAction(models.TextChoices):
    CREATE = "create", pgettext_lazy("history", "Added")
    UPDATE = "update", pgettext_lazy("history", "Changed")
    DELETE = "delete", pgettext_lazy("history", "Deleted")
    EXPIRE = "expire", pgettext_lazy("history", "Expired")
