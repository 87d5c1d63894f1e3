"""Choosing texts for the sample of traffic, writing them, and keeping the sample at its size."""

import logging
import random
import time
from datetime import UTC, datetime

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import transaction

from detection.checking import Verdict
from detection.models import Policy, SampledText
from detection.sampling.buffer import WaitingText, waiting
from detection.sampling.selectors import random_sample
from detection.services.erasures import texts_not_erased
from detection.services.reviews import ROWS_PER_INSERT, Submission, delete_rows, turn_to_write

logger = logging.getLogger(__name__)

MAX_SAMPLED_LENGTH = 5000


def is_drawn(verdict: Verdict) -> bool:
    """Decide at random whether a text joins the sample. One that its policy stores never does."""
    rules = verdict.rules
    return (
        verdict.action not in rules.logged_actions and random.random() * 100 < rules.sample_percent
    )


def sample_add(submission: Submission) -> None:
    """Keep a drawn text in memory until the next flush."""
    verdict = submission.verdict
    text = WaitingText(
        received=time.time(),
        client_id=submission.client_id,
        request_id=submission.request_id,
        user=submission.user,
        ip=submission.ip,
        text=verdict.text[:MAX_SAMPLED_LENGTH],
        is_truncated=len(verdict.text) > MAX_SAMPLED_LENGTH,
        text_format=verdict.rules.text_format,
        policy=verdict.rules.name,
        action=verdict.action,
        rate=verdict.rules.sample_percent / 100,
    )
    waiting.offer(text)


def samples_flush() -> None:
    """Write this process's waiting texts, and delete the oldest beyond the sample's size.

    If the database fails, the texts are dropped: later ones serve a sample as well.
    """
    texts = [_row(text) for text in waiting.take()]
    if not texts:
        return
    try:
        with turn_to_write(), transaction.atomic():
            allowed = texts_not_erased(texts)
            # Whoever turns the sample off and then deletes it expects it to stay empty.
            sampling = {policy.name for policy in Policy.objects.filter(sample_percent__gt=0)}
            wanted = [text for text in allowed if text.policy in sampling]
            SampledText.objects.bulk_create(wanted, batch_size=ROWS_PER_INSERT)
            samples_trim()
    except DatabaseError as error:
        # The database's own message can quote the text.
        logger.warning("Dropped %d sampled texts: %s", len(texts), type(error).__name__)


def samples_trim() -> None:
    """Delete the oldest texts beyond `WORDGUARD_SAMPLE_SIZE`."""
    size = settings.WORDGUARD_SAMPLE_SIZE
    if beyond := random_sample().values_list("pk", flat=True)[size : size + 1].first():
        delete_rows(random_sample().filter(pk__lte=beyond))


def _row(text: WaitingText) -> SampledText:
    fields = text._asdict()
    return SampledText(created_at=datetime.fromtimestamp(fields.pop("received"), UTC), **fields)
