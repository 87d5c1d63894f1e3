"""The lexicon's models and history. Write through `lexicon.services`, never with `save()`."""

from .choices import Action, Kind, Match, Rank
from .folding import Folding
from .groups import BUILT_IN_CATEGORIES, DEFAULT_CATEGORY, DEFAULT_LIST, Category, WordList
from .history import Batch, Change, Counter, Snapshot
from .words import Word

__all__ = [
    "BUILT_IN_CATEGORIES",
    "DEFAULT_CATEGORY",
    "DEFAULT_LIST",
    "Action",
    "Batch",
    "Category",
    "Change",
    "Counter",
    "Folding",
    "Kind",
    "Match",
    "Rank",
    "Snapshot",
    "Word",
    "WordList",
]
