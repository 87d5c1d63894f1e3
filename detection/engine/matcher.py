"""The Matcher: the engine as programs use it."""

import contextlib
import functools
import logging
import threading
from collections.abc import Iterable
from itertools import chain
from operator import attrgetter
from typing import Any

from detection.engine import shared
from detection.engine.compilation import why_interpreted
from detection.engine.deferred import Cancelled, Keep, resolve
from detection.engine.gil import sorted_hits
from detection.engine.hit import Hit
from detection.engine.index import Index
from detection.engine.listing import Deferred, Item, is_first_item, is_regex, items_of, key_of
from detection.engine.markup import Page, ShownText, check_format
from detection.engine.masking import entry_replacements, highlight_spans, mask_spans
from detection.engine.passages import Respellings, Strictness, each_passage_once
from detection.engine.regexes import regexes_edited
from detection.engine.selection import select_hits
from detection.engine.settling import settled_length
from detection.engine.streams import Stream
from detection.engine.words import only_words
from lexicon.text import MAX_ENTRY_LENGTH, Entry, EntryError
from lexicon.text.entry import combo_parts

COMPILED = not shared.__file__.endswith(".py")

Entries = Iterable[str | Entry]

_FIRST_PREFIX_LENGTH = 4096
# So many edits never call for a rebuild, however small the index.
_EDIT_ALLOWANCE = 512
# A shorter text has too few hits for their memory to matter.
_CHOOSE_IN_SCAN_FROM_LENGTH = 256
_ORDER = attrgetter("start", "end", "word")


