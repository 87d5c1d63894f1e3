"""The change log: the feed that processes follow, the outbox, the history and undo's source."""

from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lexicon.models.choices import ChangeAction

Snapshot = dict[str, Any]


class Counter(models.Model):
    """The one row that every writer locks, so that revisions commit in order.

    They have no gaps, except the one that `revisions_skip` records after a restore.
    """

    revision = models.PositiveBigIntegerField(default=0)
    # Changes up to this one are gone: a process that is further behind reloads in full.
    pruned_revision = models.PositiveBigIntegerField(default=0)
    # MySQL returns no ids from a bulk insert, so writers number words themselves.
    last_word_id = models.PositiveBigIntegerField(default=0)
    # On MySQL a writer takes the lock by setting these, and `doctor` reads them uncommitted.
    locked_by = models.CharField(max_length=255, default="", db_default="")
    locked_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.revision)


class Batch(models.Model):
    """The changes of one transaction, from a single edit to a whole import."""

    first_revision = models.PositiveBigIntegerField(primary_key=True)
    last_revision = models.PositiveBigIntegerField()
    author = models.CharField(_("author"), max_length=200)
    note = models.CharField(_("note"), max_length=255, blank=True)
    created_at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)
    # The first revision that this batch undid.
    undoes = models.PositiveBigIntegerField(null=True, blank=True)

    class Meta:
        verbose_name = _("history entry")
        verbose_name_plural = _("history")
        default_permissions = ("view",)
        permissions = [("undo_batch", "Can undo changes")]

    def __str__(self) -> str:
        return f"#{self.first_revision}"

    @property
    def size(self) -> int:
        return self.last_revision - self.first_revision + 1

    @property
    def changes(self) -> "models.QuerySet[Change]":
        revisions = (self.first_revision, self.last_revision)
        return Change.objects.filter(revision__range=revisions).order_by("revision")


class Change(models.Model):
    revision = models.PositiveBigIntegerField(_("revision"), primary_key=True)
    # The batch is written last, when its range is known, and that range serves as the index.
    batch = models.ForeignKey(
        Batch, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    subject = models.CharField(_("subject"), max_length=16)
    subject_id = models.CharField(max_length=150, db_index=True)
    label = models.CharField(_("name"), max_length=255)
    action = models.CharField(_("action"), max_length=8, choices=ChangeAction)
    before = models.JSONField(_("before"), null=True)
    after = models.JSONField(_("after"), null=True)

    class Meta:
        verbose_name = _("change")
        verbose_name_plural = _("changes")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"#{self.revision} {self.label}"
