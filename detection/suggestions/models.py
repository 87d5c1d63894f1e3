from functools import partial
from uuid import uuid4

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from detection.suggestions.errors import SuggestionError
from lexicon.files import ReadOptions
from lexicon.jobs.models import JobRecord
from lexicon.models.groups import unique_key
from lexicon.text import canonical


def corpus_path(corpus: "Corpus", filename: str) -> str:
    return f"corpora/{uuid4().hex}"


class Corpus(models.Model):
    """An uploaded file of posts, kept for further searches."""

    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=corpus_path)
    column = models.CharField(max_length=100, blank=True)
    encoding = models.CharField(max_length=30, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @property
    def read_options(self) -> ReadOptions:
        columns = {"text": self.column} if self.column else {}
        return ReadOptions(encoding=self.encoding or None, columns=columns)


class Search(JobRecord):
    EXPECTED_ERRORS = (*JobRecord.EXPECTED_ERRORS, SuggestionError)

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    seeds = models.JSONField()
    # None stands for the stored texts.
    corpus = models.ForeignKey(Corpus, models.PROTECT, null=True, related_name="searches")
    top = models.PositiveSmallIntegerField()
    author = models.CharField(max_length=150)
    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED)
    touched_at = models.DateTimeField(default=timezone.now, db_column="alive_at")
    stage = models.CharField(max_length=100, blank=True)
    percent = models.PositiveSmallIntegerField(null=True)
    post_count = models.PositiveIntegerField(default=0)
    notes = models.JSONField(default=list)

    class Meta:
        verbose_name = _("search for suggestions")
        verbose_name_plural = _("searches for suggestions")

    def __str__(self) -> str:
        return ", ".join(self.seeds)

    @classmethod
    def stall_seconds(cls) -> float:
        return 180

    def store_progress(self, stage: str, share: float | None) -> bool:
        percent = None if share is None else int(100 * share)
        return bool(self.current().update(stage=stage, percent=percent))

    @transaction.atomic
    def discard(self) -> None:
        """Delete the search, and its uploaded file if no other search uses that."""
        self.delete()
        for corpus in Corpus.objects.filter(pk=self.corpus_id or 0, searches=None):
            transaction.on_commit(partial(corpus.file.storage.delete, str(corpus.file)))
            corpus.delete()


class Suggestion(models.Model):
    class Status(models.TextChoices):
        OPEN = "open", _("Undecided")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")

    search = models.ForeignKey(Search, models.CASCADE, related_name="suggestions")
    text = models.CharField(max_length=255)
    score = models.FloatField()
    near = models.CharField(max_length=255)
    post_count = models.PositiveIntegerField()
    # An uploaded post's text, or a stored text's id: what is erased there must vanish here.
    examples = models.JSONField()
    status = models.CharField(max_length=8, choices=Status, default=Status.OPEN)

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.text


class Rejection(models.Model):
    """A term that is never suggested again."""

    key = models.CharField(max_length=32, primary_key=True, editable=False)
    text = models.CharField(_("text"), max_length=255)
    author = models.CharField(_("rejected by"), max_length=150)
    created_at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        verbose_name = _("rejected term")
        verbose_name_plural = _("rejected terms")
        default_permissions = ("view", "delete")

    def __str__(self) -> str:
        return self.text

    @staticmethod
    def key_for(text: str) -> str:
        return unique_key(canonical(text, "auto"))
