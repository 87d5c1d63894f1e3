"""Works out whether a JSON file has one record a line, and names each record's values."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice

from django.utils.translation import gettext as _

from lexicon.files.counting import count_lines
from lexicon.files.decoding import split_lines
from lexicon.files.json_document import JsonCounter, JsonDocument
from lexicon.files.json_values import Record, is_json_lines, read_json_lines
from lexicon.files.layouts import Layout
from lexicon.files.records import Row, Unreadable

_MAX_KEYS = 1000
_MAX_KEY_LENGTH = 100


def json_rows(start: str, rest: Iterator[str], format: str, layout: Layout) -> Iterator[Row]:
    def has_text(keys: Iterable[str]) -> bool:
        return layout.columns.main in layout.columns.locate(list(islice(keys, _MAX_KEYS)))

    pieces = chain([start], rest)
    is_array = re.match(r'\s*\[\s*([{"\]]|$)', start) is not None
    if not is_array and (format == "jsonl" or is_json_lines(start)):
        layout.count_rows = count_lines
        return _named_records(read_json_lines(split_lines(pieces)), layout)
    layout.count_rows = lambda text: JsonCounter(text, has_text).counts()
    return _named_records(JsonDocument(pieces, has_text), layout)


def _named_records(records: Iterable[Record], layout: Layout) -> Iterator[Row]:
    columns = layout.columns

    @lru_cache(maxsize=64)
    def locate(keys: tuple[str, ...]) -> dict[str, str]:
        positions = columns.locate(keys)
        layout.record(keys, positions)
        return {name: keys[position] for name, position in positions.items()}

    for line, item, record in records:
        if not isinstance(record, dict):
            yield Row(line, {columns.main: _as_text(record)}, item=item)
            continue
        keys = tuple([key for key in record if len(key) <= _MAX_KEY_LENGTH][:_MAX_KEYS])
        values = {name: _as_text(record[key]) for name, key in locate(keys).items()}
        error = "" if columns.main in values else columns.missing(columns.main, keys)
        yield Row(line, values, error, item)


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return Unreadable(_("It has a JSON array or object where a text should be."))
