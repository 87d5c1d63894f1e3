"""An entry, and the checks that it passes before it is listed."""

import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, Self

import re2

from lexicon.text.cells import EXPANDS, REAL
from lexicon.text.characters import character_tables
from lexicon.text.folding import fold, fold_entry, fold_exact

MAX_ENTRY_LENGTH = 255
MATCH_KINDS = ("auto", "word", "anywhere", "exact", "wildcard", "combo", "regex")

UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_STARTS_PLAINLY = re.compile("[!-~\u4e00-\u9fff]").match
_MESSAGES = {
    "blank": "The entry is blank.",
    "too_long": "The entry has {length} characters; the limit is {limit}.",
    "bad_character": "The entry holds {character}, which is not text.",
    "bad_match": '"{match}" is no kind of match. Use one of: {choices}.',
    "bad_distance": "The distance must be a whole number, 0 or more.",
    "bad_regex": "The regular expression does not compile: {reason}.",
    "empty_regex": "The regular expression matches the empty text, so it would hit everywhere.",
    "empty_combo_part": "The combo has an empty part. Write it like: 兼职 & 日结|刷单",
    "empty_wildcard": "The wildcard has no letter, digit or Chinese character. "
    "Write it like: scam* or 代*发票",
    "loose_wildcard": "A * at either end of a wildcard must touch the word beside it. "
    "Write it like: scam* or *scam",
}


class _EntryFields(NamedTuple):
    text: str
    match: str = "auto"
    homophones: bool | None = None
    """Match by sound and pinyin. None leaves it to the matcher."""
    initials: bool = False
    """Also match the pinyin initials: tmd for 他妈的."""
    distance: int = 30
    """For a combo, the most characters between its first part and its last."""
    tag: Hashable = None
    """The caller's own value, given back on hits. Entries with different tags are distinct."""


FIELDS_WITHOUT_REPLACEMENT = len(_EntryFields._fields)
_new_tuple = tuple.__new__


class Entry(_EntryFields):
    """A word to look for, and how.

    It is a named tuple. Only an entry with a replacement has a seventh item, so the others take
    no memory for it, and unpack into six values.
    """

    __slots__ = ()

    def __new__(
        cls,
        text: str,
        match: str = "auto",
        homophones: bool | None = None,
        initials: bool = False,
        distance: int = 30,
        tag: Hashable = None,
        replacement: str | None = None,
    ) -> Self:
        if replacement is None:
            return _new_tuple(cls, (text, match, homophones, initials, distance, tag))
        if not isinstance(replacement, str):
            raise TypeError(f"A replacement is a str or None, not {type(replacement).__name__}.")
        return _new_tuple(cls, (text, match, homophones, initials, distance, tag, replacement))

    @property
    def replacement(self) -> str | None:
        """What `mask` writes in place of a hit. None masks it, and "" removes it."""
        extra: tuple[Any, ...] = self[FIELDS_WITHOUT_REPLACEMENT:]
        return extra[0] if extra else None

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        entry = _new_tuple(cls, iterable)
        return entry if len(entry) == FIELDS_WITHOUT_REPLACEMENT else cls(*entry)

    def _asdict(self) -> dict[str, Any]:
        return dict(zip((*self._fields, "replacement"), self, strict=False))

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**self._asdict() | changes)

    __replace__ = _replace

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


class EntryError(ValueError):
    """An entry that cannot be listed. `code` and `params` let a caller translate the reason."""

    def __init__(self, code: str, params: dict[str, object] | None = None) -> None:
        super().__init__(code, params)
        self.code = code
        self.params = params or {}

    def __str__(self) -> str:
        return _MESSAGES[self.code].format(**self.params)


def check_entry(text: str, match: str = "auto") -> None:
    """Raise EntryError if `text` cannot be listed with this kind of match."""
    if match not in MATCH_KINDS:
        raise EntryError("bad_match", {"match": match, "choices": ", ".join(MATCH_KINDS)})
    text = text.strip()
    if len(text) > MAX_ENTRY_LENGTH:
        raise EntryError("too_long", {"length": len(text), "limit": MAX_ENTRY_LENGTH})
    if unstorable := UNSTORABLE.search(text):
        raise EntryError("bad_character", {"character": f"U+{ord(unstorable[0]):04X}"})
    if is_blank(text):
        raise EntryError("blank")
    if match == "regex":
        compile_regex(text)
    elif match == "combo":
        combo_parts(text)
    elif match == "wildcard":
        _check_wildcard(fold(text).strip())


def _check_wildcard(folded: str) -> None:
    cells = character_tables()[0]
    if not any(one.isalnum() and cells[ord(one)] & (REAL | EXPANDS) for one in folded):
        raise EntryError("empty_wildcard")
    if folded.strip("*") != folded.strip("*").strip():
        raise EntryError("loose_wildcard")


def has_star(text: str) -> bool:
    return "*" in fold(text)


def is_blank(text: str) -> bool:
    return not (_STARTS_PLAINLY(text) or fold(text).strip())


def canonical(text: str, match: str = "auto") -> str:
    """Return a form that two entries share only if they find the same words."""
    if match == "regex":
        return text.strip()
    if match == "exact":
        return fold_exact(text.strip())
    folded = " ".join(fold_entry(text).split())
    return re.sub(" ?([&|]) ?", r"\1", folded) if match == "combo" else folded


def combo_parts(text: str) -> list[list[str]]:
    """Return each part of a combo as the list of its alternatives."""
    parts = [
        [alternative.strip() for alternative in re.split("[|｜]", part)]
        for part in re.split("[&＆]", text)
    ]
    if any(is_blank(alternative) for part in parts for alternative in part):
        raise EntryError("empty_combo_part")
    return parts


def regex_options() -> Any:
    options = re2.Options()
    options.case_sensitive = False
    options.log_errors = False
    options.never_capture = True
    return options


def compile_regex(pattern: str) -> Any:
    """Return `pattern` compiled for UTF-8 bytes."""
    try:
        regex = re2.compile(pattern.encode(), regex_options())
    except re2.error as error:
        reason = error.args[0]
        reason = reason.decode(errors="replace") if isinstance(reason, bytes) else reason
        raise EntryError("bad_regex", {"reason": reason}) from None
    if regex.search(b""):
        raise EntryError("empty_regex")
    return regex
