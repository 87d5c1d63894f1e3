"""Says which letters are worth trying for a blank, such as the * of f**k.

Trying all 26 for each blank would visit every entry that starts with f. The filter is asked about
the letters so far, the number of blanks in the row and what follows them. For f, two blanks and a
k it answers u, and the scan goes straight to the entries that fit.

Entries are kept in tiers by how likely they are to be meant, and the scan takes one tier at a time.
"""

import cython

from detection.engine.alphabet import shared_alphabet
from detection.engine.arrays import copied32, zeros32
from detection.engine.languages import shared_languages

if not cython.compiled:
    from detection.engine.constants import ALL_LETTERS, WIDEST_GAP, WORD_BREAK
    from detection.engine.primitives import bit_if, extend, lowest_bit
    from lexicon.text.cells import CODE

# What follows the blanks: a letter's number from 0 to 25, or one of these.
_END = 26
_ANYTHING = 27
_NEXT_WORD = 32  # plus the number of the next word's first letter
_LAST = 64  # plus the number of a letter that ends a word of the entry
_KINDS_OF_FOLLOWING = 96
# The letters that can be an ending by themselves, as in f**ks.
_ENDINGS = sum(1 << ord(letter) - ord("a") for letter in "adhrsuyz")
# The slot for what follows a prefix in any tier has a bit for each such tier above its letters.
_ANY_TIER = 7
_TIER_SHIFT = 26


class BlankFilter:
    """A hash table of sets of letters, a bit for each. A collision or a removal leaves spare bits.

    `prefix` is the hash of the letters before the blanks, as they are written in the entry.
    """

    def __init__(self, expected_entries: int) -> None:
        bits = min(max(14, (64 * expected_entries).bit_length()), 22)  # 64 KB to 16 MB
        self._slots = zeros32(1 << bits)
        self._shift = 64 - bits
        self._alphabet = shared_alphabet()
        shared_languages()  # or the first scan would have to wait for them

    def copy(self) -> "BlankFilter":
        clone = BlankFilter(0)
        clone._slots, clone._shift = copied32(self._slots, len(self._slots)), self._shift
        return clone

    def add(self, cells: list[int], length: int) -> None:
        """Note each way in which a row of blanks can stand in an entry of the letters a to z."""
        tier = self._tier_of(cells, length)
        prefix = 0
        for first in range(1, length):
            prefix = extend(prefix, cells[first - 1] & CODE)
            letter = 1 << _number(cells[first])
            self._slots[self._slot(prefix, _ANY_TIER, 0, 0)] |= letter | bit_if(
                1, _TIER_SHIFT + tier
            )
            for stop in range(first + 1, length + 1):
                blanks = stop - first
                following = _number(cells[stop]) if stop < length else _END
                self._slots[self._slot(prefix, tier, blanks, following)] |= letter
                self._slots[self._slot(prefix, tier, blanks, _ANYTHING)] |= letter
                # The last blank's letter may be repeated: f**ck.
                self._slots[self._slot(prefix, tier, blanks, _number(cells[stop - 1]))] |= letter
                if stop >= length - 1 or cells[stop + 1] & WORD_BREAK:
                    last = _LAST + _number(cells[min(stop, length - 1)])
                    self._slots[self._slot(prefix, tier, blanks, last)] |= letter
                if stop == length - 1 and following == _number(ord("e")):  # r**ing
                    self._slots[self._slot(prefix, tier, blanks, _number(ord("i")))] |= letter
                if stop < length and (cells[stop] | cells[stop - 1]) & WORD_BREAK:
                    # Further blanks may be a gap, before or after the next word's first letter.
                    for row in range(blanks, blanks + WIDEST_GAP + 1):
                        self._slots[self._slot(prefix, tier, row, _NEXT_WORD + following)] |= letter
                        self._slots[self._slot(prefix, tier, row, _ANYTHING)] |= letter

    def _tier_of(self, cells: list[int], length: int) -> int:
        hashed = 0
        for at in range(length):
            hashed = extend(hashed, cells[at] & CODE)
        return self._alphabet.tier_of(self._alphabet.uses.get(hashed))

    def letters_after(self, prefix: int) -> int:
        """Return the letters with which an entry may go on after a prefix."""
        return self._slots[self._slot(prefix, _ANY_TIER, 0, 0)] & ALL_LETTERS

    def tiers_after(self, prefix: int) -> int:
        """Return a bit for each tier in which an entry may go on after a prefix."""
        return self._slots[self._slot(prefix, _ANY_TIER, 0, 0)] >> _TIER_SHIFT

    def letters_for(self, prefix: int, tier: int, blanks: int, beside: int, next_word: int) -> int:
        """Return the letters that the first of a row of blanks may be.

        `beside` holds the letters that may follow the row, and `next_word` those after a gap.
        """
        if beside == ALL_LETTERS:
            return self._slots[self._slot(prefix, tier, blanks, _ANYTHING)] & ALL_LETTERS
        letters = self._slots[self._slot(prefix, tier, blanks, _END)]
        while beside:
            letters |= self._slots[self._slot(prefix, tier, blanks, lowest_bit(beside))]
            beside &= beside - 1
        while next_word:
            following = _NEXT_WORD + lowest_bit(next_word)
            letters |= self._slots[self._slot(prefix, tier, blanks, following)]
            next_word &= next_word - 1
        return letters & self.letters_after(prefix)

    def letters_for_end(self, prefix: int, tier: int, blanks: int, last: int) -> int:
        """Do as `letters_for`, where one of the letters `last` follows and ends the word."""
        letters = self._slots[self._slot(prefix, tier, blanks, _END)] if last & _ENDINGS else 0
        while last:
            letters |= self._slots[self._slot(prefix, tier, blanks, _LAST + lowest_bit(last))]
            # The row may hold a gap, and this letter be the first of another word.
            letters |= self._slots[self._slot(prefix, tier, blanks, _NEXT_WORD + lowest_bit(last))]
            last &= last - 1
        return letters & self.letters_after(prefix)

    def letters_before(self, prefix: int, beside: int) -> int:
        """Return the letters that may stand between a prefix and one of `beside`, in any tier."""
        letters = 0
        tiers = self.tiers_after(prefix)
        while tiers:
            letters |= self.letters_for(prefix, lowest_bit(tiers), 1, beside, 0)
            tiers &= tiers - 1
        return letters

    def _slot(self, prefix: int, tier: int, blanks: int, following: int) -> int:
        shape = (_ANY_TIER + 1) * blanks + tier
        return extend(prefix, _KINDS_OF_FOLLOWING * shape + following) >> self._shift


def _number(cell: int) -> int:
    return (cell & CODE) - ord("a")
