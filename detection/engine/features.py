"""Turns a text into the features that the scorer weighs, for training and serving alike.

The folded text is cut into tokens: a Han character, a word, or a number, which counts only by its
length. Each token gives these features, each a hash of FEATURE_BITS bits:

- the token, alone and with the one and the two tokens before it, whatever noise lies between
- its sound with the sound before it, if either is a Han character's
- for a word, each four letters in a row, which its other forms and misspellings share
- the symbols that follow it
- the category and the rank of each hit that starts at it

Stored versions depend on all of this. To change any of it, add a format to `weights.FORMATS`.
"""

from collections.abc import Iterable
from typing import Any

import cython

from detection.engine.arrays import zeros32
from detection.engine.dictionary import dictionary_slots
from detection.engine.sound_tables import sound_hashes

if not cython.compiled:
    from detection.engine.constants import FEATURE_BITS, GOES_ON
    from detection.engine.dictionary import Dictionary
    from detection.engine.primitives import extend, low_half, scramble
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, DIGIT, HAN, INVISIBLE, LETTER, MARK, REAL, SPACE

# A hit's start, category and rank.
HitLabel = tuple[int, str, str]

# Kinds of feature. Each starts its hash, so that no two kinds share features.
_TOKENS, _SOUNDS, _LETTERS, _SYMBOL, _NUMBER, _HIT, _RANK = 1, 2, 3, 4, 5, 6, 7
_MOST_PER_CELL = 6
_PER_HIT = 4
_LONGEST_NUMBER = 12
# In the dictionary of barred terms, beside GOES_ON.
_WHOLE_TERM = 1
# What a barred term's cells become. No text has this cell: spaces have a code.
_BARRED = SPACE


