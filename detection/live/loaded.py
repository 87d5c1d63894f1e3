"""A lexicon in memory: the matcher, and the lists and categories that its words refer to."""

import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from detection.engine import Hit, Matcher
from detection.learning.models import SUBJECT as SCORER
from detection.live.log import Step
from detection.live.scorers import LoadedScorer, scorer_for
from lexicon.models import Kind, Snapshot
from lexicon.text import Entry


class Traits(NamedTuple):
    """The fields that many words share. `expires_at` is in seconds since the epoch."""

    list_id: int
    category_id: int
    rank: str
    description: str
    expires_at: float | None


@dataclass(unsafe_hash=True)
class WordRecord:
    """The tag of each entry and hit. Most words share their traits, which halves its size."""

    # Python 3.14's `slots=True` fails on a property whose getter is not a Python function.
    __slots__ = ("id", "traits")

    id: int
    traits: Traits

    list_id = property(attrgetter("traits.list_id"))
    category_id = property(attrgetter("traits.category_id"))
    rank = property(attrgetter("traits.rank"))
    description = property(attrgetter("traits.description"))
    expires_at = property(attrgetter("traits.expires_at"))


class ListState(NamedTuple):
    id: int
    name: str
    enabled: bool
    trial: bool = False


class CategoryState(NamedTuple):
    id: int
    slug: str
    name: str


Group = TypeVar("Group", ListState, CategoryState)


@dataclass(frozen=True, eq=False)
class LoadedLexicon:
    """The lexicon at one revision.

    Successive revisions share one matcher, which may so be newer than `revision` says.
    A hit's list and category are always in `lists` and `categories`.
    """

    revision: int
    matcher: Matcher
    lists: dict[int, ListState]
    categories: dict[int, CategoryState]
    # If it is a set, searches add the id of each list that matched but is not live.
    ignored_lists: set[int] | None = None
    # By word id, for the words that have one. Revisions share it, as they share the matcher.
    replacements: dict[int, str] = field(default_factory=dict)
    scorer: LoadedScorer | None = None

    def __len__(self) -> int:
        return len(self.matcher)

    def __bool__(self) -> bool:
        return True

    def find(
        self,
        text: str,
        lists: Collection[int] | None = None,
        select: str = "all",
        inside_words: bool = False,
        as_words: bool = False,
        once: Any = False,
    ) -> list[Hit]:
        """The hits of unexpired words in the live ones among `lists` (ids; None for all)."""
        keep = self._is_active if lists is None else self._is_active_in(lists)
        return self.matcher.find(text, select, keep, inside_words, "text", as_words, once)

    def explain(
        self,
        text: str,
        lists: Collection[int] | None = None,
        inside_words: bool = False,
        as_words: bool = False,
        once: Any = False,
    ) -> tuple[list[Hit], list[tuple[Hit, Hit]]]:
        """As `find`, with each hit that an allow phrase cancelled, and that phrase's hit."""
        keep = self._is_active if lists is None else self._is_active_in(lists)
        return self.matcher.explain(text, keep, inside_words, "text", as_words, once)

    def settled(
        self, text: str, lists: Collection[int] | None, inside_words: bool, as_words: bool
    ) -> int:
        """The length of the text's start in which `find` gives the same whatever text follows."""
        keep = self._is_active if lists is None else self._is_active_in(lists)
        return self.matcher.settled(text, keep, inside_words, as_words)

    def advance(self, steps: Sequence[Step]) -> "LoadedLexicon":
        """Apply the changes that follow this revision to the matcher, and return the next view."""
        # First, since it reads the database, and a failure must leave the matcher as it is.
        scorer_states = [step.after for step in steps if step.subject == SCORER]
        scorer = scorer_for(scorer_states[-1]) if scorer_states else self.scorer
        lists, categories = dict(self.lists), dict(self.categories)
        first_states: dict[str, Snapshot | None] = {}
        last_states: dict[str, Snapshot | None] = {}
        for step in steps:
            if step.subject == "word":
                first_states.setdefault(step.subject_id, step.before)
                last_states[step.subject_id] = step.after
                set_replacement(self.replacements, int(step.subject_id), step.after)
            elif step.subject == "list":
                set_group(lists, ListState, int(step.subject_id), step.after)
            elif step.subject == "category":
                set_group(categories, CategoryState, int(step.subject_id), step.after)
        if first_states:
            old = [word for word in first_states.values() if word and word["enabled"]]
            new = [word for word in last_states.values() if word and can_hit(word)]
            self.matcher.update(
                remove=_entries(old, Kind.BLOCK),
                remove_allowed=_entries(old, Kind.ALLOW),
                add=_entries(new, Kind.BLOCK),
                add_allowed=_entries(new, Kind.ALLOW),
            )
        revision = steps[-1].revision
        return replace(self, revision=revision, lists=lists, categories=categories, scorer=scorer)

    @cached_property
    def trial_lists(self) -> tuple[ListState, ...]:
        """The enabled lists that are on trial. Searches ignore their words and allow phrases."""
        return tuple(state for state in self.lists.values() if state.enabled and state.trial)

    @cached_property
    def if_each_trial_were_live(self) -> "dict[int, LoadedLexicon]":
        return {state.id: self.with_live([state.id]) for state in self.trial_lists}

    @cached_property
    def without_scorer(self) -> "LoadedLexicon":
        return replace(self, scorer=None)

    def watched(self, ignored_lists: set[int]) -> "LoadedLexicon":
        """Return a lexicon that gives the same hits, and fills the set. One thread may use it."""
        return replace(self, ignored_lists=ignored_lists)

    def with_live(self, list_ids: Collection[int]) -> "LoadedLexicon":
        """Return the lexicon as it would be if these lists were enabled and not on trial."""
        lists = {
            pk: state._replace(enabled=True, trial=False) if pk in list_ids else state
            for pk, state in self.lists.items()
        }
        return replace(self, lists=lists)

    @cached_property
    def _live_lists(self) -> frozenset[int]:
        return frozenset(
            pk for pk, state in self.lists.items() if state.enabled and not state.trial
        )

    def _is_active(self, word: Any) -> bool:
        traits = word.traits
        if traits.list_id in self._live_lists:
            return traits.category_id in self.categories and (
                traits.expires_at is None or time.time() < traits.expires_at
            )
        if self.ignored_lists is not None:
            self.ignored_lists.add(traits.list_id)
        return False

    def _is_active_in(self, lists: Collection[int]) -> Callable[[Any], bool]:
        return lambda word: word.list_id in lists and self._is_active(word)


