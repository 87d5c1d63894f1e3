"""Reads a list of words that has no header: one a line, or many on a line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from lexicon.files.counting import count_words
from lexicon.files.flags import advice
from lexicon.files.layouts import Layout
from lexicon.files.records import (
    AND_MARK,
    WORD_MARKS,
    FileError,
    Row,
    Unreadable,
    excerpt,
    is_comment,
)
from lexicon.text import MAX_ENTRY_LENGTH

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
_BARS = "|｜"
# The kinds of mark. Of two kinds that a line has equally often, the earlier is its separator.
_MARK_KINDS = ("\t", "、", ",，", ";；", _BARS)
_WITHOUT_BARS = str.maketrans("", "", _BARS)
_MAX_NOTES = 20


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
    seen = [line for line in seen if not is_comment(line)]
    if layout.bars_mean_or and len(seen) > 1:
        seen = [line.translate(_WITHOUT_BARS) or line for line in seen]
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
    message = advice(
        _(
            "The lines hold commas, bars, tabs or spaces, but no header names the columns. Add a "
            "header row, or say whether these marks separate words (--split) or not (--no-split)."
        )
    )
    if any(bar in line for line in lines for bar in _BARS):
        message += " " + advice(_('If a bar means "or", convert combos (--syntax combos).'))
    raise FileError(message)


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
        is_combo = layout.bars_mean_or and _is_one_combo(line)
        for item, word in enumerate([line] if is_combo else _pieces(line, layout.notes), 1):
            if word:
                yield Row(number, {layout.columns.main: word}, item=item)


def _is_one_combo(line: str) -> bool:
    if len(line) > MAX_ENTRY_LENGTH or not AND_MARK.search(line):
        return False
    return not _SEPARATOR.search(line.translate(_WITHOUT_BARS))


def split_line(line: str, notes: list[str]) -> Iterator[str]:
    """Yield the words of a line, and add a note for each mark that may be a typing slip."""
    return filter(None, _pieces(line, notes))


def _pieces(line: str, notes: list[str]) -> Iterator[str]:
    if is_comment(line):
        return iter([line.strip()])
    if _SPACED_CHINESE.match(line) and not _SEPARATOR.search(line):
        return map(_word_of, _SPACED_WORD.finditer(line))
    counts = {kind: count for kind in _MARK_KINDS if (count := sum(map(line.count, kind)))}
    if len(counts) > 1:
        return _join_at_stray_marks(line, max(counts, key=counts.__getitem__), notes)
    if len(bare := line.strip()) == 3 and bare[1] in WORD_MARKS and bare[::2].isalnum():
        message = _('"%(text)s" was read as two words of one character each.')
        _add_note(notes, message % {"text": excerpt(bare)})
    return map(_word_of, _WORD.finditer(line))


def _word_of(match: re.Match[str]) -> str:
    return match[match.lastindex or 0].strip().strip(_FILE_MARKS)


def _join_at_stray_marks(line: str, separators: str, notes: list[str]) -> Iterator[str]:
    """Split a line, but not where a mark other than its usual one cuts an entry: 白;痴, a+b|c."""
    entry, previous, end = "", "", 0
    for match in _WORD.finditer(line):
        word, mark = _word_of(match), line[end : match.start()]
        # A mark with a space after it was typed on purpose.
        is_unusual = len(mark) == 1 and mark not in separators + "\t" and match[0][0].strip()
        may_join = is_unusual and previous and word and len(entry) < MAX_ENTRY_LENGTH
        if may_join and mark in _BARS and AND_MARK.search(entry + word):
            entry += mark + word
        elif may_join and any(len(side) == 1 and side.isalnum() for side in (previous, word)):
            entry += mark + word
            message = _(
                '"%(text)s" was kept as one word, because splitting it would leave a single '
                "character. If it is several words, separate them as the others are."
            )
            _add_note(notes, message % {"text": excerpt(entry)})
        else:
            if end:
                yield entry
            entry = word
        previous, end = word, match.end()
    yield entry


def _add_note(notes: list[str], note: str) -> None:
    if len(notes) < _MAX_NOTES:
        notes.append(note)
    elif (more := _("More words have such marks. Check the file's separators.")) not in notes:
        notes.append(more)
