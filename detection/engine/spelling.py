"""Finds respelled English: leet, blanked letters, sound spellings, slips, endings, compounds.

It tries the readings of the text against the trie, so an entry is stored once however it can be
spelled. EnglishVerifier decides which of the matches are hits.
"""

import cython

from detection.engine.arrays import zeros64

if not cython.compiled:
    from detection.engine.constants import (
        ALL_LETTERS,
        APOSTROPHE_GAP,
        BLANKED,
        CHILDREN,
        COMPOUND,
        CROSSED,
        E_DROPPED,
        ENTRY,
        FIRST_WORD_SHIFT,
        GAP,
        KNOWN,
        LAST_OUTPUT,
        LEET,
        LONGEST_SPELLING,
        MISTYPED,
        OUTPUT_SHIFT,
        PATTERN,
        PATTERN_SHIFT,
        RESPELLED,
        SENTENCE_GAP,
        SOUND_BITS,
        SPELLING_ROOT,
        STEMMED,
        VOWEL_ADDED,
        WIDEST_GAP,
    )
    from detection.engine.english import EnglishVerifier
    from detection.engine.found import Found
    from detection.engine.index import Index
    from detection.engine.primitives import extend, lowest_bit
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, DIGIT, FOREIGN, LETTER, MARK, REAL, SPACE, SPACED

# Readings tried from one position. Blanks multiply them, and this keeps the scan linear.
_MOST_STEPS = 1500
# Entries that one blanked word may hit, the likeliest first. In a long list, s*** fits hundreds.
_MOST_GUESSES = 8
_VOWELS = sum(1 << ord(vowel) - ord("a") for vowel in "aeiou")


