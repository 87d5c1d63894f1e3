"""Reading labelled texts."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lexicon.files import FileError, ReadOptions, open_texts
from lexicon.files.headers import plain_name
from lexicon.files.records import excerpt

_COLUMNS = {
    "label": ("harmful", "offensive", "toxic", "spam", "class", "标签", "標籤", "是否违规"),
    "start": (),
    "end": (),
}
_HARMFUL = {"1", "true", "yes", "harmful", "offensive", "toxic", "spam", "是", "违规", "違規"}
_CLEAN = {"0", "false", "no", "clean", "normal", "ham", "否", "正常", "不违规", "不違規"}


class Sample(NamedTuple):
    text: str
    harmful: bool
    label: str
    span: tuple[int, int] | None


@dataclass(frozen=True)
class Labelling:
    """Which texts are harmful: all or none of them, or all but those with a `clean` label."""

    all_harmful: bool | None = None
    clean: Collection[str] = ()

    def is_harmful(self, label: str, has_span: bool) -> bool:
        if self.all_harmful is not None:
            return self.all_harmful
        if not label:
            if has_span:
                return True
            raise ValueError(
                "It has no label. Name the column (--label-column), "
                "or label the whole file (--all harmful, --all clean)."
            )
        if self.clean:
            return _keyword(label) not in map(_keyword, self.clean)
        if _keyword(label) not in _HARMFUL | _CLEAN:
            raise ValueError(
                f'The label "{excerpt(label)}" is neither yes nor no. '
                "Say which labels are clean (--clean LABEL); the rest count as harmful."
            )
        return _keyword(label) in _HARMFUL


def read_samples(path: str, options: ReadOptions, labelling: Labelling) -> Iterator[Sample]:
    """A row that cannot be used raises FileError: leaving it out would bend the figures."""
    with open_texts(path, options, extra_columns=_COLUMNS) as table:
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
            yield Sample(row.values["text"], harmful, label, span)


def _span(cells: Mapping[str, str]) -> tuple[int, int] | None:
    start, end = (_keyword(cells.get(name, "")) for name in ("start", "end"))
    if not start and not end:
        return None
    if start.isdecimal() and end.isdecimal() and int(start) < int(end) <= len(cells["text"]):
        return int(start), int(end)
    raise ValueError(
        f'Start "{excerpt(start)}" and end "{excerpt(end)}" are not a span of its text. '
        "They count characters from 0, and the end is not included."
    )


def _keyword(cell: str) -> str:
    # A number keeps its sign, and a spreadsheet's 1.0 is 1.
    cell = cell.strip()
    return cell.removesuffix(".0") if cell[-1:].isdigit() else plain_name(cell)
