"""Builds a lexicon from a file of words, to measure it without importing it."""

from collections.abc import Callable, Iterator

from django.core.exceptions import ValidationError

from detection.engine import Matcher
from detection.live import CategoryState, ListState, LoadedLexicon
from detection.live.loaded import can_hit, entry_for
from lexicon.files import FileError, ReadOptions, open_table
from lexicon.imports.parsing import WordParser
from lexicon.imports.spellings import WORD_COLUMNS
from lexicon.models import DEFAULT_CATEGORY, Category, Kind, Snapshot
from lexicon.services.validation import NEW_WORD, WordCleaner, check_text, word_key

_LIST = ListState(0, "trial", True)


def trial_lexicon(
    path: str, column: str | None, homophones: bool, note: Callable[[str], None]
) -> LoadedLexicon:
    """Build the lexicon. `homophones` is the default for every word, even of two characters."""
    words: dict[str, Snapshot] = {}
    for word in _read_words(path, column, note):
        if homophones and word["homophones"] is None:
            word["homophones"] = True
        words.setdefault(word_key(word), word)
    if not words:
        raise FileError(f"{path} holds no words.")
    block, allow = (
        [entry_for(word) for word in words.values() if word["kind"] == kind and can_hit(word)]
        for kind in (Kind.BLOCK, Kind.ALLOW)
    )
    categories = Category.objects.values_list("id", "slug", "name")
    return LoadedLexicon(
        0,
        Matcher(block, allow=allow, homophones=True),
        {_LIST.id: _LIST},
        {row[0]: CategoryState(*row) for row in categories},
    )


def _read_words(path: str, column: str | None, note: Callable[[str], None]) -> Iterator[Snapshot]:
    parser, cleaner = WordParser(), WordCleaner()
    blank = NEW_WORD | cleaner.clean({"category": DEFAULT_CATEGORY}) | {"list_id": _LIST.id}
    options = ReadOptions(columns={"text": column} if column else {})
    with open_table(path, WORD_COLUMNS, options, word_list=True) as table:
        for number, row in enumerate(table, 1):
            try:
                if row.error:
                    raise ValueError(row.error)
                word = blank | cleaner.clean(parser.fields(row.values)) | {"id": number}
                check_text(word)
            except ValidationError as error:
                raise FileError(f"{path}: {row.place}: {' '.join(error.messages)}") from None
            except ValueError as error:
                raise FileError(f"{path}: {row.place}: {error}") from None
            yield word
        for remark in table.notes:
            note(f"{path}: {remark}")
