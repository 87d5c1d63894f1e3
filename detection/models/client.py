from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from detection.limits import BUCKETS, MAX_COUNT, Limit
from detection.models.policy import Policy

# The fields of the limit for the client, for each user and for each address.
LIMIT_FIELDS = (
    ("rate", "algorithm", "burst"),
    ("user_rate", "user_algorithm", "user_burst"),
    ("ip_rate", "ip_algorithm", "ip_burst"),
)


class Algorithm(models.TextChoices):
    TOKEN_BUCKET = "token_bucket", _("Token bucket")
    LEAKY_BUCKET = "leaky_bucket", _("Leaky bucket")
    FIXED_WINDOW = "fixed_window", _("Fixed window")
    SLIDING_WINDOW = "sliding_window", _("Sliding window")


def validate_rate(rate: str) -> None:
    try:
        Limit.parse(rate)
    except ValueError as error:
        raise ValidationError(
            _("“%(rate)s” is not a rate. Write one such as 5/s, 100/min, 1000/hour or 20/10s."),
            params={"rate": rate},
        ) from error


def _rate_field(label: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=30, blank=True, validators=[validate_rate])


def _algorithm_field(label: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=16, choices=Algorithm, default=Algorithm.TOKEN_BUCKET)


def _burst_field(label: Any) -> "models.IntegerField[int | None, int | None]":
    bounds = [MinValueValidator(1), MaxValueValidator(MAX_COUNT)]
    return models.IntegerField(label, null=True, blank=True, validators=bounds)


class Client(models.Model):
    """An application that calls the API. Only a hash of its key is kept."""

    name = models.CharField(_("name"), max_length=100)
    key_prefix = models.CharField(_("key starts with"), max_length=12, editable=False)
    key_hash = models.CharField(max_length=64, unique=True, editable=False)
    previous_key_hash = models.CharField(max_length=64, blank=True, editable=False)
    previous_key_expires_at = models.DateTimeField(
        _("previous key works until"), null=True, editable=False
    )
    expires_at = models.DateTimeField(_("expires at"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)
    created_at = models.DateTimeField(_("created at"), auto_now_add=True)
    can_manage = models.BooleanField(
        _("may manage the lexicon"),
        default=False,
        help_text=_("Read and change words, lists and categories through the API."),
    )
    policy = models.ForeignKey(
        Policy, models.PROTECT, verbose_name=_("default policy"), related_name="clients"
    )
    allowed_policies = models.ManyToManyField(
        Policy, verbose_name=_("other policies it may name"), blank=True, related_name="+"
    )
    hidden_fields = models.JSONField(_("hidden fields"), default=list, blank=True)
    rate = _rate_field(_("limit for the client"))
    algorithm = _algorithm_field(_("algorithm for the client"))
    burst = _burst_field(_("burst for the client"))
    user_rate = _rate_field(_("limit for each user"))
    user_algorithm = _algorithm_field(_("algorithm for users"))
    user_burst = _burst_field(_("burst for each user"))
    ip_rate = _rate_field(_("limit for each address"))
    ip_algorithm = _algorithm_field(_("algorithm for addresses"))
    ip_burst = _burst_field(_("burst for each address"))

    class Meta:
        ordering = ("name", "id")
        verbose_name = _("API client")
        verbose_name_plural = _("API clients")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        errors = {}
        for rate, algorithm, burst in LIMIT_FIELDS:
            if getattr(self, burst) is None:
                continue
            if getattr(self, algorithm) not in BUCKETS:
                errors[burst] = _(
                    "A burst applies only to a token bucket or a leaky bucket. "
                    "Choose one of those, or leave the burst out."
                )
            elif not getattr(self, rate):
                errors[burst] = _("A burst needs a rate for the same limit, such as 5/s.")
        if errors:
            raise ValidationError(errors)
