"""The two ways words are grouped: lists, which policies choose, and categories."""

import hashlib
import unicodedata
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from lexicon.text.entry import UNSTORABLE

DEFAULT_LIST = "default"
DEFAULT_CATEGORY = "custom"
BUILT_IN_CATEGORIES = {
    "political": _("Political"),
    "porn": _("Pornography"),
    "prohibited": _("Prohibited"),
    "abuse": _("Abuse"),
    "spam": _("Spam"),
    "ads": _("Adverts"),
    "emoji": _("Emoji"),
    "custom": _("Custom"),
    "violence": _("Violence"),
    "privacy": _("Personal data"),  # new ones go last, so that the others keep their ids
}

_printable = RegexValidator(
    UNSTORABLE.pattern, _("This holds a character that cannot be stored."), inverse_match=True
)


def unique_key(text: str) -> str:
    """Hash text for an equality test. MySQL's collations treat a and á, or many emoji, as equal."""
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=16).hexdigest()


class WordList(models.Model):
    name = models.CharField(_("name"), max_length=100, validators=[_printable])
    description = models.CharField(
        _("description"), max_length=500, blank=True, validators=[_printable]
    )
    enabled = models.BooleanField(
        _("enabled"), default=True, help_text=_("No word of a disabled list hits.")
    )
    trial = models.BooleanField(
        _("on trial"),
        default=False,
        db_default=False,
        help_text=_("A list on trial is matched against live traffic, but changes no answer."),
    )
    key = models.CharField(max_length=32, unique=True, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("word list")
        verbose_name_plural = _("word lists")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = self.key_for(self.name)
        super().save(*args, **kwargs)

    @staticmethod
    def key_for(name: str) -> str:
        return unique_key(unicodedata.normalize("NFKC", name).strip().casefold())

    def clean(self) -> None:
        self.name = self.name.strip()
        if WordList.objects.filter(key=self.key_for(self.name)).exclude(pk=self.pk).exists():
            raise ValidationError({"name": _("A list with this name already exists.")})


class Category(models.Model):
    slug = models.CharField(
        _("slug"),
        max_length=50,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[a-z0-9][a-z0-9_-]*\Z",
                _("Use lower-case letters, digits, hyphens and underscores."),
            )
        ],
        help_text=_("The name that applications see, such as gambling."),
    )
    name = models.CharField(
        _("name"),
        max_length=100,
        blank=True,
        validators=[_printable],
        help_text=_("The name that moderators see. Leave it empty for the standard one."),
    )
    description = models.CharField(
        _("description"), max_length=500, blank=True, validators=[_printable]
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("category")
        verbose_name_plural = _("categories")

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        return self.name or str(BUILT_IN_CATEGORIES.get(self.slug, self.slug))

    @property
    def built_in(self) -> bool:
        return self.slug in BUILT_IN_CATEGORIES
