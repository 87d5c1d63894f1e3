"""The way of every text that a client sends: limits, scan, policy, log, counts."""

import logging
import threading
from collections.abc import Iterable, Sequence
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
    return verdict, _answer(grant, item, verdict)


def _posts_check(
    grant: Grant, items: Sequence[Item], lexicon: live.LoadedLexicon, idempotency_key: str
) -> tuple[list[Verdict], list[dict[str, Any]]]:
    posts = JudgedPosts(grant, items, lexicon, idempotency_key)
    # A text that is only masked now may have been stored by the first attempt.
    may_be_repeat = idempotency_key and any(each.action != "pass" for each in posts.verdicts)
    is_repeat = False
    if posts.submissions or may_be_repeat:
        try:
            with database.attempt():
                is_repeat = _store(posts, idempotency_key)
        except DatabaseError as error:
            posts.note_unstored(error)
    posts.count(is_repeat)
    return posts.verdicts, posts.answers


class JudgedPosts:
    """Whole texts with their verdicts and answers. The caller stores `submissions`, then counts."""

    __slots__ = ("_trials", "answers", "grant", "items", "submissions", "verdicts")

    def __init__(
        self,
        grant: Grant,
        items: Sequence[Item],
        lexicon: live.LoadedLexicon,
        idempotency_key: str = "",
    ) -> None:
        self.grant, self.items = grant, items
        self._trials = Comparison(lexicon, grant.id) if lexicon.trial_lists else None
        self.verdicts: list[Verdict] = []
        self.answers: list[dict[str, Any]] = []
        # What the policies store, by the items' positions.
        self.submissions: dict[int, Submission] = {}
        reposts = [
            _repost(grant, item, idempotency_key, index) if item.user else None
            for index, item in enumerate(items)
        ]
        with _batch_turn if _is_short_batch(items) else nullcontext():
            for item, repost in zip(items, reposts, strict=True):
                self._judge(item, repost, lexicon)

    def _judge(self, item: Item, repost: Finding | None, lexicon: live.LoadedLexicon) -> None:
        if self._trials:
            verdict = self._trials.check(item, repost)
        else:
            verdict = text_check(item.text, item.rules, lexicon, False, repost)
        if verdict.action in item.rules.logged_actions:
            self.submissions[len(self.verdicts)] = self._submission(item, verdict)
        self.verdicts.append(verdict)
        self.answers.append(_answer(self.grant, item, verdict))

    def _submission(self, item: Item, verdict: Verdict) -> Submission:
        return Submission(verdict, self.grant.id, item.id, item.user, item.ip)

    def note_stored(self, review_ids: Iterable[tuple[int, int]]) -> None:
        """Put each review's id in the answer at its position."""
        for index, review_id in review_ids:
            self.answers[index]["review_id"] = review_id

    def note_unstored(self, error: DatabaseError) -> None:
        """Record that the database failed. Raises a 503 if a text needs review."""
        if not self.submissions:
            return
        # The database's own message can quote the text.
        logger.error("Could not store %d texts: %s", len(self.submissions), type(error).__name__)
        metrics.unstored_observe(len(self.submissions))
        # Any other verdict stands without its record, but nobody would ever decide a review.
        if any(verdict.action == "review" for verdict in self.verdicts):
            remedy = "The server's disk is full." if is_disk_full(error) else "Try again shortly."
            raise Unavailable(f"The text needs review but could not be stored. {remedy}") from None

    def count(self, is_repeat: bool = False) -> None:
        """Add the texts to the metrics, and unless repeated, to the counts and the sample."""
        metrics.verdicts_observe(self.verdicts)
        if is_repeat:
            return
        counts_add(self.verdicts, self.grant)
        for item, verdict in zip(self.items, self.verdicts, strict=True):
            if item.rules.sample_percent and is_drawn(verdict):
                sample_add(self._submission(item, verdict))
        if self._trials:
            self._trials.count(self.items)


def _answer(grant: Grant, item: Item, verdict: Verdict) -> dict[str, Any]:
    hidden = grant.hidden_fields
    return verdict_as_dict(verdict, item.id, item.select, item.highlight, item.utf16, hidden)


def _is_short_batch(items: Sequence[Item]) -> bool:
    return len(items) > 1 and sum(len(item.text) for item in items) <= SHORT_BATCH_CHARACTERS


def _repost(grant: Grant, item: Item, idempotency_key: str, index: int) -> Finding | None:
    detectors = item.rules.detectors
    if detectors and "duplicate" in detectors.names:
        post_id = idempotency_key and f"{index}:{idempotency_key}"
        return duplicate_posts().check(grant.id, item.user, item.text, post_id)
    return None


def _identity(item: Item) -> tuple[Any, ...]:
    """Return what a repeat of a request must share. Earlier releases' receipts have no format."""
    identity = item.text, item.rules.name, item.id, item.user, item.ip
    return (*identity, item.format) if item.format == "html" else identity


def _store(posts: JudgedPosts, idempotency_key: str) -> bool:
    """Store what the policies ask for, and return whether the request is a known repeat."""
    if not idempotency_key:
        review_ids = reviews_store(list(posts.submissions.values()))
        posts.note_stored(zip(posts.submissions, review_ids, strict=True))
        return False
    request = KeyedRequest(posts.grant.id, idempotency_key, list(map(_identity, posts.items)))
    by_position, is_repeat = request.store_once(posts.submissions)
    posts.note_stored(by_position.items())
    return is_repeat
