"""The way of every text that a client sends: limits, scan, policy, log, counts."""

import logging
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from django.db import Error as DatabaseError

from detection import live
from detection.api import metrics
from detection.api.errors import Unavailable, database
from detection.api.idempotency import KeyedRequest
from detection.api.items import Item
from detection.api.throttling import duplicate_posts, items_charge
from detection.checking import Verdict, prefix_check, text_check, verdict_as_dict
from detection.detectors import Finding
from detection.live.grants import Grant
from detection.services.counts import counts_add
from detection.services.reviews import Submission, reviews_store
from detection.services.samples import is_drawn, sample_add
from detection.trials.comparing import Comparison
from lexicon.outages import is_disk_full

logger = logging.getLogger(__name__)

# RE2 gives up the GIL for each text, so batches side by side would switch threads at every
# one, which costs a sixth of their speed. Single and long texts never wait for this.
_batch_turn = threading.Lock()
SHORT_BATCH_CHARACTERS = 50_000


def items_check(
    grant: Grant, items: Sequence[Item], idempotency_key: str = ""
) -> tuple[list[Verdict], list[dict[str, Any]]]:
    """Each item's verdict, and its answer as this client may see it.

    A partial text is charged to the key alone, and is not stored, sampled or counted.
    """
    lexicon = live.current()
    for item in items:
        if item.partial:
            return _mixed_check(grant, items, lexicon, idempotency_key)
    items_charge(grant, items)
    return _posts_check(grant, items, lexicon, idempotency_key)


def _mixed_check(
    grant: Grant, items: Sequence[Item], lexicon: live.LoadedLexicon, idempotency_key: str
) -> tuple[list[Verdict], list[dict[str, Any]]]:
    """Check items of which some are partial. The others go their usual way."""
    items_charge(grant, [Item("", item.rules) if item.partial else item for item in items])
    posts = [item for item in items if not item.partial]
    checked = zip(*_posts_check(grant, posts, lexicon, idempotency_key), strict=True)
    pairs = [_partial_check(grant, it, lexicon) if it.partial else next(checked) for it in items]
    return [verdict for verdict, _ in pairs], [answer for _, answer in pairs]


def _partial_check(
    grant: Grant, item: Item, lexicon: live.LoadedLexicon
) -> tuple[Verdict, dict[str, Any]]:
    verdict = prefix_check(item.text, item.rules, lexicon)
    options = item.id, item.select, item.highlight, item.utf16, grant.hidden_fields
    return verdict, verdict_as_dict(verdict, *options)


def _posts_check(
    grant: Grant, items: Sequence[Item], lexicon: live.LoadedLexicon, idempotency_key: str
) -> tuple[list[Verdict], list[dict[str, Any]]]:
    reposts = [
        _repost(grant, item, idempotency_key, index) if item.user else None
        for index, item in enumerate(items)
    ]
    trials = Comparison(lexicon, grant.id) if lexicon.trial_lists else None
    with _batch_turn if _is_short_batch(items) else nullcontext():
        verdicts = [
            trials.check(item, repost)
            if trials
            else text_check(item.text, item.rules, lexicon, False, repost)
            for item, repost in zip(items, reposts, strict=True)
        ]
        hidden = grant.hidden_fields
        answers = [
            verdict_as_dict(verdict, item.id, item.select, item.highlight, item.utf16, hidden)
            for item, verdict in zip(items, verdicts, strict=True)
        ]
    review_ids, is_repeat = _store(grant, items, verdicts, idempotency_key)
    for index, review_id in review_ids.items():
        answers[index]["review_id"] = review_id
    if not is_repeat:
        counts_add(verdicts, grant)
        _sample(grant, items, verdicts)
        if trials:
            trials.count(items)
    metrics.verdicts_observe(verdicts)
    return verdicts, answers


def _is_short_batch(items: Sequence[Item]) -> bool:
    return len(items) > 1 and sum(len(item.text) for item in items) <= SHORT_BATCH_CHARACTERS


def _repost(grant: Grant, item: Item, idempotency_key: str, index: int) -> Finding | None:
    detectors = item.rules.detectors
    if detectors and "duplicate" in detectors.names:
        post_id = idempotency_key and f"{index}:{idempotency_key}"
        return duplicate_posts().check(grant.id, item.user, item.text, post_id)
    return None


def _sample(grant: Grant, items: Sequence[Item], verdicts: Sequence[Verdict]) -> None:
    for item, verdict in zip(items, verdicts, strict=True):
        if item.rules.sample_percent and is_drawn(verdict):
            sample_add(Submission(verdict, grant.id, item.id, item.user, item.ip))


def _identity(item: Item) -> tuple[Any, ...]:
    """Return what a repeat of a request must share. Earlier releases' receipts have no format."""
    identity = item.text, item.rules.name, item.id, item.user, item.ip
    return (*identity, item.format) if item.format == "html" else identity


def _store(
    grant: Grant, items: Sequence[Item], verdicts: Sequence[Verdict], idempotency_key: str
) -> tuple[dict[int, int], bool]:
    """Store what the policies ask for.

    Returns the review ids by the items' positions, and whether the request is a known repeat.
    """
    submissions = {
        index: Submission(verdict, grant.id, items[index].id, items[index].user, items[index].ip)
        for index, verdict in enumerate(verdicts)
        if verdict.action in verdict.rules.logged_actions
    }
    # A text that is only masked now may have been stored by the first attempt.
    if not (submissions or (idempotency_key and any(each.action != "pass" for each in verdicts))):
        return {}, False
    try:
        with database.attempt():
            if idempotency_key:
                content = list(map(_identity, items))
                return KeyedRequest(grant.id, idempotency_key, content).store_once(submissions)
            review_ids = reviews_store(list(submissions.values()))
            return dict(zip(submissions, review_ids, strict=True)), False
    except DatabaseError as error:
        if not submissions:
            return {}, False
        # The database's own message can quote the text.
        logger.error("Could not store %d texts: %s", len(submissions), type(error).__name__)
        metrics.unstored_observe(len(submissions))
        # Any other verdict stands without its record, but nobody would ever decide a review.
        if any(verdict.action == "review" for verdict in verdicts):
            remedy = "The server's disk is full." if is_disk_full(error) else "Try again shortly."
            raise Unavailable(f"The text needs review but could not be stored. {remedy}") from None
        return {}, False
