"""The counts and examples that wait in this process's memory to be added to their trials."""

import threading
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from detection.live import ListState
from detection.live.policies import SEVERITY
from detection.trials.examples import Quota, WaitingExample

# Above this many counts of entries, the rarer half is dropped. The gap lets a new entry catch up.
MAX_ENTRY_COUNTS = 4000

Effect = Literal["stricter", "milder", "same"]
# The policy, its action now, and its action with the list live.
Outcome = tuple[str, str, str]
EntryCounts = Counter[tuple[int, Effect]]


class Difference(NamedTuple):
    """What one list on trial would do to one text."""

    list_id: int
    outcome: Outcome
    word_ids: set[int]
    example: WaitingExample | None


def effect_of(before: str, after: str) -> Effect:
    if before == after:
        return "same"
    return "stricter" if SEVERITY[after] > SEVERITY[before] else "milder"


def trimmed(entries: EntryCounts) -> EntryCounts:
    if len(entries) <= MAX_ENTRY_COUNTS:
        return entries
    return Counter(dict(entries.most_common(MAX_ENTRY_COUNTS // 2)))


class Tally:
    """What one list would have done since `revision`, with no change to the list in between."""

    def __init__(self, state: ListState, revision: int) -> None:
        self.state, self.revision = state, revision
        self.checked = 0
        self.outcomes: Counter[Outcome] = Counter()
        self.entries: EntryCounts = Counter()
        self.examples: list[WaitingExample] = []
        self._quota = Quota()

    def add(self, difference: Difference) -> None:
        self.outcomes[difference.outcome] += 1
        effect = effect_of(*difference.outcome[1:])
        for word_id in difference.word_ids:
            self.entries[word_id, effect] += 1
        self.entries = trimmed(self.entries)
        if difference.example:
            self._offer(difference.example)

    def merge(self, other: "Tally") -> None:
        self.checked += other.checked
        self.outcomes += other.outcomes
        self.entries = trimmed(self.entries + other.entries)
        for example in other.examples:
            self._offer(example)

    def _offer(self, example: WaitingExample) -> None:
        if self._quota.admit(example.key):
            self.examples.append(example)


class _Waiting:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        # By the identity of the list's state, which every change to the list replaces. Two trials
        # of one list have equal states, and must not share a tally.
        self._tallies: dict[int, Tally] = {}

    def add(
        self, state: ListState, revision: int, checked: int, differences: Sequence[Difference]
    ) -> None:
        with self._lock:
            tally = self._tally(state, revision)
            tally.checked += checked
            for difference in differences:
                tally.add(difference)

    def take(self) -> list[Tally]:
        with self._lock:
            taken, self._tallies = self._tallies, {}
        return list(taken.values())

    def give_back(self, tallies: Iterable[Tally]) -> None:
        with self._lock:
            for tally in tallies:
                if newer := self._tallies.get(id(tally.state)):
                    tally.merge(newer)
                self._tallies[id(tally.state)] = tally

    def _tally(self, state: ListState, revision: int) -> Tally:
        if id(state) not in self._tallies:
            self._tallies[id(state)] = Tally(state, revision)
        return self._tallies[id(state)]


waiting = _Waiting()
