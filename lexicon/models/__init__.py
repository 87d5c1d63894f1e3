"""The lexicon's models and history. Write through `lexicon.services`, never with `save()`."""

from lexicon.models.choices import ChangeAction, Kind, Match, Rank
from lexicon.models.folding import Folding
from lexicon.models.groups import (
    BUILT_IN_CATEGORIES,
    DEFAULT_CATEGORY,
    DEFAULT_LIST,
    Category,
    WordList,
)
from lexicon.models.history import Batch, Change, Counter, Snapshot
from lexicon.models.words import Word

Action = ChangeAction  # its name in release 1.0.0

__all__ = [
    "BUILT_IN_CATEGORIES",
    "DEFAULT_CATEGORY",
    "DEFAULT_LIST",
    "Action",
    "Batch",
    "Category",
    "Change",
    "ChangeAction",
    "Counter",
    "Folding",
    "Kind",
    "Match",
    "Rank",
    "Snapshot",
    "Word",
    "WordList",
]