class SpellingScan:
    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self._verifier = EnglishVerifier(text, found)
        self._prefixes = zeros64(LONGEST_SPELLING + 8)  # the hash of the letters up to each depth

    def attach(self, index: Index, inside_words: bool) -> None:
        self._index = self._verifier.index = index
        self._verifier.inside_words = inside_words
        if index is not None and index.blanks is not None:
            self._verifier.prepare(index.alphabet)

    def run(self) -> None:
        self._row_start = self._row_end = 0
        start = 1
        while start < self._text.end:
            bits = self._text.having(SPACED, start)
            at = start
            while bits:
                at = self._search_at(start + lowest_bit(bits))
                bits = bits >> at - start << at - start if at - start < 64 else 0
            start = max(at, start + 64)

    def _search_at(self, at: int) -> int:
        """Search from a digit or the start of a word, and return the cell after it."""
        self._ordinary_until = 0
        self._may_slip = False
        sign = at - 1
        while sign > at - WIDEST_GAP and self._text.cells[sign] in (ord("@"), ord("$")):
            self._search_from(sign)
            sign -= 1
        if self._text.cells[at] & LETTER:
            return self._search_word(at)
        self._search_from(at)
        return at + 1

    def _search_word(self, start: int) -> int:
        hashed = 0
        foreign = FOREIGN
        end = start
        while self._text.cells[end] & LETTER:
            hashed = extend(hashed, self._text.cells[end] & CODE)
            foreign &= self._text.cells[end]
            end += 1
        # Russian сок is not a way to spell an English word.
        if foreign and end - start > 1:
            return end
        facts = self._index.alphabet.words.get(hashed)
        ordinary = facts & KNOWN != 0
        if self._letters_for(end) and self._text.cells[end + 1] & SPACED:
            facts = 0  # the word goes on in leet
            ordinary &= not self._index.alphabet.usual[self._text.cells[end] & CODE]  # fold-up
        # Most words are ordinary and whole, and the literal scan has dealt with those.
        whole = facts & (KNOWN | STEMMED | COMPOUND) == KNOWN and end - start > 1
        if whole and not (
            self._letters_for(end) or self._index.may_start(hashed >> FIRST_WORD_SHIFT)
        ):
            return end
        self._ordinary_until = end if ordinary else 0
        unknown = self._may_slip = not facts & KNOWN and self._is_no_word(hashed, start, end)
        self._search_from(start)
        if facts & (KNOWN | COMPOUND) != KNOWN and end - start <= LONGEST_SPELLING:
            hashed = 0
            for at in range(start + 1, end):
                hashed = extend(hashed, self._text.cells[at - 1] & CODE)
                self._may_slip = unknown and at - start >= 3 and end - at > 3
                if self._may_slip:
                    self._may_slip = self._index.alphabet.roles.get(hashed) != 0  # bullshti
                self._search_from(at)
        return end

    def _is_no_word(self, hashed: int, start: int, end: int) -> bool:
        """Say whether letters that no dictionary has are enough, and rare enough, to be a slip."""
        if self._letters_for(end) and self._text.cells[end + 1] & SPACED:
            return True
        return end - start > 3 and not self._index.alphabet.uses.get(hashed)

    def _search_from(self, at: int) -> None:
        self._verifier.start = at
        self._steps = _MOST_STEPS
        self._guesses = 0
        self._read(at, SPELLING_ROOT, 0, 0)

    def _read(self, at: int, path: int, depth: int, assumed: int) -> None:
        """Try each reading of one cell, `depth` letters into an entry."""
        cell = self._text.cells[at]
        code = cell & CODE
        after = self._text.after(at)
        if cell & LETTER:
            if code > ord("z"):
                return
            self._take(code, after, path, depth, assumed)
            following = self._text.cells[after] & CODE
            joint = self._index.alphabet.sound_of_pair(code, following)
            if joint:
                self._verifier.letters[depth] = code
                self._verifier.letters[depth + 1] = following
                self._verifier.gaps[depth + 1] = 0
                self._visit(self._text.after(after), extend(path, joint), depth + 2, assumed)
            if cell & FOREIGN and self._index.alphabet.small_greek[code]:
                self._take(self._index.alphabet.small_greek[code], after, path, depth, assumed)
            if (
                depth
                and at >= self._ordinary_until
                and not assumed & (CROSSED | BLANKED | MISTYPED)
            ):
                self._respell(at, after, path, depth, assumed | RESPELLED)
            if self._may_slip and not assumed & ~LEET:
                self._slip(at, after, path, depth, assumed | MISTYPED)
        elif self._letters_for(at):
            letters = self._letters_for(at)
            if self._index.alphabet.usual[code] or code in (ord("+"), ord("("), ord("|")):
                self._take_each(letters, after, path, depth, assumed | LEET)
                if cell & DIGIT and depth and self._may_slip and not assumed:  # f0ck
                    self._replace(_VOWELS & ~letters, after, path, depth, LEET | MISTYPED)
            elif assumed & BLANKED:
                self._take_each(
                    letters & self._letters_for_blank(at, depth), after, path, depth, assumed
                )
            elif not assumed & MISTYPED:
                self._guess(at, after, path, depth, assumed | BLANKED)

    def _guess(self, at: int, after: int, path: int, depth: int, assumed: int) -> None:
        """Fill in a word's first blank, for the likeliest entries first."""
        tiers = self._index.blanks.tiers_after(self._prefixes[depth])
        while tiers and self._guesses < _MOST_GUESSES:
            self._verifier.tier = lowest_bit(tiers)
            letters = self._letters_for(at) & self._letters_for_blank(at, depth)
            self._take_each(letters, after, path, depth, assumed)
            tiers &= tiers - 1

    def _slip(self, at: int, after: int, path: int, depth: int, assumed: int) -> None:
        """Read a letter as swapped with the next, as wrong, as one too many, or as one of two."""
        code = self._text.cells[at] & CODE
        following = self._text.cells[after] & CODE
        prefix = self._prefixes[depth]
        fitting = self._index.blanks.letters_after(prefix) if depth else ALL_LETTERS
        previous = self._verifier.letters[depth - 1] if depth else 0
        may_swap = following != code and _bit(following) & fitting != 0
        if may_swap and self._index.blanks.letters_after(extend(prefix, following)) & _bit(code):
            self._verifier.slips.note(depth, False, False, False)
            self._verifier.letters[depth] = following
            self._verifier.gaps[depth + 1] = 0
            swapped = self._sounded(path, following, previous)
            self._take(code, self._text.after(after), swapped, depth + 1, assumed)
        if depth == 0:
            return
        vowel = _bit(code) & _VOWELS != 0
        alike = fitting & (_VOWELS if vowel else ~_VOWELS) & ~_bit(code)
        self._replace(alike, after, path, depth, assumed)
        if code == previous:
            return
        if not _bit(previous) & _VOWELS:
            if _bit(previous) & fitting:  # pusy
                self._verifier.slips.note(depth, False, False, True)
                self._take(previous, at, path, depth, assumed)
        elif vowel and _bit(following) & fitting:  # biatch
            self._verifier.slips.note(depth, True, False, False)
            self._read(after, path, depth, assumed)

    def _replace(self, letters: int, after: int, path: int, depth: int, assumed: int) -> None:
        if letters:
            beside = self._literal_letters(after)
            letters &= self._index.blanks.letters_before(self._prefixes[depth], beside)
            self._verifier.slips.note(depth, True, False, False)
            self._take_each(letters, after, path, depth, assumed)

    def _respell(self, at: int, after: int, path: int, depth: int, assumed: int) -> None:
        code = self._text.cells[at] & CODE
        self._take_each(self._letters_for(at), after, path, depth, assumed)
        if code == ord("a") and depth >= 3:  # -a for -er
            self._verifier.letters[depth] = ord("e")
            self._verifier.gaps[depth + 1] = 0
            self._take(ord("r"), after, extend(path, ord("e")), depth + 1, assumed)
        vowel = self._index.alphabet.vowel_of_pair(code, self._text.cells[after] & CODE)
        if vowel:
            self._take(vowel, self._text.after(after), path, depth, assumed)
        if depth <= 2 and not assumed & VOWEL_ADDED and self._lacks_vowel(code, depth):
            self._take_each(_VOWELS, at, path, depth, assumed | VOWEL_ADDED)

    def _lacks_vowel(self, code: int, depth: int) -> bool:
        return not (
            self._index.alphabet.is_vowel(code)
            or self._index.alphabet.is_vowel(self._verifier.letters[0])
            or self._index.alphabet.is_vowel(self._verifier.letters[depth - 1])
        )

    def _letters_for(self, at: int) -> int:
        code = self._text.cells[at] & CODE
        return self._index.alphabet.stands_for[code] if code < 128 else 0

    def _letters_for_blank(self, at: int, depth: int) -> int:
        """Return the letters that a blank may be, given the blanks and the letter after it."""
        if not self._row_start <= at < self._row_end:
            self._read_row(at)
        prefix, tier, blanks = self._prefixes[depth], self._verifier.tier, self._row_end - at
        if self._row_ends_word:
            return self._index.blanks.letters_for_end(prefix, tier, blanks, self._beside)
        return self._index.blanks.letters_for(prefix, tier, blanks, self._beside, self._next_word)

    def _read_row(self, at: int) -> None:
        """Note what follows a row of blanks. Each entry that is tried needs it for each blank."""
        end = at + 1
        while self._text.cells[end] == self._text.cells[at] and end - at <= LONGEST_SPELLING:
            end += 1
        # A row that was cut short looks different from its next blank.
        self._row_start = at if end - at <= LONGEST_SPELLING else end
        self._row_end = end
        self._beside = ALL_LETTERS if self._text.cells[end] & MARK else self._literal_letters(end)
        beyond = self._beyond_gap(end - 1) or self._beyond_gap(end)
        self._next_word = self._literal_letters(beyond) if beyond else 0
        self._row_ends_word = self._text.cells[end] & LETTER != 0 and (
            self._text.cells[end + 1] & SPACE != 0 or end + 1 == self._text.end
        )

    def _literal_letters(self, at: int) -> int:
        """Return the letters of an entry that a cell may be without respelling."""
        cell = self._text.cells[at]
        code = cell & CODE
        if not cell & LETTER:
            letters = self._letters_for(at)
        elif code > ord("z"):
            return 0
        else:
            letters = 1 << code - ord("a")
            if cell & FOREIGN and self._index.alphabet.small_greek[code]:
                letters |= 1 << self._index.alphabet.small_greek[code] - ord("a")
        if letters & 1 << ord("i") - ord("a"):  # pussies
            letters |= 1 << ord("y") - ord("a")
        return letters

    def _take_each(self, letters: int, after: int, path: int, depth: int, assumed: int) -> None:
        if letters and depth and not assumed & BLANKED:
            children = self._index.trie.node(path) & CHILDREN
            letters &= self._index.alphabet.letters_into(
                children, self._verifier.letters[depth - 1]
            )
        while letters:
            self._take(ord("a") + lowest_bit(letters), after, path, depth, assumed)
            letters &= letters - 1

    def _take(self, letter: int, after: int, path: int, depth: int, assumed: int) -> None:
        previous = self._verifier.letters[depth - 1] if depth else 0
        path = self._sounded(path, letter, previous)
        self._verifier.letters[depth] = letter
        self._visit(after, path, depth + 1, assumed)
        if self._text.cells[after] & CODE == letter and after >= self._ordinary_until:
            end = after
            while self._text.cells[end] & CODE == letter and end - after < LONGEST_SPELLING:
                end += 1
            if end - after >= 2:
                self._visit(end, path, depth + 1, assumed)
            elif not self._index.alphabet.is_vowel(letter):
                if not assumed & MISTYPED:
                    self._visit(end, path, depth + 1, assumed | RESPELLED)
            elif self._may_slip and not assumed & ~LEET:  # fuuck
                self._verifier.slips.note(depth, False, True, False)
                self._visit(end, path, depth + 1, assumed | MISTYPED)

    def _sounded(self, path: int, letter: int, previous: int) -> int:
        sounds = self._index.alphabet.sounds_of(letter, previous)
        while sounds:
            path = extend(path, sounds & 0xFF)
            sounds >>= SOUND_BITS
        return path

    def _visit(self, at: int, path: int, depth: int, assumed: int) -> None:
        self._steps -= 1
        if self._steps < 0 or depth > LONGEST_SPELLING or self._guesses >= _MOST_GUESSES:
            return
        node = self._index.trie.node(path)
        if node == 0:
            return
        # A step takes one letter or two.
        for known in range(max(depth - 2, 0), depth):
            self._prefixes[known + 1] = extend(self._prefixes[known], self._verifier.letters[known])
        if node >> OUTPUT_SHIFT & LAST_OUTPUT:
            self._report(node, path, at, depth, assumed)
        if self._text.cells[at] & CODE == ord("i") and depth >= 2:  # raping
            self._verifier.letters[depth] = ord("e")
            self._verifier.gaps[depth] = 0
            longer = extend(path, ord("e"))
            self._report(self._index.trie.node(longer), longer, at, depth + 1, assumed | E_DROPPED)
        # A k that follows a c stays on the same node, so even a leaf may go on.
        if node & CHILDREN or self._verifier.letters[depth - 1] in (ord("c"), ord("k")):
            self._verifier.gaps[depth] = 0
            self._read(at, path, depth, assumed)
            if not (self._text.cells[at] & REAL or assumed & (RESPELLED | MISTYPED)):
                self._skip_gap(at, path, depth, assumed)

    def _may_break(self, depth: int) -> bool:
        """Say whether the letters so far all stand apart, or begin with a phrase's first word."""
        joined = False
        for at in range(depth):
            if self._index.may_start(self._prefixes[at + 1] >> FIRST_WORD_SHIFT):
                return True
            joined |= at > 0 and not self._verifier.gaps[at] & GAP
        return not joined

    def _skip_gap(self, at: int, path: int, depth: int, assumed: int) -> None:
        beyond = self._beyond_gap(at)
        if beyond == 0:
            return
        fitting = self._literal_letters(beyond) & self._index.blanks.letters_after(
            self._prefixes[depth]
        )
        if fitting and self._may_break(depth):
            gap = self._text.gap(at - 1, beyond)
            if not gap & (APOSTROPHE_GAP | SENTENCE_GAP):
                self._verifier.gaps[depth] = gap
                self._read(beyond, path, depth, assumed | CROSSED)

    def _beyond_gap(self, at: int) -> int:
        """Return the cell after the noise that starts at `at`, or 0 if the gap is too wide."""
        for beyond in range(at + 1, min(at + WIDEST_GAP + 1, self._text.end)):
            cell = self._text.cells[beyond]
            if cell & REAL or cell in (ord("@"), ord("$")):
                return beyond
        return 0

    def _report(self, node: int, path: int, end: int, depth: int, assumed: int) -> None:
        earlier = self._found.count
        output = self._index.trie.first_output(node, path)
        while output:
            pattern = self._index.trie.outputs[output + PATTERN] >> PATTERN_SHIFT
            entry = self._index.trie.outputs[output + ENTRY]
            self._verifier.check(end, depth, assumed, pattern, entry)
            output = self._index.trie.next_output(output, path)
        if assumed & BLANKED and self._found.count > earlier:
            self._guesses += 1


def _bit(code: int) -> int:
    """Return the set that holds this letter, or the empty set for another character."""
    return 1 << code - ord("a") if ord("a") <= code <= ord("z") else 0
