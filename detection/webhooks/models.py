import base64
import secrets
import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from detection.models import Client, Review
from detection.webhooks.addresses import validate_url


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


class Webhook(models.Model):
    """Where one client is told of decisions."""

    # No constraint, here and for a delivery's text: release 1.0 deletes those rows unaware of ours.
    client = models.OneToOneField(Client, models.CASCADE, db_constraint=False, related_name="+")
    url = models.CharField(_("Receiver's address"), max_length=500, validators=[validate_url])
    enabled = models.BooleanField(_("Send events"), default=True)
    secret = models.CharField(max_length=64, default=new_secret)
    previous_secret = models.CharField(max_length=64, blank=True)
    previous_secret_expires_at = models.DateTimeField(null=True, blank=True)
    # Until then one thread is sending, and no other starts.
    leased_until = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")
        default_permissions = ("view", "change")

    def __str__(self) -> str:
        return self.address

    @property
    def address(self) -> str:
        """The address without its query, which may hold a token."""
        path, mark, _query = self.url.partition("?")
        return f"{path}?…" if mark else path

    @property
    def secret_version(self) -> str:
        """A value that changes whenever the secret is replaced."""
        until = self.previous_secret_expires_at
        return until.isoformat() if until else "first"

    @property
    def has_previous_secret(self) -> bool:
        until = self.previous_secret_expires_at
        return until is not None and until > timezone.now()


class Event(models.TextChoices):
    DECIDED = "review.decided"
    REOPENED = "review.reopened"
    TEST = "webhook.test"


class Fault(models.TextChoices):
    """Why an attempt got no answer."""

    REFUSED = "refused", _("The name leads to a link-local or reserved address")
    UNKNOWN_HOST = "unknown_host", _("The name was not found")
    NO_CONNECTION = "no_connection", _("No connection could be made")
    TLS = "tls", _("The certificate is not trusted, or TLS failed")
    TIMEOUT = "timeout", _("No answer came in time")
    BAD_ANSWER = "bad_answer", _("The connection ended without an HTTP answer")
    INTERNAL = "internal", _("It could not be sent. The server's log has the cause")


class Delivery(models.Model):
    """One event, in the outbox and then in the log.

    It holds only the decision. The rest is read from the stored text at each attempt, so an
    erasure leaves nothing here, and a field that is hidden meanwhile is left out.
    """

    class State(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("delivery", "Waiting")
        DELIVERED = "delivered", pgettext_lazy("delivery", "Delivered")
        FAILED = "failed", pgettext_lazy("delivery", "Failed")

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    key = models.UUIDField(default=uuid.uuid4)
    event = models.CharField(max_length=32, choices=Event)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    review = models.ForeignKey(
        Review, models.CASCADE, null=True, db_constraint=False, related_name="+"
    )
    status = models.CharField(max_length=8, choices=Review.Status, blank=True)
    decided_at = models.DateTimeField(null=True)

    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    attempted_at = models.DateTimeField(null=True)
    http_status = models.PositiveSmallIntegerField(null=True)
    fault = models.CharField(max_length=16, choices=Fault, blank=True)

    class Meta:
        verbose_name = _("webhook delivery")
        verbose_name_plural = _("webhook deliveries")
        default_permissions = ()
        indexes = (
            models.Index(fields=("webhook", "state", "next_attempt_at"), name="delivery_outbox"),
        )

    def __str__(self) -> str:
        return self.message_id

    @property
    def message_id(self) -> str:
        return f"msg_{self.key.hex}"

    @property
    def result(self) -> str:
        """What the latest attempt led to, in words."""
        if self.http_status is None:
            return str(self.get_fault_display())
        if 300 <= self.http_status < 400:
            return _("HTTP %(status)d. Redirects are not followed") % {"status": self.http_status}
        if self.http_status == 410:
            return str(_("HTTP 410. The receiver wants no more events"))
        return f"HTTP {self.http_status}"
