from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from detection.detectors import USUAL_DETECTORS
from lexicon.models import Category, Rank, WordList


class Action(models.TextChoices):
    """What to do with a text, from the mildest to the strictest."""

    PASS = "pass", pgettext_lazy("verdict", "Pass")
    MASK = "mask", pgettext_lazy("verdict", "Mask")
    REVIEW = "review", pgettext_lazy("verdict", "Send to review")
    BLOCK = "block", pgettext_lazy("verdict", "Block")


class TextFormat(models.TextChoices):
    TEXT = "text", _("Plain text")
    HTML = "html", _("HTML")


def every_detector() -> list[str]:
    """Return the detectors that a new policy runs: all that the column `detectors` can hold."""
    return list(USUAL_DETECTORS)


def blocks_only() -> list[str]:
    return [Action.BLOCK.value]


def _score_field(label: Any, help_text: Any) -> "models.FloatField[float | None, float | None]":
    bounds = [MinValueValidator(0.0001), MaxValueValidator(1)]
    return models.FloatField(label, null=True, blank=True, validators=bounds, help_text=help_text)


class Policy(models.Model):
    DEFAULT = "default"
    NICKNAME = "nickname"
    LLM = "llm"
    SCORE_FIELDS = (
        "reviews_high_scores",
        "review_score",
        "skips_low_scores",
        "skip_score",
        "block_score",
    )

    name = models.CharField(
        _("name"),
        max_length=50,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[a-z0-9][a-z0-9_-]*\Z",
                _("Use lower-case letters, digits, hyphens and underscores."),
            )
        ],
        help_text=_("Applications send this name, so it cannot be changed later."),
    )
    description = models.CharField(_("description"), max_length=255, blank=True)
    # The name does not tell: an operator may have had a policy of that name first.
    built_in = models.BooleanField(default=False, db_default=False, editable=False)
    all_lists = models.BooleanField(_("use every enabled list"), default=True)
    lists = models.ManyToManyField(
        WordList,
        verbose_name=_("only these lists"),
        blank=True,
        related_name="policies",
    )
    # No constraint: a process of release 1.0 deletes lists and policies without these rows.
    excluded_lists = models.ManyToManyField(
        WordList,
        verbose_name=_("except these lists"),
        blank=True,
        db_constraint=False,
        related_name="excluding_policies",
        help_text=_(
            "The policy uses every other enabled list, including lists that are made later."
        ),
    )
    inside_words = models.BooleanField(
        _("match inside longer words"),
        default=False,
        help_text=_("For nicknames, where words run together."),
    )
    chinese_as_words = models.BooleanField(
        _("match Chinese only as whole words"),
        default=False,
        db_default=False,
        help_text=_("大麻 then does not hit in 大麻烦. Fewer false hits, but a few more misses."),
    )
    text_format = models.CharField(
        _("format of texts"),
        max_length=8,
        choices=TextFormat,
        default=TextFormat.TEXT,
        db_default=TextFormat.TEXT.value,
        help_text=_(
            "For requests that name no format. HTML is checked as a browser would show it,"
            " and is not made safe to display."
        ),
    )
    detectors = models.JSONField(_("detectors"), default=every_detector, blank=True)
    # Not in `detectors`: at a name that it does not know, release 1.0 loads no policy at all.
    privacy_detectors = models.JSONField(_("personal data"), default=list, null=True, blank=True)
    allowed_domains = models.JSONField(_("allowed domains"), default=list, blank=True)
    low_action = models.CharField(_("low rank"), max_length=8, choices=Action, default=Action.MASK)
    medium_action = models.CharField(
        _("medium rank"), max_length=8, choices=Action, default=Action.REVIEW
    )
    high_action = models.CharField(
        _("high rank"), max_length=8, choices=Action, default=Action.BLOCK
    )
    sound_ceiling = models.CharField(
        _("strictest action for sound-alike hits"),
        max_length=8,
        choices=Action,
        default=Action.BLOCK,
        help_text=_("A hit by homophone or pinyin is less certain than one by its characters."),
    )
    refusal = models.CharField(
        _("refusal in a chat"),
        max_length=255,
        blank=True,
        default="",
        db_default="",
        help_text=_(
            "What Dify and LiteLLM say in place of a refused text. Leave it empty for a standard"
            " sentence, in Chinese or English to suit the text."
        ),
    )
    mask_character = models.CharField(_("mask character"), max_length=1, default="*")
    mask_replacement = models.CharField(
        _("replacement"),
        max_length=50,
        blank=True,
        help_text=_("If set, this stands for each hit instead of the mask character."),
    )
    highlight_before = models.CharField(_("tag before a hit"), max_length=100, default="<mark>")
    highlight_after = models.CharField(_("tag after a hit"), max_length=100, default="</mark>")
    logged_actions = models.JSONField(_("also store texts"), default=blocks_only, blank=True)
    sample_percent = models.FloatField(
        _("percentage of other texts to keep"),
        default=0,
        db_default=0,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    reviews_high_scores = models.BooleanField(
        _("send high scores to review"),
        default=True,
        db_default=True,
        help_text=_("Even if no word hits. This and the rest apply while a scorer is active."),
    )
    review_score = _score_field(
        _("review from this score"), _("Leave it empty to use the active version's own threshold.")
    )
    skips_low_scores = models.BooleanField(
        _("let low scores skip review"),
        default=False,
        db_default=False,
        help_text=_("The hits that call for review then pass. A blocked text stays blocked."),
    )
    skip_score = _score_field(
        _("skip review below this score"),
        _("Leave it empty to use the active version's own threshold."),
    )
    block_score = _score_field(
        _("block from this score"), _("Leave it empty, and the scorer never blocks.")
    )

    class Meta:
        ordering = ("name",)
        verbose_name = _("policy")
        verbose_name_plural = _("policies")

    def __str__(self) -> str:
        return self.name


class PolicyRule(models.Model):
    """An exception to a policy's action for a rank."""

    policy = models.ForeignKey(Policy, models.CASCADE, related_name="rules")
    category = models.ForeignKey(
        Category, models.PROTECT, verbose_name=_("category"), related_name="+"
    )
    rank = models.CharField(
        _("rank"), max_length=8, blank=True, choices=[("", _("Any rank")), *Rank.choices]
    )
    action = models.CharField(_("action"), max_length=8, choices=Action)

    class Meta:
        ordering = ("id",)
        verbose_name = _("action for a category")
        verbose_name_plural = _("actions for categories")
        constraints = (
            models.UniqueConstraint(
                fields=("policy", "category", "rank"), name="one_rule_per_category_and_rank"
            ),
        )

    def __str__(self) -> str:
        return f"{self.category}: {self.get_action_display()}"