def set_group(
    groups: dict[int, Group], state: type[Group], group_id: int, snapshot: Snapshot | None
) -> None:
    if snapshot is None:
        groups.pop(group_id, None)
    else:
        # A process of release 1.0 neither records nor changes the fields that came later.
        known = groups[group_id]._asdict() if group_id in groups else state._field_defaults
        fields = known | snapshot
        groups[group_id] = state(*(fields[name] for name in state._fields))


def set_replacement(replacements: dict[int, str], word_id: int, word: Snapshot | None) -> None:
    if word is None or word.get("replacement") == "":
        replacements.pop(word_id, None)
    elif "replacement" in word:  # release 1.0 neither records nor changes it
        replacements[word_id] = word["replacement"]


def can_hit(word: Snapshot) -> bool:
    expiry = _expiry(word)
    return word["enabled"] and not word["expired"] and (expiry is None or time.time() < expiry)


def entry_for(word: Snapshot) -> Entry:
    details = word["list_id"], word["category_id"], word["rank"], word["description"]
    record = WordRecord(word["id"], Traits(*details, _expiry(word)))
    options = word["match"], word["homophones"], word["initials"], word["distance"]
    return Entry(word["text"], *options, record)


def _entries(words: list[Snapshot], kind: Kind) -> list[Entry]:
    return [entry_for(word) for word in words if word["kind"] == kind]


def _expiry(word: Snapshot) -> float | None:
    return datetime.fromisoformat(word["expires_at"]).timestamp() if word["expires_at"] else None
