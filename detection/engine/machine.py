"""Tells a hit that somebody wrote from one that occurs by chance in machine text.

A *group* is a row of ASCII letters and digits. A *run* is groups with the signs that join them in
ids, links and base64. A hit is doubted if the rest of its groups or of its run looks random. It
then counts only if random characters would hardly ever give it, which is measured in bits: a hit
of 20 bits turns up once in a million tokens.
"""

from typing import Any

import cython

from detection.engine.alphabet import shared_alphabet
from detection.engine.amounts import is_in_amount, is_number_with_unit
from detection.engine.gil import yield_gil

if not cython.compiled:
    from detection.engine.constants import KNOWN, VIA_SPELLING, VIA_TEXT
    from detection.engine.primitives import code_at, extend, storage_of, width_of
    from detection.engine.stretch import (
        Stretch,
        is_alphanumeric,
        is_digit,
        is_hex,
        is_letter,
    )

# How many characters are read on either side of a hit.
_REACH = 64
_LONGEST_LINK = 512
_LONGEST_GLUED_WORD = 12
# Shorter groups and runs are no tokens. Base64 is wrapped at 64 or 76 characters.
_SHORTEST_GROUP = 6
_SHORTEST_REST_OF_RUN = 7
_SHORTEST_WRAPPED_LINE = 32
# A lexicon has some hundred short words, so each must be far rarer than one in 10,000.
_BITS_NEEDED = 24
# What a sign that the token's alphabet lacks is worth: enough for any three letters.
_BREAK_BITS = 17
# Below these odds of being words, the rest of a group, the rest of a run or a hit is random.
_RANDOM_GROUP_ODDS = -2
_RANDOM_RUN_ODDS = -6
_RANDOM_WORD_ODDS = -10
_JUDGED_PER_TURN = 512


