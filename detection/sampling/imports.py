"""Trying the words of an import on ordinary traffic, for the import's preview."""

from collections import Counter
from collections.abc import Iterator

from detection.engine import Matcher
from detection.sampling.selectors import RecentText, allowed_entries, recent_texts
from lexicon.imports.traffic import TrafficResult
from lexicon.models import Kind, Snapshot
from lexicon.text import Entry

TEXTS_SEARCHED = 5000
# Long texts are fewer, so that the search stays a small part of the preview's time.
TOTAL_CHARACTERS = 1_000_000
# A file of millions of words is searched in parts, which bounds the memory.
WORDS_PER_MATCHER = 100_000
ENTRIES_LISTED = 20
_PLAIN_OPTIONS = ("auto", None, False)


def search_start() -> "ImportSearch | None":
    """Return a search of the latest texts of ordinary traffic, or None if there are none."""
    texts, characters = [], 0
    for text in recent_texts(TEXTS_SEARCHED):
        texts.append(text)
        characters += len(text.text)
        if characters >= TOTAL_CHARACTERS:
            break
    return ImportSearch(texts) if texts else None


class ImportSearch:
    """Collects a file's entries, and then counts the texts that they hit."""

    def __init__(self, texts: list[RecentText]) -> None:
        self._texts = texts
        self._live: list[str | Entry] = []
        self._held: list[str | Entry] = []
        self._allowed: list[str | Entry] = []

    def add(self, word: Snapshot, held: bool) -> None:
        options = word["match"], word["homophones"], word["initials"]
        # A matcher lists a string faster than an Entry.
        is_plain = options == _PLAIN_OPTIONS
        entry = word["text"] if is_plain else Entry(word["text"], *options, word["distance"])
        if word["kind"] == Kind.ALLOW:
            self._allowed.append(entry)
        else:
            (self._held if held else self._live).append(entry)

    def result(self) -> TrafficResult:
        allowed = [*self._allowed, *allowed_entries()]
        live, held = set(self._hits(self._live, allowed)), set(self._hits(self._held, allowed))
        counts = Counter(entry for _position, entry in live | held)
        return {
            "searched": len(self._texts),
            "since": min(text.created_at for text in self._texts).isoformat(),
            "hit": len({position for position, _entry in live | held}),
            "hit_after_holding": len({position for position, _entry in live}),
            "entries": sorted(counts.items(), key=lambda row: (-row[1], row[0]))[:ENTRIES_LISTED],
        }

    def _hits(
        self, entries: list[str | Entry], allowed: list[str | Entry]
    ) -> Iterator[tuple[int, str]]:
        """Yield the position of the text and the entry's text, for each hit."""
        for start in range(0, len(entries), WORDS_PER_MATCHER):
            part = entries[start : start + WORDS_PER_MATCHER]
            matcher = Matcher(part, allow=allowed, homophones=True)
            for position, text in enumerate(self._texts):
                for hit in matcher.find(text.text, format=text.text_format):
                    yield position, hit.word
