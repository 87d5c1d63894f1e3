"""Searches the original text for the regex entries, which are not in the trie."""

from collections.abc import Iterable, Iterator
from typing import Any

import re2

from detection.engine.hit import Hit
from detection.engine.listing import Deferred
from lexicon.text.entry import compile_regex, regex_options

_GROUP_SIZE = 32
# RE2 is linear for one search, but `a.*b|a` reads to the end for every hit. After this many
# hits of one regex, each search looks only so many bytes ahead.
_UNBOUNDED_SEARCHES = 64
_WINDOW = 1024


class Regexes:
    """An immutable set of regex entries, searched in groups so that clean text costs little."""

    def __init__(self, compiled: dict[Deferred, Any]) -> None:
        self.compiled = compiled
        members = list(compiled.items())
        groups = (members[at : at + _GROUP_SIZE] for at in range(0, len(members), _GROUP_SIZE))
        self._groups = [(_any_of([item.text for item, _ in group]), group) for group in groups]

    def hits(self, text: str, since: int = 0) -> Iterator[Hit]:
        encoded = text.encode(errors="replace")
        at = len(text[:since].encode(errors="replace")) if since else 0
        for any_of, group in self._groups:
            if any_of is None or any_of.search(encoded):
                for item, regex in group:
                    for start, end in _in_code_points(encoded, _byte_spans(regex, encoded, at)):
                        yield Hit(item, start, end, "regex")


def regexes_edited(
    regexes: Regexes | None, removed: Iterable[Deferred], added: Iterable[Deferred]
) -> Regexes | None:
    compiled = dict(regexes.compiled) if regexes else {}
    for item in removed:
        compiled.pop(item, None)
    for item in added:
        compiled[item] = compile_regex(item.text)
    return Regexes(compiled) if compiled else None


def _any_of(patterns: list[str]) -> Any:
    # An unclosed \Q would swallow the patterns after it.
    if len(patterns) == 1 or any("\\Q" in pattern for pattern in patterns):
        return None
    try:
        return re2.compile("|".join(f"(?:{one})" for one in patterns).encode(), regex_options())
    except re2.error:
        return None  # too large together; each is then searched alone


def _byte_spans(regex: Any, encoded: bytes, at: int) -> Iterator[tuple[int, int]]:
    searches = 0
    while at < len(encoded):
        searches += 1
        stop = len(encoded) if searches <= _UNBOUNDED_SEARCHES else at + 2 * _WINDOW
        match = regex.search(encoded, at, stop)
        if stop < len(encoded) and (match is None or match.start() >= at + _WINDOW):
            at += _WINDOW
        elif match is None:
            return
        else:
            yield match.span()
            at = max(match.end(), match.start() + 1)


def _in_code_points(encoded: bytes, spans: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    counted = position = 0
    for byte_start, byte_end in spans:
        start = position + _characters(encoded[counted:byte_start])
        position = start + _characters(encoded[byte_start:byte_end])
        counted = byte_end
        if position > start:
            yield start, position


def _characters(encoded: bytes) -> int:
    return len(encoded.translate(None, _CONTINUATION_BYTES))


_CONTINUATION_BYTES = bytes(range(0x80, 0xC0))
