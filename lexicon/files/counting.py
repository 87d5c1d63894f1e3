"""Counts a file's rows without parsing them, so that one with too many is refused quickly."""

from collections.abc import Iterable, Iterator

from lexicon.files.records import WORD_MARKS

# A line of nothing but these is no row.
_FILLER = " \r\x0b\x0c\x1a\xa0\u3000\ufeff" + WORD_MARKS
_MARKS_AS_LINE_ENDS = str.maketrans(dict.fromkeys(WORD_MARKS, "\n"))


def count_lines(pieces: Iterable[str]) -> Iterator[int]:
    """Count, for each piece, the lines that end in it and are not blank."""
    begun = ""
    for piece in pieces:
        *lines, last = (begun + piece).replace("\r", "\n").split("\n")
        begun = last.strip(_FILLER)[:1]
        yield len([line for line in lines if line.strip(_FILLER)])
    yield len(begun)


def count_unquoted_lines(pieces: Iterable[str]) -> Iterator[int]:
    return count_lines(_quotations_shortened(pieces))


def count_words(pieces: Iterable[str]) -> Iterator[int]:
    """Count the words of a file in which separators end a word, as a line's end does."""
    return count_lines(
        piece.translate(_MARKS_AS_LINE_ENDS) for piece in _quotations_shortened(pieces)
    )


def _quotations_shortened(pieces: Iterable[str]) -> Iterator[str]:
    """Cut each quotation to one character, so that line ends and separators in it end nothing."""
    is_quoted = False
    for piece in pieces:
        parts = piece.split('"')
        quoted = slice(0 if is_quoted else 1, None, 2)
        parts[quoted] = [part.strip(_FILLER + "\n")[:1] for part in parts[quoted]]
        is_quoted ^= len(parts) % 2 == 0
        yield "".join(parts)
