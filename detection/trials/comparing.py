"""Compares a request's verdicts with those that each list on trial would give."""

import logging
from collections.abc import Iterator, Sequence
from operator import attrgetter

from detection.api.items import Item
from detection.checking import Verdict, text_check
from detection.detectors import Finding
from detection.live import LoadedLexicon
from detection.live.policies import SEVERITY
from detection.trials.examples import Cause, example_of
from detection.trials.tallies import Difference, Effect, effect_of, waiting

logger = logging.getLogger(__name__)

_identity = attrgetter("word_id", "start", "end")


class Comparison:
    """Checks one request's texts while some list is on trial.

    The usual scan already finds the entries on trial, and ignores them. Only a text in which it
    ignored one is checked again, with that list live.
    """

    def __init__(self, lexicon: LoadedLexicon, client_id: int) -> None:
        self._matched: set[int] = set()
        self._watched = lexicon.watched(self._matched)
        self._lexicon, self._client_id = lexicon, client_id
        self._differences: list[Difference] = []

    def check(self, item: Item, extra_finding: Finding | None) -> Verdict:
        """Return the verdict that `text_check` gives, and note what the trials would change."""
        verdict = text_check(item.text, item.rules, self._watched, False, extra_finding)
        if self._matched:
            try:
                self._differences += self._compare(item, verdict, extra_finding)
            except Exception as error:
                # A trial must not cost the client its answer. The message might quote the text.
                logger.error("Could not try a text on a trial list: %s", type(error).__name__)
            self._matched.clear()
        return verdict

    def count(self, items: Sequence[Item]) -> None:
        """Add the checked items to this process's tallies."""
        for state in self._lexicon.trial_lists:
            if checked := sum([item.rules.uses_list(state.id) for item in items]):
                differences = [each for each in self._differences if each.list_id == state.id]
                waiting.add(state, self._lexicon.revision, checked, differences)

    def _compare(
        self, item: Item, actual: Verdict, extra_finding: Finding | None
    ) -> Iterator[Difference]:
        for list_id, lexicon in self._lexicon.if_each_trial_were_live.items():
            if list_id not in self._matched:
                continue
            tried = text_check(item.text, item.rules, lexicon, True, extra_finding)
            effect = effect_of(actual.action, tried.action)
            causes = _causes(list_id, actual, tried, effect)
            if effect != "same" or causes:
                yield Difference(
                    list_id,
                    (item.rules.name, actual.action, tried.action),
                    {cause.word_id for cause in causes},
                    example_of(item, self._client_id, actual.action, tried.action, causes),
                )


def _causes(list_id: int, actual: Verdict, tried: Verdict, effect: Effect) -> list[Cause]:
    """Return the list's hits and allow phrases that account for the difference."""
    hits = [hit for hit in tried.hits if hit.list_id == list_id]
    actual_hits = set(map(_identity, actual.hits)) if tried.cancelled else ()
    cancelled = [
        (hit, phrase)
        for hit, phrase in tried.cancelled
        if phrase.listed.tag.list_id == list_id and _identity(hit) in actual_hits
    ]
    if effect == "stricter":
        if deciding := [hit for hit in hits if hit.action == tried.action]:
            hits, cancelled = deciding, []
    elif effect == "milder":
        floor = SEVERITY[tried.action]
        if excused := [pair for pair in cancelled if SEVERITY[pair[0].action] > floor]:
            hits, cancelled = [], excused
    return [Cause(hit.word_id, hit.start, hit.end, hit.rank) for hit in hits] + [
        Cause(phrase.listed.tag.id, phrase.start, phrase.end, "allowed")
        for _hit, phrase in cancelled
    ]
