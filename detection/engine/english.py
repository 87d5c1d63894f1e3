"""Decides whether a respelling that matched an entry is a disguise or an innocent word."""

from typing import Any

import cython

from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.constants import (
        ALLOW,
        ANYWHERE,
        BLANKED,
        CROSSED,
        DISTINCT,
        E_DROPPED,
        GAP,
        KNOWN,
        LEET,
        LENGTH,
        LONGEST_SPELLING,
        MISTYPED,
        RESPELLED,
        SPACE_GAP,
        SWEARWORD,
        UNMISTAKABLE,
        VIA_SPELLING,
        VOWEL_ADDED,
        WORD_BREAK,
    )
    from detection.engine.found import Found
    from detection.engine.morphology import Word
    from detection.engine.names import NameCheck
    from detection.engine.primitives import extend
    from detection.engine.slips import SlipCheck
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, DIGIT, LETTER, MARK, SPACE, SPACED, UPPER


class EnglishVerifier:
    """Checks the reading that the scan put in `start`, `letters`, and the `gaps` before each."""

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._word = Word()
        self._names = NameCheck(text, self._word)
        self.slips = SlipCheck(text, self._word, self._names)
        self.tier = 0
        self.index: Any = None
        self.inside_words = False
        self.start = 0
        self.letters = zeros32(LONGEST_SPELLING + 8)
        self.gaps = zeros32(LONGEST_SPELLING + 8)

    def prepare(self, alphabet: object) -> None:
        self._word.alphabet = alphabet
        self._names.load()

    def check(self, end: int, depth: int, assumed: int, pattern: int, entry: int) -> None:
        self._end, self._depth, self._assumed, self._pattern = end, depth, assumed, pattern
        self._header = self.index.patterns[pattern]
        self._literal = self._is_literal()
        self._note_entry()
        if not self._is_plausible():
            return
        if assumed & BLANKED and self._word.alphabet.tier_of(self._word.use) != self.tier:
            return
        # The word may go on in leet (b1tch1ng), or end at the first sign (sh1t123).
        first, last = self._edge(self.start, -1, True), self._edge(end - 1, 1, True)
        if not self._is_hit(first, last):
            first, last = self._edge(self.start, -1, False), self._edge(end - 1, 1, False)
            if self._is_cut_short(first, last) or not self._is_hit(first, last):
                anywhere = self._header & ANYWHERE or self.inside_words
                if not (anywhere and self._literal and assumed == LEET):
                    return
                first, last = self.start, end - 1
        if not self._is_innocent(first, last):
            self._found.add(first, self._text.after(last), entry, VIA_SPELLING)

    def _note_entry(self) -> None:
        hashed = 0
        for at in range(self._header & LENGTH):
            hashed = extend(hashed, self.index.patterns[self._pattern + 1 + at] & CODE)
        self._word.entry_hash, self._word.entry_length = hashed, self._header & LENGTH
        self._word.use = self._word.alphabet.uses.get(hashed)
        self._word.roles = self._word.alphabet.roles.get(hashed)

    def _is_innocent(self, first: int, last: int) -> bool:
        """Say whether a word that fits the entry is a name, a foreign word or another's slip."""
        mistyped = self._assumed & MISTYPED != 0
        if mistyped and not self.slips.is_disguise(first, self.start, self._end, last + 1):
            return True
        if self._assumed & (LEET | BLANKED | CROSSED) or self._header & ALLOW:
            return False
        literal = self._literal and not self._assumed & (RESPELLED | VOWEL_ADDED)
        return self._names.is_innocent(first, last, literal, mistyped)

    def _is_literal(self) -> bool:
        """Say whether the reading has the entry's own letters, and not just their sound."""
        if self._depth != self._header & LENGTH:
            return False
        for at in range(self._depth):
            wanted = self.index.patterns[self._pattern + 1 + at] & CODE
            if self.letters[at] != wanted:
                y_to_ie = wanted == ord("y") and self._text.cells[self._end] & CODE == ord("e")
                return y_to_ie and at == self._depth - 1
        return True

    def _is_plausible(self) -> bool:
        assumed = self._assumed
        if self._header & ALLOW:
            # A respelled allow phrase would excuse the very disguises that we look for.
            if assumed & ~(CROSSED | E_DROPPED) or not self._literal:
                return False
        elif assumed & (CROSSED | BLANKED | MISTYPED) and not self._literal:
            return False
        acronym = self._end - self.start <= 3 and self._text.cells[self._end - 1] & UPPER != 0
        if acronym and assumed & (RESPELLED | VOWEL_ADDED) == RESPELLED:  # WXP is not wop
            return False
        if not self._literal and not self._sounds_alike():
            return False
        if assumed & CROSSED and not self._gaps_fit():
            return False
        if assumed & VOWEL_ADDED and (not self._lost_its_only_vowel() or self._is_variable()):
            return False
        return not assumed & (LEET | BLANKED) or not self._is_number_or_markup()

    def _sounds_alike(self) -> bool:
        two_letters = self._assumed & VOWEL_ADDED != 0 and self._end - self.start == 2  # fking
        if self._assumed & RESPELLED and self._end - self.start <= 3 and not two_letters:  # FCC
            return False
        first = self.index.patterns[self._pattern + 1] & CODE
        if self.letters[0] == ord("z") and first != ord("z"):  # Zucker
            return False
        ends_in_c = self._text.cells[self._end - 1] & CODE == ord("c")
        if ends_in_c and self._text.cells[self._end] & CODE == ord("h"):  # Koch
            return False
        for at in range(self.start, self._end):
            hard = self._text.cells[at - 1] & CODE in (ord("c"), ord("k"))
            soft = self._text.cells[at + 1] & CODE in (ord("e"), ord("i"), ord("y"))
            if self._text.cells[at] & CODE == ord("c") and soft and not hard:
                return False
        return True

    def _gaps_fit(self) -> bool:
        spaced = joined = False
        for at in range(1, self._depth):
            if self.index.patterns[self._pattern + 1 + at] & WORD_BREAK:
                spaced = joined = False
                continue
            spaced |= self.gaps[at] & SPACE_GAP != 0
            joined |= not self.gaps[at] & GAP
            # A word is broken up between all its letters or none.
            if joined and (spaced or self.gaps[at] & GAP or (self.gaps[at - 1] & GAP and at == 2)):
                return False
        return True

    def _lost_its_only_vowel(self) -> bool:
        vowels = 0
        for at in range(self._depth):
            vowels += self._word.alphabet.is_vowel(self.letters[at])
        # Two letters are enough only with more around them: fking.
        among_letters = (self._text.cells[self.start - 1] | self._text.cells[self._end]) & LETTER
        shortest = 2 if among_letters and self._word.roles & UNMISTAKABLE else 3
        return vowels == 1 and self._end - self.start >= shortest

    def _is_variable(self) -> bool:
        """Say whether code goes on after a word, as in cnt++, cnt[i] and cnt = 0."""
        at = self._end + (self._text.cells[self._end] & SPACE != 0)
        if at + 1 >= self._text.end:
            self._text.note_unfinished(self.start)
            return False
        sign, following = self._text.cells[at] & CODE, self._text.cells[at + 1]
        if sign == ord("["):
            return at == self._end and following & SPACED != 0
        if sign == ord("+"):
            return following & CODE in (ord("+"), ord("="))
        # =) and =D are faces.
        return sign == ord("=") and (following & (SPACE | DIGIT) != 0 or following & CODE == sign)

    def _is_number_or_markup(self) -> bool:
        letters = digits = blanks = 0
        hashed = 0
        for at in range(self.start, self._end):
            cell = self._text.cells[at]
            letters += cell & LETTER != 0
            digits += cell & DIGIT != 0
            blanks += cell in (ord("*"), ord("#"))
            if cell & LETTER:
                hashed = extend(hashed, cell & CODE)
        self._stars = blanks
        first = self._text.cells[self.start]
        last = self._text.cells[self._end - 1]
        if letters == 0 and digits > 0:
            return True
        if letters == 1 and digits >= 2:  # 45s, A55
            return last & LETTER != 0 or first & UPPER != 0
        if last in (ord("*"), ord("#")):  # **a**, and the footnote on as*
            starred = self._text.cells[self.start - 1] == last
            if starred or self._text.cells[self._end] == last:
                return True
            visible = letters + blanks == self._end - self.start and letters > 1
            return visible and blanks == 1 and self._word.alphabet.words.get(hashed) & KNOWN != 0
        if self._assumed & BLANKED and not blanks and self._depth < 4:  # t-t, c_m
            return True
        return not last & (SPACED | MARK) and last not in (ord("$"), ord("@"), ord("+"))

    def _edge(self, at: int, direction: int, through_leet: bool) -> int:
        """Return the last cell of the word in one direction."""
        for _ in range(LONGEST_SPELLING):
            beside = self._text.after(at) if direction > 0 else self._text.before(at)
            cell = self._text.cells[beside]
            if not cell & LETTER:
                if not (through_leet and self._letter_of(cell)):
                    break
                inner = self._text.cells[beside + direction] & LETTER
                if cell & CODE == ord("!") and not inner:
                    break
            at = beside
        return at

    def _letter_of(self, cell: int) -> int:
        if cell & LETTER:
            return cell & CODE
        return self._word.alphabet.usual[cell & CODE] if cell & CODE < 128 else 0

    def _is_cut_short(self, first: int, last: int) -> bool:
        """Say whether a digit beside the word is more leet, as in h3ll0, or part of a number."""
        if not self._assumed & (LEET | BLANKED):
            return False
        if self._text.cells[first - 1] & DIGIT:
            return True
        return self._text.cells[last + 1] & DIGIT != 0 and not (
            self._text.cells[last] & LETTER and self._text.cells[last + 2] & DIGIT
        )

    def _is_hit(self, first: int, last: int) -> bool:
        if self._text.cells[self._text.after(last)] & LETTER:
            return False
        e_dropped = self._assumed & E_DROPPED != 0
        stem_facts = self._word.stem_facts = self._spell_word(first, last)
        known = self._word.facts(0, self._word.length) & KNOWN != 0
        if known and not self._literal:
            return False
        if self._word.is_bare():
            return not e_dropped
        # Programmers drop vowels too: refcnt.
        if self._assumed & VOWEL_ADDED and (self._word.stem or self._end - self.start == 2):
            suffixed = self._word.length - self._word.rest > 1 and self._word.has_suffix()
            return (suffixed and self._word.stem == 0) or self._word.is_insult()
        phrase = self._assumed & CROSSED != 0
        listed = stem_facts & KNOWN != 0 or self._word.roles & SWEARWORD != 0
        if self._word.stem == 0 and (listed or phrase or not known):
            inflected = self._word.is_inflection(e_dropped)
            if inflected or phrase or self._header & ALLOW:
                return inflected
        elif phrase or self._header & ALLOW:
            return False
        if self._word.is_epithet():
            return True
        # A final -a stands for -er inside a compound only in a long entry: not in bonavita.
        short_er = self.letters[self._depth - 1] == ord("r") and self._text.cells[
            self._end - 1
        ] & CODE == ord("a")
        if short_er and self._header & LENGTH < 6:
            return False
        if known and not stem_facts & DISTINCT:
            return False
        if self._assumed & BLANKED and self._stars == 0:  # sc_troll
            return False
        brief = self._header & LENGTH < 4
        # Three letters that are also respelled are too little to go on.
        if brief and (self._assumed & (RESPELLED | BLANKED) or not self._literal):
            return False
        sure = self._literal and not self._assumed & (VOWEL_ADDED | E_DROPPED | MISTYPED)
        # No English word holds fukk, so it is as good as the entry itself.
        sure |= self._word.roles & UNMISTAKABLE != 0 and self._is_emphatic()
        lenient = sure and not known and stem_facts & DISTINCT != 0
        return self._word.is_derived(stem_facts, brief, lenient)

    def _is_emphatic(self) -> bool:
        """Say whether a sound spelling is as long as the entry, or ends the word."""
        if self._assumed & (MISTYPED | E_DROPPED):
            return False
        return self._depth >= self._header & LENGTH or self._word.rest == self._word.length

    def _spell_word(self, first: int, last: int) -> int:
        """Write out the word around the match, and return what is known of the entry itself."""
        hashed = 0
        from_letter = 0
        for at in range(self._header & LENGTH):
            cell = self.index.patterns[self._pattern + 1 + at]
            # Of a phrase, it is the last word that takes an ending.
            if cell & WORD_BREAK and self._assumed & CROSSED:
                hashed, from_letter = 0, at
            hashed = extend(hashed, cell & CODE)
        self._word.length = 0
        self._copy(first, self.start)
        self._word.stem = self._word.length
        for at in range(from_letter, self._depth - (self._assumed & E_DROPPED != 0)):
            self._word.letters[self._word.length] = self.letters[at]
            self._word.length += 1
        self._word.rest = self._word.length
        self._copy(self._end, last + 1)
        return self._word.alphabet.words.get(hashed)

    def _copy(self, start: int, stop: int) -> None:
        for at in range(start, stop):
            letter = self._letter_of(self._text.cells[at])
            if letter:
                self._word.letters[self._word.length] = letter
                self._word.length += 1
