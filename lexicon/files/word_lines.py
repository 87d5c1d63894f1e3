"""Reads a list of words that has no header: one a line, or many on a line."""

import re
from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from lexicon.files.records import FileError, Row, Unreadable

_MARKS = ",，|｜、;；\t"
SEPARATOR = re.compile(f"[{_MARKS}]")
_WORD = re.compile(f'\\s*"([^"]+)"\\s*(?=[{_MARKS}]|$)|([^{_MARKS}]+)')


def looks_separated(lines: Sequence[str]) -> bool:
    """Whether these lines, which are not blank, nearly all hold separators."""
    counts = [len(SEPARATOR.findall(line.strip().rstrip(_MARKS)[:1000])) for line in lines]
    if len(counts) == 1:
        return counts[0] > 0
    least = 2 if len(counts) == 2 else 1
    return bool(counts) and sum(count >= least for count in counts) >= 0.8 * len(counts)


def should_split(sample: Sequence[str]) -> bool:
    lines = [line for line in sample if line.strip()]
    if not looks_separated(lines):
        # Each word on a line of its own, with a comma after it.
        return len(lines) > 2 and all(line.rstrip()[-1] in _MARKS for line in lines[:-1])
    if len(lines) == 1:
        return True
    raise FileError(
        _(
            "The lines hold commas, bars or tabs, but no header names the columns. Add a header "
            "row, or say whether these marks separate words (--split) or not (--no-split)."
        )
    )


def split_words(lines: Iterable[str], field: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield Row(number, {}, str(line))
            continue
        for item, match in enumerate(_WORD.finditer(line), 1):
            if word := (match[1] or match[2]).strip():
                yield Row(number, {field: word}, item=item)
