"""Turns a verdict into the body of a detect response."""

from typing import Any

import cython

from detection.checking.hiding import without_hidden
from detection.checking.verdicts import highlight as highlight_hits
from detection.engine import select_hits

if not cython.compiled:
    from detection.checking.verdicts import JudgedHit, Verdict, yield_gil_at

MAX_LISTED_HITS = 1000
# Hits may overlap and span any amount of noise, so whole ones could add up to gigabytes.
MAX_MATCHED_LENGTH = 1000


def verdict_as_dict(
    verdict: Verdict,
    id: str | int | None = None,
    select: str = "all",
    highlight: bool = False,
    utf16: bool = False,
    hidden: frozenset[str] = frozenset(),
    review_id: int | None = None,
) -> dict[str, Any]:
    """Build the response. `select` limits what is listed and counted, not action or masking."""
    text, hits = verdict.text, verdict.hits
    listed: list[dict[str, Any]] = []
    counts: dict[str, int] = {}
    if hits:
        if select != "all":
            hits = select_hits(hits, select)
        _list_and_count(hits, text, listed, counts)
        if utf16:
            _count_in_utf16(listed, text)
    answer = {
        "id": id,
        "action": verdict.action,
        "reason": verdict.reason,
        "score": verdict.score,
        "rank": verdict.rank,
        "categories": list(verdict.categories),
        "hits": listed,
        "hits_truncated": len(hits) > MAX_LISTED_HITS,
        "counts": counts,
        "masked": verdict.masked if hits else text,
        "revision": verdict.revision,
        "review_id": review_id,
    }
    if verdict.settled is not None:
        _add_settled(answer, verdict, utf16)
    if highlight:
        answer["highlighted"] = highlight_hits(verdict, hits)
    return without_hidden(answer, hidden) if hidden else answer


def _add_settled(answer: dict[str, Any], verdict: Verdict, utf16: bool) -> None:
    length = _utf16_length if utf16 else len
    answer["settled"] = length(verdict.text[: verdict.settled])
    answer["masked_settled"] = length(answer["masked"][: verdict.masked_settled])


def _utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _list_and_count(
    hits: list[JudgedHit], text: str, listed: list[dict[str, Any]], counts: dict[str, int]
) -> None:
    for index, hit in enumerate(hits):
        yield_gil_at(index)
        if len(listed) < MAX_LISTED_HITS:
            listed.append(hit_as_dict(hit, text))
        counts[hit.ruling.word] = counts.get(hit.ruling.word, 0) + 1


def hit_as_dict(hit: JudgedHit, text: str) -> dict[str, Any]:
    start, end, ruling = hit.start, hit.end, hit.ruling
    cut = end if end - start < MAX_MATCHED_LENGTH else start + MAX_MATCHED_LENGTH
    return {
        "word_id": ruling.word_id,
        "word": ruling.word,
        "matched": text[start:cut],
        "start": start,
        "end": end,
        "category": ruling.category,
        "rank": ruling.rank,
        "description": ruling.description,
        "via": ruling.via,
    }


def _count_in_utf16(listed: list[dict[str, Any]], text: str) -> None:
    """Rewrite the hits' offsets in UTF-16 code units, in one pass over the text."""
    in_units: dict[int, int] = {}
    previous = units = 0
    for offset in sorted({hit[side] for hit in listed for side in ("start", "end")}):
        units += _utf16_length(text[previous:offset])
        in_units[offset] = units
        previous = offset
    for hit in listed:
        hit["start"], hit["end"] = in_units[hit["start"]], in_units[hit["end"]]
