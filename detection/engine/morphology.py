"""Decides whether an English word is made from a stem, or only happens to contain it."""

from typing import Any

import cython

from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.constants import (
        COMMON,
        DISTINCT,
        EPITHET,
        INFLECTION,
        INSULTING,
        KNOWN,
        LONGEST_SPELLING,
        PART,
        PARTICLE,
        SUFFIX,
        SWEARWORD,
        UNMISTAKABLE,
    )

_MOST_PARTS = 3


class Word:
    """`letters[:length]` is a word, and `letters[stem:rest]` what matched an entry.

    `stem_facts`, `roles` and `use` are what the dictionaries say of that entry.
    """

    def __init__(self) -> None:
        self.alphabet: Any = None
        self.length = self.stem = self.rest = 0
        self.entry_hash = self.entry_length = self.stem_facts = self.roles = self.use = 0
        self.has_wrong_letter = False
        self.letters = zeros32(3 * LONGEST_SPELLING + 8)

    def facts(self, start: int, stop: int) -> int:
        return self.alphabet.words.look_up(self.letters, start, stop)

    def roles_of(self, start: int, stop: int) -> int:
        return self.alphabet.roles.look_up(self.letters, start, stop)

    def is_bare(self) -> bool:
        return self.stem == 0 and self.rest == self.length

    def is_inflected(self) -> bool:
        return self.stem == 0 and self._is(self.rest, INFLECTION)

    def is_strong(self) -> bool:
        """Say whether the stem is a swearword that other words seldom hold by accident."""
        distinct = self.roles & SWEARWORD != 0 and self.stem_facts & DISTINCT != 0
        return distinct or self.roles & UNMISTAKABLE != 0

    def is_insult(self) -> bool:
        """Say whether what stands before or after the stem is a word that insults are made of."""
        if self.stem and self.roles_of(0, self.stem) & (INSULTING | SWEARWORD):
            return True
        for start in range(self.rest, min(self.rest + 3, self.length - 2)):
            linked = start == self.rest or self._is_link(start)
            if linked and self.roles_of(start, self.length) & (INSULTING | SWEARWORD):
                return True
        return False

    def _is_link(self, stop: int) -> bool:
        """Say whether the letters after the stem only join it to the next part: shit-e-head."""
        for at in range(self.rest, stop):
            letter = self.letters[at]
            if letter not in (self.letters[self.rest - 1], ord("e"), ord("y")):
                return False
        return True

    def has_suffix(self) -> bool:
        return self._is(self.rest, SUFFIX)

    def has_needless_e(self) -> bool:
        """Say whether the ending is -es where the stem's plural would have -s."""
        last = self.letters[self.rest - 1]
        if self.length - self.rest != 2 or last in (ord("s"), ord("x"), ord("z"), ord("h")):
            return False
        ending = self.letters[self.rest] == ord("e") and self.letters[self.rest + 1] == ord("s")
        return ending and not self.alphabet.is_vowel(last)

    def ends_in_ies(self) -> bool:
        if self.length - self.rest < 3 or self.letters[self.length - 3] != ord("i"):
            return False
        return self.letters[self.length - 1] == ord("s") and self._is(self.length - 2, INFLECTION)

    def ends_in_a(self) -> bool:
        return self.letters[self.length - 1] == ord("a")

    def is_inflection(self, e_dropped: bool) -> bool:
        """Say whether the rest is -s, -ed or -ing, and no other word explains it better."""
        last = self.letters[self.rest - 1]
        first = self.letters[self.rest]
        if e_dropped:
            return self._is(self.rest, INFLECTION)
        if self.length - self.rest == 1:
            return last != ord("s") if first == ord("s") else first == ord("d") and last == ord("e")
        if first == last and first != ord("e"):  # butted is from butt, not but
            doubled = self.length - self.rest > 2 and self._is(self.rest + 1, INFLECTION)
            return doubled and not self.facts(self.stem, self.rest + 1) & PART
        if not self._is(self.rest, INFLECTION):
            return False
        self.letters[self.rest] = ord("e")  # spiced is from spice, not spic
        # A stem that would double its last letter loses even to a rare word: japed.
        would_double = self.rest >= 2 and self.alphabet.is_vowel(self.letters[self.rest - 2])
        from_other = self.facts(self.stem, self.rest + 1) & (KNOWN if would_double else PART)
        self.letters[self.rest] = first
        return not from_other or last in (ord("s"), ord("x"), ord("h"))

    def is_epithet(self) -> bool:
        return self.stem == 0 and self._is(self.rest, EPITHET)

    def is_derived(self, stem_facts: int, brief: bool, lenient: bool) -> bool:
        """Say whether what stands on each side of the stem is a suffix or common words.

        If `lenient`, one side may be anything of three letters or more.
        """
        distinct = stem_facts & DISTINCT != 0
        tail = self.length - self.rest
        head_fits = self.stem == 0 or self._is_parts(0, self.stem, _MOST_PARTS, False)
        tail_fits = tail == 0 or self._is_tail(distinct, brief)
        if lenient and head_fits and tail >= 3:
            tail_fits = True
        # A final -a is too little evidence: Matsushita.
        elif lenient and tail_fits and self.stem >= 3:
            head_fits |= tail != 1 or self.letters[self.rest] != ord("a")
        return head_fits and tail_fits and not self._splits_elsewhere(distinct)

    def _is_tail(self, distinct: bool, brief: bool) -> bool:
        if self._is(self.rest, INFLECTION if brief else SUFFIX | (PARTICLE if distinct else 0)):
            return self.length - self.rest > 1 or self._takes_letter()
        if self.length - self.rest == 1:
            last = self.letters[self.rest - 1]
            added = self.letters[self.rest]
            return added == ord("z") or (added == ord("h") and last == ord("a") and not brief)
        doubled = self.letters[self.rest] == self.letters[self.rest - 1]
        if doubled and self._is(self.rest + 1, SUFFIX):
            return self.alphabet.is_vowel(self.letters[self.rest + 1])
        # Up to three letters may link a stem to the next part: shit-ty-face, fuck-ing-idiot.
        for link in range(self.rest, min(self.rest + (1 if brief else 5), self.length - 2)):
            linked = link == self.rest or (
                self.facts(self.rest, link) & SUFFIX
                or (doubled and self.facts(self.rest + 1, link) & SUFFIX)
            )
            if linked and self._is_parts(link, self.length, _MOST_PARTS, True):
                return True
        return False

    def _takes_letter(self) -> bool:
        if self.letters[self.rest] in (ord("d"), ord("r")):
            return self.letters[self.rest - 1] == ord("e")
        return True

    def _is_parts(self, start: int, stop: int, most: int, may_end_in_suffix: bool) -> bool:
        if self.facts(start, stop) & PART:
            return True
        for cut in range(start + 3, stop):
            if self.facts(start, cut) & PART:
                if may_end_in_suffix and cut - start > 3 and self.facts(cut, stop) & SUFFIX:
                    return True
                if most > 1 and self._is_parts(cut, stop, most - 1, may_end_in_suffix):
                    return True
        return False

    def _splits_elsewhere(self, distinct: bool) -> bool:
        """Say whether the word is two innocent ones: pen-island, compass-rose."""
        needed = COMMON if distinct else PART
        for cut in range(3, self.length - 2):
            # An s at the seam makes a false plural: dogs-hit, cocks-lap.
            at_seam = cut - (self.letters[cut - 1] == ord("s")) in (self.stem, self.rest)
            if at_seam or cut == self.rest or (distinct and not self.stem < cut < self.rest):
                continue
            if self.facts(0, cut) & self.facts(cut, self.length) & needed:
                return True
        return False

    def _is(self, start: int, facts: int) -> bool:
        return self.facts(start, self.length) & facts != 0
