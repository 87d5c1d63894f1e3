from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lexicon.models.choices import Kind, Match, Rank
from lexicon.models.groups import Category, WordList

MAX_REPLACEMENT = 100


class WordQuerySet(models.QuerySet["Word"]):
    def unexpired(self) -> "WordQuerySet":
        return self.filter(models.Q(expires_at=None) | models.Q(expires_at__gt=timezone.now()))

    def past_expiry(self) -> "WordQuerySet":
        return self.filter(expires_at__lte=timezone.now())

    def active(self) -> "WordQuerySet":
        """Keep the words that are enabled, unexpired and in an enabled list that is live."""
        return self.unexpired().filter(enabled=True, list__enabled=True, list__trial=False)

    def on_trial(self) -> "WordQuerySet":
        """Keep the words that would be active if their list were made live."""
        return self.unexpired().filter(enabled=True, list__enabled=True, list__trial=True)

    def duplicated(self) -> "WordQuerySet":
        """Keep the words that have an equal in their list, as a change of folding can leave."""
        counts = Word.objects.values("key", "list").annotate(words=models.Count("id"))
        equals = Word.objects.filter(key=models.OuterRef("key"), list=models.OuterRef("list"))
        return self.filter(
            models.Exists(equals.exclude(id=models.OuterRef("id"))),
            key__in=counts.filter(words__gt=1).values("key"),
        )


class Word(models.Model):
    WRITABLE = (
        "text",
        "list",
        "category",
        "rank",
        "kind",
        "match",
        "homophones",
        "initials",
        "distance",
        "description",
        "expires_at",
        "enabled",
        "replacement",
    )

    text = models.CharField(_("text"), max_length=255)
    list = models.ForeignKey(
        WordList, models.PROTECT, related_name="words", verbose_name=_("word list")
    )
    category = models.ForeignKey(
        Category, models.PROTECT, related_name="words", verbose_name=_("category")
    )
    rank = models.CharField(
        _("rank"),
        max_length=8,
        choices=Rank,
        default=Rank.MEDIUM,
        help_text=_("By default a low rank masks, medium goes to review and high blocks."),
    )
    kind = models.CharField(
        _("kind"),
        max_length=8,
        choices=Kind,
        default=Kind.BLOCK,
        help_text=_("An allow phrase cancels the hits that lie inside it."),
    )
    match = models.CharField(
        _("match"),
        max_length=8,
        choices=Match,
        default=Match.AUTO,
        help_text=_(
            "A whole Chinese word hits only where it stands as a word: 大麻, but not in 大麻烦. "
            "In a wildcard, * is any letters in one word, or up to five Chinese characters: "
            "scam*, 代*发票. A combination joins its parts with & and alternatives with |."
        ),
    )
    homophones = models.BooleanField(
        _("homophones"),
        null=True,
        blank=True,
        help_text=_(
            "Also match by sound and in pinyin. "
            "Automatic does so for three or more Chinese characters."
        ),
    )
    initials = models.BooleanField(
        _("pinyin initials"), default=False, help_text=_("Also match the pinyin initials.")
    )
    distance = models.PositiveSmallIntegerField(
        _("distance"),
        default=30,
        help_text=_("For a combination: the most characters between its parts."),
    )
    replacement = models.CharField(
        _("replacement"),
        max_length=MAX_REPLACEMENT,
        blank=True,
        default="",
        db_default="",
        help_text=_("Written in place of the word in the masked text. Leave it empty to mask."),
    )
    description = models.CharField(_("description"), max_length=500, blank=True)
    expires_at = models.DateTimeField(_("expires at"), null=True, blank=True, db_index=True)
    enabled = models.BooleanField(_("enabled"), default=True)
    # Only records that the expiry is in the change log. `expires_at` decides whether a word hits.
    expired = models.BooleanField(default=False, editable=False)
    key = models.CharField(max_length=32, editable=False)
    folded = models.CharField(max_length=255, editable=False)
    created_at = models.DateTimeField(_("added at"), default=timezone.now, editable=False)
    updated_at = models.DateTimeField(_("changed at"), default=timezone.now, editable=False)

    objects = WordQuerySet.as_manager()

    class Meta:
        verbose_name = _("word")
        verbose_name_plural = _("words")
        # Not unique: a change of folding can make listed words equal, and all of them are kept.
        # The services refuse new duplicates, under the lock that lets one writer in at a time.
        indexes = [models.Index(fields=["key", "list"], name="word_key_in_list")]

    def __str__(self) -> str:
        return self.text
