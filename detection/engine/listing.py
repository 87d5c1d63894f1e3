"""Turns each kind of entry into the items that the index holds."""

from typing import NamedTuple

from detection.engine.constants import ALLOW, ANYWHERE, EXACT, INITIALS, SHORT_SOUNDS, SOUNDS
from lexicon.text import MAX_ENTRY_LENGTH, Entry, EntryError, check_entry
from lexicon.text.entry import combo_parts, has_star, is_blank

_DEFAULTS = Entry("")[1:]
_MATCH_FLAGS = {"anywhere": ANYWHERE, "exact": EXACT}


class Deferred(NamedTuple):
    """An allow phrase, or an entry that is not plain: its hits are decided after the scan."""

    entry: Entry
    allow: bool
    text: str
    part: int = 0
    parts: int = 1


Item = str | Entry | Deferred


def items_of(entry: str | Entry, allow: bool) -> tuple[Item, ...]:
    """Return what to list for an entry: nothing if it is blank. Raise EntryError if it is bad."""
    if isinstance(entry, str):
        text = str.strip(entry)
        if not allow and len(text) <= MAX_ENTRY_LENGTH:
            return (text,)
        entry = Entry(text)
    elif not isinstance(entry, Entry) or not isinstance(entry.text, str):
        raise TypeError(f"An entry is a str or an Entry of one, not {entry!r}.")
    text = str.strip(entry.text)
    if text is not entry.text:
        entry = entry._replace(text=text)
    is_plain = entry.match in ("auto", "anywhere") or (entry.match == "word" and text.isascii())
    if not allow and is_plain and len(text) <= MAX_ENTRY_LENGTH:
        return (text if entry.tag is None and entry[1:] == _DEFAULTS else entry,)
    if is_blank(text):
        return ()
    check_entry(text, entry.match)
    if entry.match != "combo":
        return (Deferred(entry, allow, text),)
    if not isinstance(entry.distance, int) or entry.distance < 0:
        raise EntryError("bad_distance")
    parts = combo_parts(text)
    return tuple(
        Deferred(entry, allow, alternative, number, len(parts))
        for number, part in enumerate(parts)
        for alternative in part
    )


def key_of(item: Item, homophones: bool) -> tuple[str, int]:
    """Return the text that an item is found by, and the flags of its pattern."""
    if isinstance(item, str):
        return item, SOUNDS if homophones else 0
    entry = item.entry if isinstance(item, Deferred) else item
    flags = _MATCH_FLAGS.get(entry.match, 0)
    if isinstance(item, Deferred) and item.allow:
        # An allow phrase that matched by sound would excuse the very disguises we look for.
        return item.text, flags | ALLOW
    if entry.match != "exact":
        if entry.homophones:
            flags |= SOUNDS | SHORT_SOUNDS
        elif homophones and entry.homophones is None:
            flags |= SOUNDS
        if entry.initials:
            flags |= INITIALS
    return item.text, flags


def is_first_item(item: Item) -> bool:
    """Say whether this is the one item that a blocked entry is counted by."""
    if not isinstance(item, Deferred):
        return True
    if item.entry.match == "combo" and item.text != combo_parts(item.entry.text)[0][0]:
        return False
    return not item.allow and item.part == 0


def is_regex(item: Item) -> bool:
    return isinstance(item, Deferred) and item.entry.match == "regex"


def is_wildcard(item: Deferred) -> bool:
    """Say whether the item is found by its stars. A wildcard with none is found as `auto` is."""
    return item.entry.match == "wildcard" and has_star(item.text)
