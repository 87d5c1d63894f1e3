"""Keeps and finds the rows of a scan's result that did not pass.

Two files lie beside each chunk's result. Its index maps each key, such as `action:block` or
`word:赌博`, to the positions of its rows in the result. Its originals are those rows' texts. So a
filtered page reads the small indexes, and only the results that it shows.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import orjson
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from detection.checking import Verdict
from detection.scans.models import Scan
from lexicon.files import FileError
from lexicon.files.storage import file_store, stored_file

NOT_CHECKED = "bad"
_EVERY_ROW = "all:"
_INDEX, _ORIGINALS = ".index", ".originals"

# A text, and the spans that raised its score.
Original = tuple[str, list[tuple[int, int]]]


class FlaggedRow(NamedTuple):
    answer: dict[str, Any]
    # None if the row could not be checked, or release 1.0 checked it.
    original: Original | None


class ChunkResult:
    """Collects a chunk's result lines, and stores them with their index and originals."""

    def __init__(self) -> None:
        self._lines: list[bytes] = []
        self._originals: dict[str, Original] = {}

    def add(self, line: bytes, verdict: Verdict | None) -> None:
        if verdict and verdict.action != "pass":
            spans = verdict.score_spans() if verdict.has_notable_score else []
            self._originals[str(len(self._lines))] = (verdict.text, spans)
        if line:
            self._lines.append(line)

    def store(self, folder: str) -> str:
        """Write the three files, and return the result's name."""
        name = file_store(folder, b"".join(self._lines))
        for suffix, content in ((_INDEX, _index(self._lines)), (_ORIGINALS, self._originals)):
            default_storage.save(name + suffix, ContentFile(orjson.dumps(content)))
        return name


def chunk_result_delete(name: str) -> None:
    for suffix in ("", _INDEX, _ORIGINALS):
        default_storage.delete(name + suffix)


def entry_key(hit: Mapping[str, Any]) -> str:
    """Return the key of a hit's entry: `word:`, `combo:` or `detector:`, and its text or name."""
    return f"{hit['via'] if hit['via'] in ('combo', 'detector') else 'word'}:{hit['word']}"


def _index(lines: Sequence[bytes]) -> dict[str, list[int]]:
    index = defaultdict(list)
    for position, line in enumerate(lines):
        if b'"action":"pass"' in line:
            continue
        answer = orjson.loads(line)
        keys = [_EVERY_ROW, f"action:{answer['action'] or NOT_CHECKED}"]
        keys += (f"category:{slug}" for slug in answer.get("categories", ()))
        keys += dict.fromkeys(map(entry_key, answer.get("hits", ())))
        for key in keys:
            index[key].append(position)
    return index


class FlaggedRows:
    """A finished scan's flagged rows that have all of `keys`, for a `Paginator`.

    `counts` has the rows of each key in the whole scan. Raises FileError if a result is missing.
    """

    def __init__(self, scan: Scan, keys: Sequence[str] = ()) -> None:
        self.counts: Counter[str] = Counter()
        self._found: list[tuple[str, list[int]]] = []
        first, *others = keys or [_EVERY_ROW]
        for name in scan.chunks.order_by("number").values_list("result", flat=True):
            index = _beside(name, _INDEX)
            if index is None:
                index = _index(_read(name).splitlines())
            self.counts.update({key: len(positions) for key, positions in index.items()})
            positions = index.get(first, [])
            for key in others:
                positions = sorted(set(positions).intersection(index.get(key, ())))
            self._found.append((name, positions))

    def __len__(self) -> int:
        return sum(len(positions) for _name, positions in self._found)

    def __getitem__(self, wanted: slice) -> Iterator[FlaggedRow]:
        """Yield the rows of a slice, one chunk at a time, since a text can be very long."""
        start, stop, _step = wanted.indices(len(self))
        for name, positions in self._found:
            if shown := positions[max(start, 0) : max(stop, 0)]:
                lines, originals = _read(name).splitlines(), _beside(name, _ORIGINALS) or {}
                for position in shown:
                    yield FlaggedRow(orjson.loads(lines[position]), originals.get(str(position)))
            start, stop = start - len(positions), stop - len(positions)


def _read(name: str) -> bytes:
    with stored_file(name) as file:
        return file.read()


def _beside(name: str, suffix: str) -> dict[str, Any] | None:
    """Read a result's index or originals. Release 1.0 stored neither."""
    with suppress(FileError):
        return dict(orjson.loads(_read(name + suffix)))
    return None