class MachineText:
    """Judges the hits of one text at a time, from a bounded stretch around each."""

    def __init__(self) -> None:
        self._alphabet: Any = None  # loaded, with the other tables, when a hit first needs it
        self._judged = 0

    def is_chance(self, text: str, start: int, end: int, via: int) -> bool:
        """Say whether the hit from `start` up to `end` is an accident of machine text."""
        self._storage, self._width, self._length = storage_of(text), width_of(text), len(text)
        self._start, self._end, self._via = start, end, via
        self._in_link = False
        if not self._may_be_chance():
            return False
        if self._alphabet is None:
            self._hit, self._part = Stretch(), Stretch()
            self._left, self._right = Stretch(), Stretch()
            self._alphabet = shared_alphabet()
        self._judged += 1
        if self._judged % _JUDGED_PER_TURN == 0:
            yield_gil()
        self._hit.read(text, start, end)
        self._first, self._last = self._group_edge(start, -1), self._group_edge(end - 1, 1)
        self._left.read(text, self._first, start)
        self._right.read(text, end, self._last + 1)
        if self._hit.length == 0:
            return False
        if self._is_hex_number() or self._is_amount(text):
            return True
        if via != VIA_TEXT and self._is_one_letter():
            return True
        doubted = self._is_random_group(text)
        self._in_link = self._is_in_link()
        first, last = self._run_edge(start, -1), self._run_edge(end - 1, 1)
        self._left.read(text, first, start)
        self._right.read(text, end, last + 1)
        if via == VIA_SPELLING and not self._spells_a_word(start, end):
            # Some long tokens start or end with a word by chance.
            if last - first < _REACH and self._has_glued_word(text):
                return False
            if self._is_itself_random(text):
                return True
        if not ((doubted or self._is_random_run()) and self._is_varied(first, last)):
            return False
        return self._word_bits() + self._setting_bits() < self._bits_needed()

    def _at(self, at: int) -> int:
        return code_at(self._width, self._storage, at) if 0 <= at < self._length else 0

    def _may_be_chance(self) -> bool:
        """Rule out most hits cheaply: those beyond ASCII, and plain words that stand alone."""
        if self._at(self._start) > 127 or self._end - self._start > _REACH:
            return False
        plain = self._via == VIA_TEXT
        for at in range(self._start, self._end):
            if self._at(at) > 127 or self._at(at) in b"*@!":  # no token has these
                return False
            plain = plain and not is_digit(self._at(at))
        return not plain or self._goes_on(self._start, -1) or self._goes_on(self._end - 1, 1)

    def _goes_on(self, at: int, step: int) -> bool:
        return is_alphanumeric(self._at(at + step)) or self._run_edge(at, step) != at

    def _group_edge(self, at: int, step: int) -> int:
        for _ in range(_REACH):
            if not is_alphanumeric(self._at(at + step)):
                break
            at += step
        return at

    def _run_edge(self, at: int, step: int) -> int:
        """Return the run's last letter or digit in one direction, or `at` if it has none."""
        edge = at
        for _ in range(_REACH):
            at += step
            code = self._at(at)
            if is_alphanumeric(code):
                edge = at
            elif not self._joins_at(at):
                break
        return edge

    def _joins_at(self, at: int) -> bool:
        code = self._at(at)
        if _is_line_break(code):
            return self._is_wrapped(at)
        return _joins(code) and not (code == ord("/") and self._in_link)

    def _is_in_link(self) -> bool:
        """Say whether :// comes before the hit. A slash is then no character of base64."""
        for at in range(self._start - 1, self._start - _LONGEST_LINK, -1):
            code = self._at(at)
            if not ord(" ") < code < 127 or code in b"\"'(),;<>":
                break
            if code == ord(":") and self._at(at + 1) == self._at(at + 2) == ord("/"):
                return True
        return False

    def _is_wrapped(self, at: int) -> bool:
        """Say whether the line that ends here ends in a long run."""
        if self._at(at - 1) == ord("\r"):
            at -= 1
        for before in range(at - _SHORTEST_WRAPPED_LINE, at):
            if not (is_alphanumeric(self._at(before)) or _joins(self._at(before))):
                return False
        return True

    def _is_hex_number(self) -> bool:
        """Say whether the hit lies in a colour, in a number after 0x, or in a short hash."""
        first = self._start + 1 if self._at(self._start) == ord("#") else self._first
        prefixed = self._at(first) == ord("0") and self._at(first + 1) | 32 == ord("x")
        for at in range(first + 2 * prefixed, self._last + 1):
            if not is_hex(self._at(at)):
                return False
        if prefixed:
            return True
        size = self._last + 1 - first
        beside = self._left.length + self._right.length
        if self._at(first - 1) == ord("#") and size in (3, 4, 6, 8):
            return beside > 0 or self._via != VIA_TEXT  # or it is a hashtag
        if self._via == VIA_TEXT and not self._is_varied(first, self._last):
            return False
        if self._is_hex_group(first - 1, -1) and self._is_hex_group(self._last + 1, 1):
            return True
        if size < _SHORTEST_GROUP:
            return False
        if beside > self._left.digits + self._right.digits or size - self._hit.length > 4:
            return True
        if self._via == VIA_TEXT or self._spells_a_word(self._start, self._end):
            return self._via != VIA_TEXT and self._hit.length < 4
        # b00b123 is a word with padding.
        start, end = self._outer_letter(self._start, 1), self._outer_letter(self._end - 1, -1) + 1
        return not (
            end - start >= 4 and size - (end - start) <= 4 and self._spells_a_word(start, end)
        )

    def _outer_letter(self, at: int, step: int) -> int:
        """Return the hit's first letter in one direction. A respelled hit may take in padding."""
        while self._start <= at + step < self._end and not is_letter(self._at(at)):
            at += step
        return at

    def _is_hex_group(self, sign: int, step: int) -> bool:
        """Say whether a sign leads to four or more hex digits, as in a UUID or an IPv6 address."""
        if self._at(sign) not in (ord("-"), ord(":")):
            return False
        at = sign + step
        while is_hex(self._at(at)) and abs(at - sign) < _REACH:
            at += step
        return abs(at - sign) > 4 and not is_letter(self._at(at))

    def _is_varied(self, first: int, last: int) -> bool:
        """Say whether a span has three or more different letters and digits. Padding has fewer."""
        one = other = 0
        for at in range(first, last + 1):
            code = self._at(at) | 32
            if is_alphanumeric(self._at(at)) and code not in (one, other):
                if other:
                    return True
                one, other = code, one
        return False

    def _is_one_letter(self) -> bool:
        for at in range(self._start + 1, self._end):
            if self._at(at) | 32 != self._at(self._start) | 32:
                return False
        return is_letter(self._at(self._start))

    def _is_amount(self, text: str) -> bool:
        if self._hit.digits == self._hit.length:
            return is_in_amount(text, self._start, self._end)
        first = self._at(self._first)
        if self._via == VIA_TEXT or not (is_digit(first) or first == ord("$")):
            return False
        return is_number_with_unit(text, self._first, self._last + 1)

    def _spells_a_word(self, start: int, end: int) -> bool:
        """Say whether a span is a dictionary word when its signs have their usual meaning."""
        hashed = 0
        for at in range(start, end):
            code = self._at(at)
            hashed = extend(hashed, code | 32 if is_letter(code) else self._alphabet.usual[code])
        return self._alphabet.words.get(hashed) & KNOWN != 0

    def _is_itself_random(self, text: str) -> bool:
        """Say whether a respelling took in a whole token, as if it were a compound."""
        start, end = self._outer_letter(self._start, 1), self._outer_letter(self._end - 1, -1) + 1
        is_mixed = self._hit.digits + self._hit.case_changes > 0
        if end - start < (7 if is_mixed else 10) or self._hit.length < self._end - self._start:
            return False
        odds = self._part.odds_as_leet(text, start, end, self._alphabet.usual)
        return odds - self._hit.case_changes <= _RANDOM_WORD_ODDS

    def _has_glued_word(self, text: str) -> bool:
        """Say whether a longer hit, and its run, starts or ends with a word of four or more."""
        at_start = self._is_edge(self._start - 1, self._left)
        at_end = self._is_edge(self._end, self._right)
        for size in range(4, min(self._end - self._start, _LONGEST_GLUED_WORD)):
            if at_start and self._is_plain_word(text, self._start, self._start + size):
                return True
            if at_end and self._is_plain_word(text, self._end - size, self._end):
                return True
        return False

    def _is_plain_word(self, text: str, start: int, end: int) -> bool:
        if not (is_letter(self._at(start)) and is_letter(self._at(end - 1))):
            return False
        self._part.read(text, start, end)
        is_plain = self._part.digits <= 1 and self._part.case_changes == 0
        return is_plain and self._spells_a_word(start, end)

    def _is_random_group(self, text: str) -> bool:
        """Say whether the hit shares its groups with letters that are no words."""
        beside = self._left.length + self._right.length
        digits = self._left.digits + self._right.digits
        if beside + self._hit.length < _SHORTEST_GROUP:
            return False
        if beside == digits or (beside <= 2 and digits == 1):  # padding, as in 69 and 4u
            is_odd = self._via != VIA_TEXT and self._hit.case_changes > 0
            return (
                is_odd
                and digits > 0
                and self._hit.odds < _RANDOM_WORD_ODDS
                and not self._spells_a_word(self._start, self._end)
            )
        odds = self._left.odds + self._right.odds
        if not self._is_inside_word():
            is_plain = self._via == VIA_TEXT or self._spells_a_word(self._start, self._end)
            return odds < (_RANDOM_GROUP_ODDS if is_plain and not self._hit.case_changes else 2)
        self._part.read(text, self._first, self._last + 1)
        is_one_word = digits + self._part.case_changes == 0
        return self._part.odds < 0 and not (is_one_word and self._part.length < 20)

    def _is_inside_word(self) -> bool:
        return (is_letter(self._at(self._start - 1)) and is_letter(self._at(self._start))) or (
            is_letter(self._at(self._end - 1)) and is_letter(self._at(self._end))
        )

    def _is_random_run(self) -> bool:
        length = self._left.length + self._right.length
        digits = self._left.digits + self._right.digits
        is_mixed = 0 < digits < length or self._left.case_changes + self._right.case_changes > 0
        if length < _SHORTEST_REST_OF_RUN or not is_mixed:
            return False
        is_hex_run = self._left.beyond_hex + self._hit.beyond_hex + self._right.beyond_hex == 0
        return is_hex_run or min(self._left.odds, self._right.odds) <= _RANDOM_RUN_ODDS

    def _word_bits(self) -> float:
        """Return how unlikely the hit's own characters are: five bits each, and one for case."""
        length, digits = self._hit.length, self._hit.digits
        is_word = self._spells_a_word(self._start, self._end)
        if self._via == VIA_TEXT:
            bits = 5.0 * length + 2 * is_word
        elif is_word:
            bits = 5.0 * length - (digits > 0)
        elif self._via != VIA_SPELLING:
            bits = 5.0 * length - 8
        else:
            # An entry has many respellings, and more the longer they are.
            bits = 5.0 * min(length, 4) - 8 - digits + max(0.0, self._hit.odds)
        if length < _SHORTEST_GROUP:
            bits -= 2 * (self._end - self._start - length)  # a sign may come anywhere in it
        if self._hit.case_changes:
            return bits - 3 * self._hit.case_changes
        if self._is_among_both_cases():
            bits += min(length - digits, 4) + (self._hit.capitals == 0)
        return bits - (self._hit.capitals > 1)

    def _setting_bits(self) -> float:
        """Return how unlikely it is that a chance hit stands as this one does."""
        bits = self._side_bits(self._start - 1, self._left) + self._side_bits(
            self._end, self._right
        )
        length = self._left.length + self._right.length
        if self._hit.beyond_hex and self._left.beyond_hex + self._right.beyond_hex == 0:
            bits += length  # the rest is hex, so the word is no part of it
        return bits - 3 * (self._at(self._end) == ord("="))  # the padding of base64

    def _side_bits(self, beside: int, side: Stretch) -> float:
        code = self._at(beside)
        if is_digit(code):
            return 2
        if is_letter(code) or self._is_edge(beside, side):
            return 0
        # Between groups of one size, as in a licence key, a sign is to be expected.
        step = 1 if beside == self._end else -1
        if abs(self._group_edge(beside, step) - beside) == self._last + 1 - self._first:
            return 0
        stands_alone = self._last + 1 - self._first == self._end - self._start
        if stands_alone and _is_line_break(code) and self._right.length == 0:
            return 0 if self._at(self._end) == ord("=") else _BREAK_BITS
        # The alphabets that have signs among their characters have both cases.
        if stands_alone and self._hit.beyond_hex and not self._is_among_both_cases():
            return _BREAK_BITS
        return 6 if stands_alone and self._hit.length > 3 else 5

    def _is_among_both_cases(self) -> bool:
        return self._left.has_both_cases() or self._right.has_both_cases()

    def _bits_needed(self) -> float:
        """Return more for a hit between random characters, which could be anywhere among them."""
        length = self._left.length + self._hit.length + self._right.length
        if self._is_edge(self._start - 1, self._left) or self._is_edge(self._end, self._right):
            return min(_BITS_NEEDED, 3 * length)
        if length > _REACH + _REACH // 2:
            return _BITS_NEEDED + 18  # an image may have a million places
        return _BITS_NEEDED + min((length - 8) // 2, 9 if length < _REACH else 14)

    def _is_edge(self, beside: int, side: Stretch) -> bool:
        """Say whether the random part ends here: before nothing, words, or a prefix such as sk-."""
        if is_alphanumeric(self._at(beside)):
            return False
        return side.length <= 4 or (
            side.odds > 0 and side.beyond_hex > 0 and 3 * side.digits < side.length
        )


def _joins(code: int) -> bool:
    return code < 128 and code in b"+/-_.:%$\\"


def _is_line_break(code: int) -> bool:
    return code in (ord("\n"), ord("\r"))
