"""Holds the wildcard entries in a trie of their own, where a star is one more symbol."""

import cython

from detection.engine.arrays import zeros32
from detection.engine.pattern import LONGEST_KEY

if not cython.compiled:
    from detection.engine.constants import ENTRY
    from detection.engine.primitives import extend
    from detection.engine.text import Text
    from detection.engine.trie import Trie
    from lexicon.text.cells import CODE, HAN, INVISIBLE, MARK, REAL, SPACE, UNSPACED

# A star at either end is not in the key. One in front chooses the root, and one behind is noted
# on the output.
WORD_START_ROOT = 1
MID_WORD_ROOT = 2

# Symbols of a key that are no characters.
LETTER_STAR = 0x1FFFF0
HAN_STAR = 0x1FFFF1  # beside a Han character, so it stands for those too
JOIN = 0x1FFFF2  # between two words that the text may run together
BREAK = 0x1FFFF3  # beside a star or a symbol, where the text must have a word boundary


class WildcardKeys:
    """`read` an entry, and then insert it, remove it or look it up."""

    def __init__(self) -> None:
        self.trie = Trie(0)
        self.count = 0
        self.has_symbols = self.has_breaks = False
        self.has_han_lead = False  # some entry starts with a star that stands for Han characters
        self._text = Text()
        self._cells = zeros32(LONGEST_KEY)
        self._key = zeros32(LONGEST_KEY)

    def copy(self) -> "WildcardKeys":
        clone = WildcardKeys()
        clone.trie, clone.count = self.trie.copy(), self.count
        clone.has_symbols, clone.has_breaks = self.has_symbols, self.has_breaks
        clone.has_han_lead = self.has_han_lead
        return clone

    def read(self, entry: str) -> None:
        stop = self._read_cells(entry)
        self._root = MID_WORD_ROOT if stop and self._cells[0] == ord("*") else WORD_START_ROOT
        start = self._root == MID_WORD_ROOT
        self._open_end = stop > start and self._cells[stop - 1] == ord("*")
        stop -= self._open_end
        self._length = 0
        self._with_symbols = self._with_breaks = False
        for at in range(start, stop):
            self._key[self._length] = self._symbol(at, start, stop)
            self._length += 1

    def _read_cells(self, entry: str) -> int:
        """Gather the visible cells, with one for each run of stars or spaces. Count them."""
        self._text.read(entry, len(entry), False)
        count = 0
        previous = 0
        for at in range(1, self._text.end):
            cell = self._text.cells[at]
            if cell == INVISIBLE or cell & (MARK | REAL) == MARK:
                continue
            if not cell & REAL:
                cell = SPACE if cell & SPACE else cell & CODE
            if cell != previous or (cell != SPACE and cell != ord("*")):
                self._cells[count] = previous = cell
                count += 1
        return count

    def _symbol(self, at: int, start: int, stop: int) -> int:
        cell = self._cells[at]
        if cell & REAL:
            return cell & CODE
        if cell == ord("*"):
            beside = self._real_beside(at, -1, stop) | self._real_beside(at, 1, stop)
            return HAN_STAR if beside & (HAN | UNSPACED) else LETTER_STAR
        between_words = (
            start < at < stop - 1
            and self._cells[at - 1] & REAL != 0
            and self._cells[at + 1] & REAL != 0
        )
        if between_words and cell in (SPACE, ord("-"), ord("."), ord("_")):
            return JOIN
        if cell == SPACE:
            self._with_breaks = True
            return BREAK
        self._with_symbols = True
        return cell

    def _real_beside(self, at: int, direction: int, stop: int) -> int:
        while 0 <= at < stop and not self._cells[at] & REAL:
            at += direction
        return self._cells[at] if 0 <= at < stop else 0

    def entries(self) -> list[int]:
        """Return the numbers of the entries that have this key."""
        path = self._path()
        output = self.trie.first_output(self.trie.node(path), path)
        entries = []
        while output:
            entries.append(self.trie.outputs[output + ENTRY])
            output = self.trie.next_output(output, path)
        return entries

    def insert(self, entry: int) -> None:
        self.trie.insert(self._root, self._key, self._length, entry, self._open_end)
        self.count += 1
        self.has_symbols |= self._with_symbols
        self.has_breaks |= self._with_breaks
        self.has_han_lead |= self._root == MID_WORD_ROOT and self._cells[1] & (HAN | UNSPACED) != 0

    def remove(self, entry: int) -> None:
        self.trie.remove(self._path(), entry)
        self.count -= 1

    def _path(self) -> int:
        path = self._root
        for at in range(self._length):
            path = extend(path, self._key[at])
        return path