class Matcher:
    """Finds entries in texts. Any number of threads may scan and edit it at once."""

    def __init__(self, words: Entries = (), allow: Entries = (), homophones: bool = False) -> None:
        _warn_if_interpreted()
        self._homophones = homophones
        self._editing = threading.Lock()
        items, regexes = _items_and_regexes(words, allow)
        index = self._indexed(items)
        self._size = sum(map(is_first_item, index.items))
        index.regexes = regexes_edited(None, (), regexes)
        self._shared = shared.SharedIndex(index)

    def find(
        self,
        text: str,
        select: str = "all",
        keep: Keep | None = None,
        inside_words: bool = False,
        format: str = "text",
        as_words: bool = False,
        once: bool | Strictness = False,
    ) -> list[Hit]:
        """Return the hits by start, then end: "all", or the leftmost "longest" or "shortest".

        `keep` is asked about the tag of each entry and allow phrase that matches, and those
        it refuses count as not listed. `inside_words` treats `auto` entries as `anywhere`, and
        `as_words` treats Chinese ones as `word`. With `format="html"`, what a browser would show is
        scanned, and positions are those of the HTML.

        With `once`, a disguised passage hits only its likeliest entry, and none if it also hits as
        written. `once` may be a function that gives a tag's strictness: see `passages`.
        """
        if format != "text":
            hits = self._scan_page(_page(text, format), keep, inside_words, as_words, once)[0]
        elif not isinstance(text, str) or (once and len(text) >= _CHOOSE_IN_SCAN_FROM_LENGTH):
            hits = self._scan(text, keep, inside_words, as_words, once)[0]
        else:
            # As `_scan`, whose call would add a fifth to the time of a short clean text.
            hits, deferred_hits, regexes, _ = self._shared.scan(text, len(text), inside_words)
            if deferred_hits or regexes or (hits and (keep or as_words or once)):
                hits = _finish(text, hits, deferred_hits, regexes, keep, as_words, once)[0]
        return hits if select == "all" else select_hits(hits, select)

    def explain(
        self,
        text: str,
        keep: Keep | None = None,
        inside_words: bool = False,
        format: str = "text",
        as_words: bool = False,
        once: bool | Strictness = False,
    ) -> tuple[list[Hit], Cancelled]:
        """Return the hits, and each cancelled hit with the allow phrase's hit that covers it."""
        if format == "text":
            return self._scan(text, keep, inside_words, as_words, once)
        return self._scan_page(_page(text, format), keep, inside_words, as_words, once)

    def contains(self, text: str, inside_words: bool = False, format: str = "text") -> bool:
        """Say whether there is a hit. A plain text is not read far past the first."""
        if not isinstance(text, str):
            raise _not_text(text)
        length = _FIRST_PREFIX_LENGTH
        while length * 4 <= len(text) and format == "text":
            hits, deferred_hits, regexes, final_until = self._shared.scan(
                text, length, inside_words
            )
            # These allow phrases can depend on any part of the text.
            if regexes or any(hit.listed.allow and hit.listed.parts > 1 for hit in deferred_hits):
                break
            kept = [
                hit for hit in resolve(text, hits, deferred_hits, None)[0] if hit.via != "combo"
            ]
            if kept and kept[0].end <= final_until:
                return True
            length *= 8
        return bool(self.find(text, "all", None, inside_words, format))

    def mask(
        self,
        text: str,
        char: str = "*",
        replacement: str | None = None,
        inside_words: bool = False,
        format: str = "text",
    ) -> str:
        """Put `char` for each code point of each hit, or `replacement` for the whole of it.

        An entry's own replacement goes before both, where its hit covers all that it overlaps.
        In HTML only the characters that are shown change, and never the tags.
        """
        if format == "text":
            hits = self.find(text, "all", None, inside_words)
            return mask_spans(text, _spans(hits), char, replacement, entry_replacements(hits))
        page = _page(text, format)
        hits = self._scan_page(page, None, inside_words)[0]
        return page.mask(_spans(hits), char, replacement, entry_replacements(hits))

    def stream(
        self,
        char: str = "*",
        replacement: str | None = None,
        inside_words: bool = False,
        format: str = "text",
    ) -> Stream:
        """Return a stream that masks a text piece by piece, as `mask` would mask the whole."""
        return Stream(self, self._shared, char, replacement, inside_words, format)

    def settled(
        self,
        text: str,
        keep: Keep | None = None,
        inside_words: bool = False,
        as_words: bool = False,
    ) -> int:
        """Return the length of the text's start whose hits are the same whatever text follows."""
        if not isinstance(text, str):
            raise _not_text(text)
        return settled_length(self._shared, text, keep, inside_words, as_words)

    def highlight(
        self,
        text: str,
        before: str = "<mark>",
        after: str = "</mark>",
        inside_words: bool = False,
        format: str = "text",
    ) -> str:
        """Return the text as HTML, with the two tags around its hits.

        A plain text is escaped. HTML keeps its markup, so the result is no safer than it was.
        """
        if format == "text":
            hits = self.find(text, "all", None, inside_words)
            return highlight_spans(text, _spans(hits), before, after)
        page = _page(text, format)
        return page.highlight(_spans(self._scan_page(page, None, inside_words)[0]), before, after)

    def add(self, entry: str | Entry, allow: bool = False) -> None:
        self._edit((), (), *_either(entry, allow))

    def remove(self, entry: str | Entry, allow: bool = False) -> bool:
        """Remove an entry, and say whether anything was removed.

        A string names the plain entry with that text, or if there is none, all with that text.
        """
        return self._edit(*_either(entry, allow), (), ())

    def update(
        self,
        add: Entries = (),
        remove: Entries = (),
        add_allowed: Entries = (),
        remove_allowed: Entries = (),
    ) -> None:
        """Remove, then add. A scan sees all of it or none, and a bad entry changes nothing."""
        self._edit(remove, remove_allowed, add, add_allowed)

    def entries(self) -> list[Entry]:
        return self._listed(allow=False)

    def allowed(self) -> list[Entry]:
        return self._listed(allow=True)

    def __len__(self) -> int:
        """Count the entries, without the allow phrases."""
        regexes = self._shared.index.regexes
        return self._size + (sum(not item.allow for item in regexes.compiled) if regexes else 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return Matcher, (self.entries(), self.allowed(), self._homophones)

    def _scan(
        self,
        text: str,
        keep: Keep | None,
        inside_words: bool,
        as_words: bool = False,
        once: bool | Strictness = False,
    ) -> tuple[list[Hit], Cancelled]:
        if not isinstance(text, str):
            raise _not_text(text)
        is_long = once and len(text) >= _CHOOSE_IN_SCAN_FROM_LENGTH
        hits, deferred_hits, regexes, _ = self._shared.scan(
            text, len(text), inside_words, Respellings(text, keep, once) if is_long else None
        )
        return _finish(text, hits, deferred_hits, regexes, keep, as_words, once)

    def _scan_page(self, page: Page, *options: Any) -> tuple[list[Hit], Cancelled]:
        hits: list[Hit] = []
        cancelled: Cancelled = []
        for shown in (page.body, page.labels):
            found, excused = self._scan(shown.text, *options)
            hits += filter(None, (_in_html(hit, shown) for hit in found))
            pairs = ((_in_html(hit, shown), _in_html(phrase, shown)) for hit, phrase in excused)
            cancelled += ((hit, phrase) for hit, phrase in pairs if hit and phrase)
        return sorted_hits(hits, _ORDER), cancelled

    def _listed(self, allow: bool) -> list[Entry]:
        with self._editing:
            regexes = self._shared.index.regexes
            items = [*self._shared.index.items, *(regexes.compiled if regexes else ())]
        return _entries_of(items, allow)

    def _edit(
        self, remove: Entries, remove_allowed: Entries, add: Entries, add_allowed: Entries
    ) -> bool:
        """Apply one edit, and say whether it removed anything."""
        added = _items_and_regexes(add, add_allowed)
        remove, remove_allowed = list(_several(remove)), list(_several(remove_allowed))
        with self._editing:
            removed = _items_and_regexes(
                self._entries_named(remove, False), self._entries_named(remove_allowed, True)
            )
            regexes = self._shared.index.regexes
            has_removed = bool(regexes) and any(item in regexes.compiled for item in removed[1])
            if removed[1] or added[1]:
                regexes = regexes_edited(regexes, removed[1], added[1])
            with self._shared as index:
                index.regexes = regexes
                for item in removed[0]:
                    if index.remove(item, *key_of(item, self._homophones)):
                        self._size -= is_first_item(item)
                        has_removed = True
                for item in added[0]:
                    if index.add(item, *key_of(item, self._homophones)):
                        self._size += is_first_item(item)
            # A rebuild drops unused nodes and grows the prefilters. Scans go on in the old index.
            if len(index.items) > 2 * index.expected + _EDIT_ALLOWANCE or (
                2 * index.removed > len(index.items) + _EDIT_ALLOWANCE
            ):
                rebuilt = self._indexed([item for item in index.items if item is not None])
                rebuilt.regexes = regexes
                self._shared.index = rebuilt
        return has_removed

    def _entries_named(self, entries: list[str | Entry], allow: bool) -> list[str | Entry]:
        """Return the entries, with each string replaced by the listed entries that it names."""
        index = self._shared.index
        named: list[str | Entry] = []
        for given in entries:
            if not isinstance(given, str) or len(text := given.strip()) > MAX_ENTRY_LENGTH:
                named.append(given)
                continue
            items = index.items_under(text)
            if not allow and text in items:
                named.append(text)
                continue
            with contextlib.suppress(EntryError):  # then the text is no combo's
                items += index.items_under(combo_parts(text)[0][0])
            items += index.regexes.compiled if index.regexes else ()
            same = [entry for entry in _entries_of(items, allow) if entry.text == text]
            named += [text] if Entry(text) in same else same
        return named

    def _indexed(self, items: list[Item]) -> Index:
        index = Index(len(items))
        for item in items:
            index.add(item, *key_of(item, self._homophones))
        return index


def _entries_of(items: list[Item], allow: bool) -> list[Entry]:
    deferred = (item for item in items if isinstance(item, Deferred) and item.allow == allow)
    entries = list(dict.fromkeys(item.entry for item in deferred))
    if not allow:
        plain = (item for item in items if isinstance(item, str | Entry))
        entries += (Entry(item) if isinstance(item, str) else item for item in plain)
    return entries


def _several(entries: Entries) -> Entries:
    if isinstance(entries, str | Entry):
        raise TypeError("Give a list of entries, not one entry.")
    return entries


def _items_and_regexes(words: Entries, allow: Entries) -> tuple[list[Item], list[Deferred]]:
    """Return the items for the index, and the regexes."""
    items: list[Item] = []
    for entry in _several(words):
        items += items_of(entry, False)
    for entry in _several(allow):
        items += items_of(entry, True)
    regexes = [item for item in items if isinstance(item, Deferred) and is_regex(item)]
    return [item for item in items if not is_regex(item)] if regexes else items, regexes


def _either(entry: str | Entry, allow: bool) -> tuple[Entries, Entries]:
    return ((), [entry]) if allow else ([entry], ())


def _finish(
    text: str,
    hits: list[Hit],
    deferred_hits: list[Hit],
    regexes: Any,
    keep: Keep | None,
    as_words: bool,
    once: bool | Strictness,
) -> tuple[list[Hit], Cancelled]:
    if as_words:
        hits, deferred_hits = only_words(text, hits), only_words(text, deferred_hits)
    if keep is not None:
        hits = [hit for hit in hits if keep(hit.tag)]
    cancelled: Cancelled = []
    if regexes is not None or deferred_hits:
        deferred = chain(deferred_hits, regexes.hits(text)) if regexes else deferred_hits
        hits, cancelled = resolve(text, hits, deferred, keep)
    if once and len(hits) > 1:
        hits = each_passage_once(text, hits, once)
    return hits, cancelled


def _page(html: str, format: str) -> Page:
    check_format(format)
    if not isinstance(html, str):
        raise _not_text(html)
    return Page(html)


def _in_html(hit: Hit, shown: ShownText) -> Hit | None:
    span = shown.source_span(hit.start, hit.end)
    return span and Hit(hit.listed, *span, hit.via)


def _spans(hits: list[Hit]) -> list[tuple[int, int]]:
    return [(hit.start, hit.end) for hit in hits]


def _not_text(text: object) -> TypeError:
    return TypeError(f"The text must be a str, not {type(text).__name__}.")


@functools.cache
def _warn_if_interpreted() -> None:
    if not COMPILED:
        logging.getLogger(__name__).warning(
            "Wordguard's engine is not compiled, so scans are far slower. %s", why_interpreted()
        )
