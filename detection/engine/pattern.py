"""Turns an entry's text into the cells that a hit is checked against."""

import cython

from detection.engine.arrays import zeros32
from lexicon.text import MAX_ENTRY_LENGTH

if not cython.compiled:
    from detection.engine.accents import Accents
    from detection.engine.constants import EXACT, IDENTITY, PAUSE, WORD_BREAK
    from detection.engine.text import Text
    from lexicon.text.cells import (
        CLAUSE,
        CODE,
        ENCLOSED,
        FOREIGN,
        HAN,
        INVISIBLE,
        LETTER,
        MARK,
        REAL,
        SPACE,
        SPACED,
    )

# A character folds to four cells at most, and an x is spelled ks.
LONGEST_KEY = 8 * MAX_ENTRY_LENGTH


class Pattern:
    """`cells[:length]` are the entry's real characters and the symbols that must be there.

    `kinds` gathers the bits of the real ones, and `reals` counts them.
    """

    def __init__(self) -> None:
        self.text = Text()
        self._accents = Accents(self.text)
        self.cells = zeros32(LONGEST_KEY)

    def read(self, entry: str, flags: int) -> None:
        self.text.read(entry, len(entry), False)
        self.length = 0
        self.reals = 0
        self.kinds = 0
        han = enclosed = 0
        for at in range(1, self.text.end):
            cell = self.text.cells[at]
            if cell & REAL:
                self.kinds |= cell & (REAL | FOREIGN)
                self.reals += 1
                han += cell & HAN != 0
                enclosed += cell & ENCLOSED != 0
        if enclosed == self.reals:
            self._read_symbols()
            return
        literal = flags & EXACT != 0
        last = 0
        gap = 0
        for at in range(1, self.text.end):
            cell = self.text.cells[at]
            if cell & REAL:
                if last & SPACED and last & SPACED != cell & SPACED:
                    gap |= WORD_BREAK
                self._append(cell & IDENTITY | (gap if last else 0))
                last, gap = cell, 0
            elif cell != INVISIBLE and not cell & MARK:
                if literal or (han < 2 and self._is_required(at, last != 0)):
                    self._append(cell & CODE)
                gap |= WORD_BREAK | (PAUSE if cell & (CLAUSE | SPACE) == CLAUSE else 0)
        if self.kinds & ~FOREIGN == LETTER and self.length == self.reals:
            self._accents.mark(self.cells, self.length)

    def _read_symbols(self) -> None:
        """Read an entry of symbols alone. Enclosed characters count as such: ㊣ is not 正."""
        self.reals = self.kinds = 0
        for at in range(1, self.text.end):
            if self.text.symbol(at) != INVISIBLE and not self.text.cells[at] & MARK:
                self._append(self.text.symbol(at))

    def _is_required(self, at: int, after_real: bool) -> bool:
        cell = self.text.cells[at]
        if cell & SPACE:
            # Among the symbols at either end, as in a drawn face, a space is one of them.
            return not after_real or (
                self.text.next_real(at) == self.text.end and self.cells[self.length - 1] & REAL == 0
            )
        # A hyphen, dot or underscore separates words. Before the first it cannot: .net is not net.
        return not after_real or cell & CODE not in (ord("-"), ord("."), ord("_"))

    def _append(self, cell: int) -> None:
        self.cells[self.length] = cell
        self.length += 1
