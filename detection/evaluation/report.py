"""Formats a score as text for a terminal."""

from collections.abc import Iterator
from typing import Any

from lexicon.files.records import excerpt

_SHOWN_LABELS = 30


def report_lines(score: dict[str, Any]) -> Iterator[str]:
    yield from _group("Recall", "harmful", score["harmful"])
    if spans := score["spans"]["texts"]:
        yield _line("Found at their span", score["spans"]["found"], spans)
    yield from _group("False-hit rate", "clean", score["clean"])
    if score["left_out"]:
        yield f"Left out: {score['left_out']:,} texts"
    if 2 < len(score["labels"]) <= _SHOWN_LABELS:
        yield "\nFlagged, by label"
        for label, tally in score["labels"].items():
            yield f"{_line('', tally['flagged'], tally['texts'])}  {excerpt(label)}"
    if score["false_hits"]:
        yield "\nEntries behind most false hits\n  clean  harmful  entry and example"
        for row in score["false_hits"]:
            example = excerpt(" ".join(row["example"].split()), 100)
            yield f"{row['clean']:7,}{row['harmful']:9,}  {excerpt(row['word'], 80)}: {example}"


def _group(title: str, noun: str, tally: dict[str, Any]) -> Iterator[str]:
    if not (texts := tally["texts"]):
        return
    yield f"{_line(title, tally['flagged'], texts)} {noun} texts"
    for action, count in tally["actions"].items():
        yield _line(f"  action {action}", count, texts)
    for way, counts in tally["via"].items():
        alone = counts["alone"]
        yield f"{_line(f'  via {way}', counts['texts'], texts)}; alone {alone / texts:.2%}"


def _line(title: str, part: int, whole: int) -> str:
    return f"{title:<20}{part / whole:8.2%}  {part:,} of {whole:,}"
