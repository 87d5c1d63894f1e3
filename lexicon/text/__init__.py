"""Entries, their validation and character folding. Imports no Django."""

from lexicon.text.entry import MAX_ENTRY_LENGTH, Entry, EntryError, canonical, check_entry
from lexicon.text.folding import fold
from lexicon.text.vocabulary import is_common_word

__all__ = [
    "MAX_ENTRY_LENGTH",
    "Entry",
    "EntryError",
    "canonical",
    "check_entry",
    "fold",
    "is_common_word",
]