class Features:
    """Reusable buffers that hold the features of one text at a time.

    Token `t` has the features `keys[firsts[t] : firsts[t + 1]]`, and is `text[starts[t] : ends[t]]`
    in the original. `widths` says how many tokens each feature covers, ending with its own.
    """

    def __init__(self) -> None:
        self._text = Text()
        (self._sound_hashes,) = sound_hashes()
        self._last_alone = self._last_pair = self._last_sound = 0
        self._was_han = False
        self._reserve(1024)

    def _reserve(self, capacity: int) -> None:
        self.capacity = 0  # stays so if memory runs out below
        self.keys, self.widths = zeros32(capacity), zeros32(capacity)
        self.firsts = zeros32(capacity // _MOST_PER_CELL + 2)
        self.starts, self.ends = zeros32(len(self.firsts)), zeros32(len(self.firsts))
        self.capacity = capacity

    def of(self, text: str, hits: list[HitLabel], barred: Any = None) -> list[int]:
        """Return a text's distinct features. `barred` comes from `barred_dictionary`."""
        self.read(text, hits, barred)
        found = set()
        for at in range(self.count):
            found.add(self.keys[at])
        return sorted(found)

    def read(self, text: str, hits: list[HitLabel], barred: Any) -> None:
        """Fill the buffers. The hits must be ordered by start."""
        self._text.read(text, len(text), False)
        needed = _MOST_PER_CELL * self._text.end + _PER_HIT * len(hits)
        if self.capacity < needed:
            self._reserve(2 * needed)
        if barred is not None:
            self._cut_out(barred)
        self.count = self.tokens = self._run = 0
        self.firsts[0] = 0
        hits_added = 0
        next_hit = hits[0][0] if hits else len(text)
        at = 1
        while at < self._text.end:
            cell = self._text.cells[at]
            if not cell & REAL:
                self._add_noise(cell)
                at += 1
                continue
            at = self._add_token(at)
            while next_hit < self.ends[self.tokens - 1]:
                self._add_hit(hits[hits_added])
                hits_added += 1
                next_hit = hits[hits_added][0] if hits_added < len(hits) else len(text)
        for hit in hits[hits_added:]:
            self._add_hit(hit)
        if self.tokens == 0:  # symbols alone count as one token
            self.starts[0], self.ends[0], self.tokens = 0, len(text), 1
        self.firsts[self.tokens] = self.count

    def _add(self, hashed: int, width: int) -> None:
        self.keys[self.count] = scramble(hashed ^ hashed >> 32) >> 64 - FEATURE_BITS
        self.widths[self.count] = width
        self.count += 1

    def _add_noise(self, cell: int) -> None:
        if cell == _BARRED:
            self._run = 0
        elif cell != INVISIBLE and not cell & (SPACE | MARK):
            self._add(extend(_SYMBOL, cell & CODE), 1)

    def _add_hit(self, hit: HitLabel) -> None:
        category, rank = _hashed(_HIT, hit[1]), _hashed(_RANK, hit[2])
        self._add(extend(_HIT, 0), 1)
        self._add(category, 1)
        self._add(rank, 1)
        self._add(extend(category, rank), 1)

    def _add_token(self, first: int) -> int:
        """Add the features of the token that starts at a cell, and return the cell after it."""
        if self.tokens:
            self.firsts[self.tokens] = self.count
        cell = self._text.cells[first]
        stop = self._token_end(first)
        if cell & LETTER:
            token = self._add_letters(first, stop)
        elif cell & DIGIT:
            token = extend(_NUMBER, min(stop - first, _LONGEST_NUMBER))
        else:
            token = extend(0, cell & CODE)
        sound = self._sound_hashes[min(cell & CODE, 0xFFFF)] if cell & HAN else 0
        self._add_runs(token, sound)
        self.starts[self.tokens] = self._text.origin(first)
        self.ends[self.tokens] = self._text.origin(stop - 1) + 1
        self.tokens += 1
        return stop

    def _add_runs(self, token: int, han_sound: int) -> None:
        alone = extend(_TOKENS, token)
        pair = extend(self._last_alone, token)
        # A word stands for its own sound, so that pinyin and the character agree.
        sound = han_sound or low_half(token)
        self._add(alone, 1)
        if self._run >= 1:
            self._add(pair, 2)
            if han_sound or self._was_han:
                self._add(extend(extend(_SOUNDS, self._last_sound), sound), 2)
        if self._run >= 2:
            self._add(extend(self._last_pair, token), 3)
        self._last_alone, self._last_pair, self._last_sound = alone, pair, sound
        self._was_han = han_sound != 0
        self._run += 1

    def _token_end(self, first: int) -> int:
        """Return the cell after a token. Accents and invisible characters end no word."""
        kind = self._text.cells[first] & (LETTER | DIGIT)
        stop = at = first + 1
        while kind and at < self._text.end:
            cell = self._text.cells[at]
            at += 1
            if cell & kind:
                stop = at
            elif cell != INVISIBLE and cell & (MARK | REAL) != MARK:
                break
        return stop

    def _add_letters(self, first: int, stop: int) -> int:
        """Add a word's runs of four letters, its edges included, and return the word's hash."""
        word = third_last = second_last = last = count = 0
        for at in range(first, stop):
            code = self._text.cells[at] & CODE
            # A letter that is drawn out counts twice.
            if not self._text.cells[at] & LETTER or code == last == second_last:
                continue
            word = extend(word, code)
            count += 1
            if count >= 3:
                self._add(_four_letters(third_last, second_last, last, code), 1)
            third_last, second_last, last = second_last, last, code
        if count >= 2:
            self._add(_four_letters(third_last, second_last, last, 0), 1)
        return word

    def _cut_out(self, barred: Dictionary) -> None:
        """Replace each barred term with a break that no feature crosses."""
        at = self._text.next_real(0)
        while at < self._text.end:
            stop = self._barred_end(barred, at)
            for inside in range(at, stop):
                self._text.cells[inside] = _BARRED
            at = self._text.next_real((stop or self._token_end(at)) - 1)

    def _barred_end(self, barred: Dictionary, at: int) -> int:
        """Return the cell after the longest barred term that starts at a token, or 0."""
        hashed = longest = 0
        while at < self._text.end:
            stop = self._token_end(at)
            for inside in range(at, stop):
                if self._text.cells[inside] & REAL:
                    hashed = extend(hashed, self._text.cells[inside] & CODE)
            value = barred.get(hashed)
            if value & _WHOLE_TERM:
                longest = stop
            if not value & GOES_ON:
                break
            at = self._text.next_real(stop - 1)
        return longest

    def letters_of(self, term: str) -> str:
        """Return a term's folded letters, digits and Han characters, by which it is barred."""
        self._text.read(term, len(term), False)
        letters = []
        for at in range(1, self._text.end):
            if self._text.cells[at] & REAL:
                letters.append(chr(self._text.cells[at] & CODE))
        return "".join(letters)


def barred_dictionary(terms: Iterable[str]) -> Any:
    """Return the table by which `Features` leaves terms out of a text, or None for no terms."""
    values: dict[str, int] = {}
    features = Features()
    for term in terms:
        letters = features.letters_of(term)
        for form in (letters, f"{letters}s") if letters.isascii() else (letters,):
            values[form] = values.get(form, 0) | _WHOLE_TERM
            for length in range(1, len(form)):
                values[form[:length]] = values.get(form[:length], 0) | GOES_ON
    return Dictionary(dictionary_slots(values)) if values else None


def _hashed(hashed: int, name: str) -> int:
    for character in name:
        hashed = extend(hashed, ord(character))
    return hashed


def _four_letters(first: int, second: int, third: int, fourth: int) -> int:
    return extend(extend(extend(extend(_LETTERS, first), second), third), fourth)
