"""Finding everything in which a copy differs from the text that a card shows."""

import re
import time
import unicodedata
from difflib import SequenceMatcher
from typing import NamedTuple

_TOKEN = re.compile(r"[A-Za-z]+|\d+|.", re.DOTALL)
_CONTEXT_TOKENS = 8
_FEW_TOKENS = 4
_MAX_SLIGHT_LENGTH = 20
# Aligning two texts can take quadratic time or more, and their senders choose them.
_ALIGNING_SECONDS = 0.25


class Difference(NamedTuple):
    before: str
    removed: str
    added: str
    after: str

    @property
    def is_slight(self) -> bool:
        """Whether it is short and has no letters, so that it can be read without its context."""
        changed = self.removed + self.added
        return len(changed) <= _MAX_SLIGHT_LENGTH and not any(map(str.isalpha, changed))


class Comparer:
    """Compares the texts of one page. When its time is used up, differences get coarser."""

    def __init__(self) -> None:
        self._seconds_left = _ALIGNING_SECONDS

    def differences(self, shown: str, copy: str) -> list[Difference]:
        old, new = _TOKEN.findall(shown), _TOKEN.findall(copy)
        return [
            Difference(
                "".join(new[max(0, new_start - _CONTEXT_TOKENS) : new_start]),
                _visible("".join(old[old_start:old_end])),
                _visible("".join(new[new_start:new_end])),
                "".join(new[new_end : new_end + _CONTEXT_TOKENS]),
            )
            for old_start, old_end, new_start, new_end in self._changed_ranges(old, new)
        ]

    def _changed_ranges(self, old: list[str], new: list[str]) -> list[tuple[int, int, int, int]]:
        head = _shared_start(old, new)
        tail = _shared_start(old[head:][::-1], new[head:][::-1])
        old, new = old[head : len(old) - tail], new[head : len(new) - tail]
        if max(len(old), len(new)) <= _FEW_TOKENS or self._seconds_left <= 0:
            return [(head, head + len(old), head, head + len(new))]
        started = time.thread_time()
        steps = SequenceMatcher(None, old, new).get_opcodes()
        self._seconds_left -= time.thread_time() - started
        return [
            (head + old_start, head + old_end, head + new_start, head + new_end)
            for step, old_start, old_end, new_start, new_end in steps
            if step != "equal"
        ]


def _shared_start(old: list[str], new: list[str]) -> int:
    unequal = (at for at, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1])
    return next(unequal, min(len(old), len(new)))


def _visible(text: str) -> str:
    """Write out the characters that have no shape, such as one that reverses the text."""
    if text.isspace():
        return "␣"
    return "".join(
        f"‹{ord(each):04X}›" if unicodedata.category(each) == "Cf" else each for each in text
    )
