"""Reads a list of words that has no header: one a line, or many on a line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from lexicon.files.counting import count_words
from lexicon.files.layouts import Layout
from lexicon.files.records import WORD_MARKS, FileError, Row, Unreadable, excerpt

_SEPARATOR = re.compile(f"[{WORD_MARKS}]")
_WORD = re.compile(f'[^\\S\t]*+"([^"]++)"[^\\S\t]*+(?=[{WORD_MARKS}]|$)|([^{WORD_MARKS}]+)')
# Chinese puts no spaces inside a phrase, so among these they separate words.
_SPACED_CHINESE = re.compile(r"\s*+(?:[一-鿿]\S++\s++){3}[一-鿿]\S")
_SPACED_WORD = re.compile(r"(\S+)")
_NUMBERED = re.compile(r"(\d{1,7})(?:[.)]\s|[、．）]|\.(?=[^\x00-\x7f]))\s*(.+)")
_QUOTED = re.compile(r'"([^"]+)"')
_WITH_VALUE = re.compile(r".*\S(?:[ =:：]|\s\s++)\d+")
# What joining files leaves at the start of a line, and DOS at the end of the file.
_FILE_MARKS = "\ufeff\x1a"


def looks_separated(lines: Sequence[str]) -> bool:
    """Say whether these lines, which are not blank, nearly all hold separators."""
    counts = [_count_separators(line.strip().rstrip(WORD_MARKS)[:1000]) for line in lines]
    if len(counts) == 1:
        return counts[0] > 0
    least = 2 if len(counts) == 2 and not all("\t" in line for line in lines) else 1
    return bool(counts) and sum(count >= least for count in counts) >= 0.8 * len(counts)


def _count_separators(line: str) -> int:
    return len(_SEPARATOR.findall(line)) or (3 if _SPACED_CHINESE.match(line) else 0)


def reads_as_written(words: Sequence[str]) -> bool:
    """Say whether a file that starts with these lines gives back just these words."""
    is_plain = bool(words) and words[0][0].isalpha() and "=" not in words[0]
    return is_plain and not any(map(_count_separators, words))


def detected_words(sample: Sequence[str], lines: Iterable[str], layout: Layout) -> Iterator[Row]:
    """Read the words of a file whose user has not said whether to split its lines."""
    seen = [bare for line in sample if (bare := line.strip().strip(_FILE_MARKS))]
    if _is_numbered(seen):
        layout.notes.append(_("The numbers that start the lines were left out."))
        return line_words(lines, layout, lambda line: _group_or_all(_NUMBERED, line))
    if _should_split(seen):
        return split_words(lines, layout)
    if len(seen) > 1 and all(map(_QUOTED.fullmatch, seen)):
        return line_words(lines, layout, lambda line: _group_or_all(_QUOTED, line))
    if len(seen) > 1 and all(_WITH_VALUE.fullmatch(line[:300]) for line in seen):
        note = _(
            'Each line is one word, with its number: "%(line)s". '
            "If the numbers are a column, put commas before them and add a header row."
        )
        layout.notes.append(note % {"line": excerpt(seen[0])})
    return line_words(lines, layout)


def _is_numbered(lines: Sequence[str]) -> bool:
    numbers = [match and int(match[1]) for match in map(_NUMBERED.fullmatch, lines)]
    return len(lines) > 1 and numbers == list(range(1, len(lines) + 1))


def _group_or_all(pattern: re.Pattern[str], line: str) -> str:
    match = pattern.fullmatch(line.strip())
    return match[pattern.groups] if match else line


def _should_split(lines: Sequence[str]) -> bool:
    if not looks_separated(lines):
        # Each word on a line of its own, with a comma after it.
        return len(lines) > 2 and all(line[-1] in WORD_MARKS for line in lines[:-1])
    if len(lines) == 1:
        return True
    raise FileError(
        _(
            "The lines hold commas, bars, tabs or spaces, but no header names the columns. Add a "
            "header row, or say whether these marks separate words (--split) or not (--no-split)."
        )
    )


def line_words(
    lines: Iterable[str], layout: Layout, unwrap: Callable[[str], str] = str
) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield Row(number, {}, str(line))
        elif (word := line.rstrip("\r\n").strip(_FILE_MARKS)).strip():
            yield Row(number, {layout.columns.main: unwrap(word)})


def split_words(lines: Iterable[str], layout: Layout) -> Iterator[Row]:
    layout.count_rows = count_words
    for number, line in enumerate(lines, 1):
        if isinstance(line, Unreadable):
            yield Row(number, {}, str(line))
            continue
        is_spaced = _SPACED_CHINESE.match(line) and not _SEPARATOR.search(line)
        for item, match in enumerate((_SPACED_WORD if is_spaced else _WORD).finditer(line), 1):
            if word := match[match.lastindex or 0].strip().strip(_FILE_MARKS):
                yield Row(number, {layout.columns.main: word}, item=item)
