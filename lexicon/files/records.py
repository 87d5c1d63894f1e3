"""The rows, errors and limits that all the readers share."""

import re
from typing import NamedTuple

from django.utils.translation import gettext as _

# As large as a request body, so any text that the API takes fits in one row.
MAX_ROW_LENGTH = 16 * 1024 * 1024
# A longer row is bad, and is passed over. Past this length it is taken never to end.
MAX_SKIPPED_LENGTH = 8 * MAX_ROW_LENGTH
MAX_COLUMNS = 16_384  # as in Excel
WORD_MARKS = ",，|｜、;；\t"  # what people put between the words of a list
AND_MARK = re.compile("[+＋&＆]")  # what they put between the parts of a combo
# Not #hashtag, and not an address such as //t.cn/abc.
_COMMENT = re.compile(r"\s*+(?:[#＃](?:\s|$|[#＃]|[-=*]{3})|//(?![\w-]+\.\w))")


class FileError(Exception):
    """The file cannot be read any further. The message names the cause and the fix."""


class JsonNumber(str):
    """A JSON number, spelled as in the file."""

    __slots__ = ()


class Unreadable(str):
    """Stands in for a cell or line that has no usable text, and holds the reason."""

    __slots__ = ()


# A line's number and its cells, or the reason why it has none.
Cells = tuple[int, list[str] | Unreadable]


class Row(NamedTuple):
    """One record. ``item`` counts the records of a JSON array or of one long line, else is 0."""

    line: int
    values: dict[str, str]
    error: str = ""
    item: int = 0

    @property
    def place(self) -> str:
        if self.item:
            return _("Line %(line)d, item %(item)d") % {"line": self.line, "item": self.item}
        return _("Line %(line)d") % {"line": self.line}


def is_comment(line: str) -> bool:
    """Say whether another filter would take a line of its word list for a comment."""
    return bool(_COMMENT.match(line))


def too_long() -> Unreadable:
    return Unreadable(
        _("It is longer than %(limit)s characters.") % {"limit": f"{MAX_ROW_LENGTH:,}"}
    )


def fault_at(line: int, reason: str) -> FileError:
    return FileError(f"{Row(line, {}).place}: {reason}")


def endless(line: int) -> FileError:
    reason = _("It does not end within %(limit)s characters.")
    return fault_at(line, reason % {"limit": f"{MAX_SKIPPED_LENGTH:,}"})


def excerpt(value: str, length: int = 40) -> str:
    """Shorten a value for a message, and leave no control character in it."""
    shown = "".join(char if char.isprintable() else "\ufffd" for char in value[:length])
    return shown + "…" if len(value) > length else shown
