"""Reads labelled texts."""

import re
import unicodedata
from argparse import ArgumentParser
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from django.utils.translation import gettext as _

from lexicon.files import FileError, ReadOptions, add_reading_arguments, open_texts, reading_options
from lexicon.files.flags import advice
from lexicon.files.headers import plain_name
from lexicon.files.records import excerpt
from lexicon.files.table import Source

_COLUMNS = {
    "label": ("harmful", "offensive", "toxic", "spam", "class", "标签", "標籤", "是否违规"),
    "start": (),
    "end": (),
}
_HARMFUL = {"1", "true", "yes", "harmful", "offensive", "toxic", "spam", "是", "违规", "違規"}
_CLEAN = {"0", "false", "no", "clean", "normal", "ham", "否", "正常", "不违规", "不違規"}
# How pandas, R and databases write an empty cell.
_MISSING = {"nan", "na", "null"}
_NUMBER = re.compile(r"[+-]?\d{1,15}(\.\d{0,20})?(e[+-]?\d{1,2})?", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}\b)")
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Sample(NamedTuple):
    text: str
    harmful: bool
    label: str
    span: tuple[int, int] | None


@dataclass(frozen=True)
class Labelling:
    """Says which texts are harmful: all, none, or all but those with a `clean` label."""

    all_harmful: bool | None = None
    clean: Collection[str] = ()

    @classmethod
    def chosen(cls, all_as: str | None, clean: Collection[str] | None) -> Self:
        """Return the labelling for the options --all and --clean."""
        return cls(all_as == "harmful" if all_as else None, clean or ())

    def is_harmful(self, label: str, has_span: bool) -> bool:
        if self.all_harmful is not None:
            return self.all_harmful
        keyword = _keyword(label)
        if keyword in map(_keyword, self.clean):
            return False
        if not label or keyword in _MISSING:
            if has_span:
                return True
            raise ValueError(
                advice(
                    _(
                        "It has no label. Name the column (--label-column), "
                        "or label the whole file (--all harmful, --all clean)."
                    )
                )
            )
        if self.clean:
            return True
        if keyword not in _HARMFUL | _CLEAN:
            raise ValueError(
                advice(
                    _(
                        'The label "%(label)s" is neither yes nor no. '
                        "Say which labels are clean (--clean LABEL); the rest count as harmful."
                    )
                )
                % {"label": excerpt(label)}
            )
        return keyword in _HARMFUL


def add_labelling_arguments(parser: ArgumentParser) -> None:
    labels = parser.add_mutually_exclusive_group().add_argument
    labels("--all", choices=["harmful", "clean"], help="label every text so")
    labels("--clean", action="append", metavar="LABEL", help="other labels are harmful")
    add_reading_arguments(parser, "text", "label")


def samples_of_files(options: Mapping[str, Any], note: Callable[[str], None]) -> Iterator[Sample]:
    """Read a command's `files` as its `add_labelling_arguments` say."""
    labelling = Labelling.chosen(options["all"], options["clean"])
    for path in options["files"]:
        yield from read_samples(path, reading_options(options), labelling, note)


def read_samples(
    source: Source,
    options: ReadOptions,
    labelling: Labelling,
    note: Callable[[str], None],
    name: str = "",
) -> Iterator[Sample]:
    """Read the samples. A bad row raises FileError, as skipping it would bias the figures."""
    first_spellings: dict[str, str] = {}
    path = name or source
    with open_texts(source, options, name=name, extra_columns=_COLUMNS) as table:
        for row in table:
            try:
                if row.error:
                    raise ValueError(row.error)
                if not row.values["text"].strip():
                    continue
                label, span = row.values.get("label", "").strip(), _span(row.values)
                harmful = labelling.is_harmful(label, span is not None)
            except ValueError as error:
                raise FileError(f"{path}: {row.place}: {error}") from None
            label = first_spellings.setdefault(_keyword(label), label)
            yield Sample(row.values["text"], harmful, label, span)
        for remark in table.notes:
            note(f"{path}: {remark}")


def _span(cells: Mapping[str, str]) -> tuple[int, int] | None:
    written = [cells.get(name, "") for name in ("start", "end")]
    start, end = map(_keyword, written)
    if {start, end} <= {"", *_MISSING}:
        return None
    if start.isdecimal() and end.isdecimal() and int(start) < int(end) <= len(cells["text"]):
        return int(start), int(end)
    start, end = map(excerpt, written)
    raise ValueError(
        _(
            'Start "%(start)s" and end "%(end)s" are not a span of its text. '
            "They count characters from 0, and the end is not included."
        )
        % {"start": start, "end": end}
    )


def _keyword(cell: str) -> str:
    """Normalise a word or a whole number, so that 1.0, 1E+00 and １ are all 1."""
    number = _THOUSANDS.sub("", unicodedata.normalize("NFKC", cell).strip())
    if not _NUMBER.fullmatch(number):
        # Without its punctuation, 1-2 would be 12.
        return number if number[-1:].isdigit() else plain_name(cell)
    is_whole = float(number).is_integer() and not _POINT_OR_THOUSANDS.fullmatch(number)
    return str(int(float(number))) if is_whole else number
