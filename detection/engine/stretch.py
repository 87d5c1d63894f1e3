"""Measures how much a stretch of ASCII text looks like words rather than random characters."""

import cython

from detection.engine import letter_tables

if not cython.compiled:
    from detection.engine.primitives import code_at, storage_of, width_of

_SYMBOLS = letter_tables.SYMBOLS
_STEPS_PER_BIT = letter_tables.STEPS_PER_BIT
# What one of 36 random characters costs, and what it costs that a random one is no letter.
_RANDOM_CHARACTER = 5.125
_RANDOM_WORD_END = 1.875


class Stretch:
    """Holds what `read` found. All odds are in bits: 1 is twice as likely, -1 half as likely.

    `odds` are those of words and numbers against random letters and digits. The counts are of
    letters and digits only.
    """

    def __init__(self) -> None:
        self._costs = letter_tables.letter_costs()

    def read(self, text: str, start: int, end: int) -> None:
        storage, width = storage_of(text), width_of(text)
        self.odds = 0.0
        self.length = self.digits = self.capitals = self.beyond_hex = self.case_changes = 0
        self._letters = 0
        last = second_last = 0
        for at in range(start, end):
            code = code_at(width, storage, at)
            if is_letter(code):
                # A capital after a small letter starts a word, and small letters follow only one.
                after_capitals = is_capital(last) and is_capital(second_last)
                if is_small(last) if is_capital(code) else after_capitals:
                    self._change_case()
                self._add_letter((code | 32) - ord("`"))
                self.length += 1
                self.capitals += is_capital(code)
                self.beyond_hex += not is_hex(code)
            else:
                self._end_word()
                if is_digit(code):
                    self.odds += (
                        1 if at > start and is_digit(code_at(width, storage, at - 1)) else -1
                    )
                    self.length += 1
                    self.digits += 1
                    continue  # case is followed across digits
            second_last, last = last, code
        self._end_word()

    def odds_as_leet(self, text: str, start: int, end: int, letters: list[int]) -> float:
        """Return the odds of a span as one word, with digits as `letters` and no stretching."""
        storage, width = storage_of(text), width_of(text)
        self.odds = 0.0
        self._letters = last = 0
        for at in range(start, end):
            code = code_at(width, storage, at)
            code = letters[code] if is_digit(code) else code | 32
            if is_small(code) and code != last:
                self._add_letter(code - ord("`"))
            last = code
        self._end_word()
        return self.odds

    def _add_letter(self, symbol: int) -> None:
        self.odds += _RANDOM_CHARACTER - self._cost(symbol)
        self._letters = self._letters % _SYMBOLS * _SYMBOLS + symbol

    def _end_word(self) -> None:
        if self._letters:
            self.odds += _RANDOM_WORD_END - self._cost(0)
            self._letters = 0

    def _change_case(self) -> None:
        self._end_word()
        self.odds -= 2
        self.case_changes += 1

    def _cost(self, symbol: int) -> float:
        return self._costs[self._letters * _SYMBOLS + symbol] / _STEPS_PER_BIT

    def has_both_cases(self) -> bool:
        return 0 < self.capitals < self.length - self.digits


def is_digit(code: int) -> bool:
    return ord("0") <= code <= ord("9")


def is_capital(code: int) -> bool:
    return ord("A") <= code <= ord("Z")


def is_small(code: int) -> bool:
    return ord("a") <= code <= ord("z")


def is_letter(code: int) -> bool:
    return is_small(code | 32)


def is_alphanumeric(code: int) -> bool:
    return is_letter(code) or is_digit(code)


def is_hex(code: int) -> bool:
    return is_digit(code) or ord("a") <= code | 32 <= ord("f")
