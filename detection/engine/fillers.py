"""Recognises what is put inside a word and is not noise, since it holds letters or digits."""

import cython

if not cython.compiled:
    from detection.engine.constants import LONGEST_FILLER, PICTURE, STRAY
    from detection.engine.text import Text
    from lexicon.text.cells import (
        CLAUSE,
        CODE,
        DIGIT,
        ENCLOSED,
        FOREIGN,
        HAN,
        INVISIBLE,
        LETTER,
        MARK,
        REAL,
        SPACE,
        SPACED,
        UNSPACED,
    )

_MOST_STRAY_DIGITS = 3
_MOST_LETTERS_IN_A_FACE = 5
_LONGEST_HAN_STICKER = 4


class Fillers:
    """After `beyond`, `kind` says whether the filler was a PICTURE or STRAY."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self.kind = 0
        self.takes_strays = False

    def beyond(self, left: int) -> int:
        """Return the real cell after a filler that follows the real cell `left`, or 0."""
        self.kind = PICTURE
        limit = min(left + LONGEST_FILLER + 2, self._text.end)
        right = 0 if self._text.cells[left + 1] & REAL else self._beyond_brackets(left, limit)
        if self._text.cells[right] & HAN or not self._text.cells[left] & HAN:
            return right
        return self._beyond_letters(left, limit) or right

    def is_unfinished(self, left: int) -> bool:
        """Say whether the text may end inside a filler that follows the real cell `left`."""
        end = self._text.end
        if left + LONGEST_FILLER + 2 <= end:
            return False
        if self._text.cells[left] & HAN and self._letters_end(left, end) == end:
            return True
        at = self._text.after(left)
        while at < end and not self._text.cells[at] & REAL:
            closing = self._closing(at, end)
            if closing:
                at = closing
            elif self._may_close(at):
                return True
            elif self._text.cells[at] & CLAUSE or self._text.cells[left] & SPACED:
                return False
            at += 1
        return at == end

    def _may_close(self, opening: int) -> bool:
        """Say whether the rest of the text may be the start of a sticker code or a face."""
        code = self._text.cells[opening] & CODE
        reals = han = signs = 0
        for at in range(opening + 1, self._text.end):
            cell = self._text.cells[at]
            reals += cell & REAL != 0
            han += cell & HAN != 0
            signs += not cell & REAL and cell != ord("_")
        if code == ord("("):
            return reals <= _MOST_LETTERS_IN_A_FACE
        if code == ord("["):
            return signs == 0 and han <= _LONGEST_HAN_STICKER
        return code == ord(":") and signs + han == 0

    def _letters_end(self, left: int, limit: int) -> int:
        """Return the next Han cell or `limit`, and count the real cells before it in `_reals`.

        Return 0 if a pause or too many letters come first.
        """
        self._reals = 0
        right = left + 1
        while right < limit and not self._text.cells[right] & HAN:
            cell = self._text.cells[right]
            self._reals += cell & REAL != 0
            pause = cell & CLAUSE and cell & CODE not in (ord("."), ord(":"), ord(";"))
            if pause or self._reals > _MOST_LETTERS_IN_A_FACE:
                return 0
            right += 1
        return right

    def _beyond_letters(self, left: int, limit: int) -> int:
        """Return the next Han cell, if all that comes before it is a face or a stray letter."""
        right = self._letters_end(left, limit)
        reals = self._reals
        if right in (0, limit) or reals == 0:
            return 0
        size = right - left - 1
        if (size > reals or self._text.has_enclosed) and self._is_face(left + 1, right):
            return right
        if size > 1 and reals <= 3 and self._is_lettered_face(left, right):
            return right
        if not (self.takes_strays and self._is_stray(left + 1, right)):
            return 0
        self.kind = STRAY
        return right

    def _beyond_brackets(self, left: int, limit: int) -> int:
        """Pass sticker codes and bracketed faces. Only an unspaced script has noise around them."""
        passed = False
        at = self._text.after(left)
        while at < limit and not self._text.cells[at] & REAL:
            closing = self._closing(at, limit)
            if closing:
                passed, at = True, closing
            elif self._text.cells[at] & CLAUSE or self._text.cells[left] & SPACED:
                return 0
            at += 1
        return at if passed and at < limit else 0

    def _closing(self, opening: int, limit: int) -> int:
        """Return the last cell of the sticker code or bracketed face that opens here, or 0."""
        code = self._text.cells[opening] & CODE
        if code == ord("["):
            code = ord("]")
        elif code == ord("("):
            code = ord(")")
        elif code != ord(":"):
            return 0
        at = opening + 1
        while at < limit and self._text.cells[at] & CODE != code:
            at += 1
        if at == limit:
            return 0
        if code == ord(")"):
            return at if self._is_face(opening, at) else 0
        return at if self._is_name(opening + 1, at, code == ord("]")) else 0

    def _is_name(self, start: int, stop: int, may_be_han: bool) -> bool:
        """Say whether the cells can name a sticker: [微笑], [doge], [666] or :sweat_smile:."""
        han = letters = 0
        for at in range(start, stop):
            cell = self._text.cells[at]
            if not cell & REAL and cell != ord("_"):
                return False
            han += cell & HAN != 0
            letters += cell & LETTER != 0
        if han:
            return may_be_han and han <= _LONGEST_HAN_STICKER
        return letters >= 2 or (may_be_han and stop - start >= 3)

    def _is_face(self, start: int, stop: int) -> bool:
        """Say whether the cells hold letters that all stand alone, and a sign to draw with."""
        drawn = bracketed = False
        reals = 0
        for at in range(start, stop):
            last, cell = self._text.cells[at - 1], self._text.cells[at]
            if cell & (ENCLOSED | LETTER) == ENCLOSED | LETTER:
                drawn = True
                reals += 1
            elif cell & REAL:
                # Greek, Cyrillic and kana are eyes and mouths, and may touch: (TωT), (ノДヽ).
                if _is_ascii(cell) and _is_ascii(last):
                    return False
                code = cell & CODE  # ヽ and ノ are hands
                is_hand = code == ord("ゝ") or (code == ord("の") and last == ord(")"))
                if cell & UNSPACED and not (bracketed or is_hand):
                    return False
                reals += 1
            else:
                drawn |= _draws(cell)
                bracketed = cell == ord("(") or (bracketed and cell != ord(")"))
        return drawn and 0 < reals <= _MOST_LETTERS_IN_A_FACE

    def _is_lettered_face(self, left: int, right: int) -> bool:
        """Recognise faces with no such sign: QAQ, T.T, o.O, (TωT), orz, XD, :D and :-P."""
        first, last = self._text.next_real(left), self._text.previous_real(right)
        one, other = self._text.cells[first] & CODE, self._text.cells[last] & CODE
        middle = self._text.cells[first + 1]
        if last == first + 2 and one == other:
            if one in (ord("q"), ord("t"), ord("o"), ord("u"), ord("x")):
                return not middle & DIGIT and middle & CODE != one
            return one == ord("0") and not middle & DIGIT
        if last == first + 2:
            return one == ord("o") and middle & CODE in (ord("r"), ord("t")) and other == ord("z")
        if last == first + 1:
            return one == ord("x") and other == ord("d")
        eyes = first - 2 if self._text.cells[first - 1] == ord("-") else first - 1
        return (
            last == first
            and one in (ord("d"), ord("p"))
            and self._text.cells[eyes] & CODE in (ord(":"), ord(";"))
        )

    def _is_stray(self, start: int, stop: int) -> bool:
        """Say whether the cells hold one letter or a short number, and otherwise plain noise."""
        letters = digits = 0
        for at in range(start, stop):
            cell = self._text.cells[at]
            if cell & CLAUSE or cell == ord("%") or cell & REAL & ~SPACED:
                return False
            letters += cell & LETTER != 0
            digits += cell & DIGIT != 0
        return letters + digits == 1 or (letters == 0 and 0 < digits <= _MOST_STRAY_DIGITS)


def _is_ascii(cell: int) -> bool:
    return cell & SPACED != 0 and cell & CODE < 128 and not cell & FOREIGN


def _draws(cell: int) -> bool:
    """Say whether a sign is more usual in a drawn face than around a letter in a sentence."""
    if cell & (SPACE | CLAUSE | MARK) or cell == INVISIBLE:
        return False
    if cell < 128:
        return cell in (ord("^"), ord("_"), ord("="), ord(">"), ord("<"), ord("`"), ord("@"))
    quotes = ord("‘") <= cell <= ord("”") or 0x3008 <= cell <= ord("〛")
    return not quotes and cell not in (ord("…"), ord("—"), ord("℃"), ord("¥"), ord("×"))
