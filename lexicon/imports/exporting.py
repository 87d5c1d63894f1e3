"""Writes words in each format so that importing the file gives the same words."""

from collections.abc import Iterator
from datetime import datetime
from itertools import chain, islice

import orjson
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lexicon.files import FileError, word_lines
from lexicon.files.headers import Columns, find_header
from lexicon.files.writing import MAX_SHEET_ROWS, write_delimited, write_xlsx
from lexicon.imports.spellings import FILE_FIELDS, WORD_COLUMNS
from lexicon.models import Kind, Match, Snapshot, Word
from lexicon.selectors import word_snapshots

EXPORT_FORMATS = ("csv", "xlsx", "json", "tsv", "txt")


def words_export(words: QuerySet[Word], format: str, *, name_lists: bool) -> Iterator[bytes]:
    """Yield the file in pieces. With ``name_lists``, a table gets a column for the list."""
    if format == "txt":
        return _write_lines(plain_words(words))
    if format == "json":
        return _write_json(words)
    header = (*FILE_FIELDS, "list") if name_lists else FILE_FIELDS
    rows = ([_cell(word, name) for name in header] for word in word_snapshots(words))
    if format != "xlsx":
        return write_delimited(header, rows, "\t" if format == "tsv" else ",")
    if words.count() > MAX_SHEET_ROWS:
        message = _("A sheet holds at most %(limit)s words. Export them as csv.")
        raise FileError(message % {"limit": f"{MAX_SHEET_ROWS:,}"})
    return write_xlsx(header, rows)


def plain_words(words: QuerySet[Word]) -> QuerySet[Word]:
    """Select the words that a txt line can hold. An allow phrase would import as blocked."""
    plain = words.filter(kind=Kind.BLOCK, enabled=True).exclude(
        match__in=[Match.WILDCARD, Match.COMBO, Match.REGEX]
    )
    return plain.exclude(text__contains="\n").exclude(text__contains="\r")


def _expiry(word: Snapshot) -> str | None:
    """Format the expiry in the configured time zone, with its offset, as the REST API does."""
    if not word["expires_at"]:
        return None
    moment = datetime.fromisoformat(word["expires_at"]).astimezone(timezone.get_default_timezone())
    return moment.isoformat().replace("+00:00", "Z")


def _cell(word: Snapshot, name: str) -> str:
    value = _expiry(word) if name == "expires_at" else word[name]
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _write_json(words: QuerySet[Word]) -> Iterator[bytes]:
    yield b"["
    separator = b"\n"
    for word in word_snapshots(words):
        fields = {name: word[name] for name in ("id", "text", "list", *FILE_FIELDS)}
        yield separator + orjson.dumps(fields | {"expires_at": _expiry(word)})
        separator = b",\n"
    yield b"\n]\n"


def _write_lines(words: QuerySet[Word]) -> Iterator[bytes]:
    texts = (word["text"] for word in word_snapshots(words))
    first = list(islice(texts, 100))
    header = find_header([(1, first[:1])], Columns(WORD_COLUMNS, {}, titles=True))
    # Under a header, no word is taken for a header or a format's mark, or split at its commas.
    if header or not word_lines.reads_as_written(first):
        yield b"text\n"
    for text in chain(first, texts):
        yield f"{text}\n".encode()
