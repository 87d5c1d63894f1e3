"""Functions that change the lexicon. Every write goes through them.

Each service validates, saves and records its changes in one transaction, and raises Django's
ValidationError, by field where there is one. `author` is the name that the history shows.

A message is a lazy translation, with its values in `params`: `lexicon.api.messages` withholds any
other message from a key that has hidden fields.
"""

from lexicon.services.groups import (
    category_create,
    category_delete,
    category_update,
    list_create,
    list_delete,
    list_ensure,
    list_update,
)
from lexicon.services.importing import (
    MAX_IMPORT_ROWS,
    ImportRefused,
    ImportResult,
    RowOutcome,
    words_import,
)
from lexicon.services.journal import change_record, changes_prune, journal
from lexicon.services.rekeying import Rekeyed, keys_are_current, keys_invalidate, keys_recompute
from lexicon.services.subjects import WRITES, Writes
from lexicon.services.undo import OnConflict, UndoConflict, UndoResult, changes_undo, undoable
from lexicon.services.words import (
    word_check,
    word_create,
    word_delete,
    word_update,
    words_delete,
    words_expire,
    words_update,
)

__all__ = [
    "MAX_IMPORT_ROWS",
    "WRITES",
    "ImportRefused",
    "ImportResult",
    "OnConflict",
    "Rekeyed",
    "RowOutcome",
    "UndoConflict",
    "UndoResult",
    "Writes",
    "category_create",
    "category_delete",
    "category_update",
    "change_record",
    "changes_prune",
    "changes_undo",
    "journal",
    "keys_are_current",
    "keys_invalidate",
    "keys_recompute",
    "list_create",
    "list_delete",
    "list_ensure",
    "list_update",
    "undoable",
    "word_check",
    "word_create",
    "word_delete",
    "word_update",
    "words_delete",
    "words_expire",
    "words_import",
    "words_update",
]
