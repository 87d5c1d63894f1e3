"""Reads a finished scan's result from its chunks, in the file's order."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import orjson
from django.http import StreamingHttpResponse

from detection.checking.hiding import without_hidden
from detection.scans.models import Scan
from lexicon.files.storage import stored_file
from lexicon.files.writing import write_delimited
from lexicon.pages import download

RESULT_FORMATS = ("jsonl", "csv")
_COLUMNS = ("line", "id", "action", "rank", "categories", "words", "masked", "error")


def result_download(
    scan: Scan, format: str, hidden: frozenset[str] = frozenset()
) -> StreamingHttpResponse:
    """Stream the result without the ``hidden`` fields. Raise FileError if it is not stored."""
    names = _names(scan)
    next(_parts(names), None)  # so that a missing folder is an error, not a cut-off download
    pieces = _parts(names)
    if format == "csv":
        checked = (answer for answer in _answers(names, hidden) if answer["action"])
        columns = _COLUMNS if next(checked, {}).get("score") is None else (*_COLUMNS, "score")
        rows = (_cells(answer, columns) for answer in _answers(names, hidden))
        pieces = write_delimited(columns, rows)
    elif hidden:
        pieces = (orjson.dumps(answer) + b"\n" for answer in _answers(names, hidden))
    return download(pieces, f"{PurePath(scan.name).stem}-scan", format)


def _names(scan: Scan) -> list[str]:
    return list(scan.chunks.order_by("number").values_list("result", flat=True))


def _parts(names: list[str]) -> Iterator[bytes]:
    for name in names:
        with stored_file(name) as file:
            part = file.read()
        yield part


def _answers(names: list[str], hidden: frozenset[str]) -> Iterator[dict[str, Any]]:
    for part in _parts(names):
        for line in part.splitlines():
            yield without_hidden(orjson.loads(line), hidden)


def _cells(answer: dict[str, Any], columns: tuple[str, ...]) -> list[str]:
    answer["categories"] = ", ".join(answer.get("categories", ()))
    answer["words"] = ", ".join(answer.get("counts", ()))
    return ["" if answer.get(name) is None else str(answer[name]) for name in columns]
