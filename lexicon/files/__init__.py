"""Reads files the way people save them, as a stream, for every command and page that takes one.

Memory does not grow with the file. Every value is the text that was typed, so ``007`` stays
``007``. A fault in one row comes back on that row; a fault that stops all reading, or a file
that could be read in two ways, raises ``FileError`` with the cause and the fix.
"""

from lexicon.files.records import FileError, JsonNumber, Row
from lexicon.files.table import FORMATS, ReadOptions, Table, open_table
from lexicon.files.texts import add_reading_arguments, open_texts, reading_options

__all__ = [
    "FORMATS",
    "FileError",
    "JsonNumber",
    "ReadOptions",
    "Row",
    "Table",
    "add_reading_arguments",
    "open_table",
    "open_texts",
    "reading_options",
]
