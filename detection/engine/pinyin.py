"""Reads Latin words as pinyin, alone or among characters, for the scan by sound."""

import cython

if not cython.compiled:
    from detection.engine.chinese import ChineseVerifier
    from detection.engine.constants import (
        CHILDREN,
        LATIN,
        LONGEST_SOUND,
        LONGEST_SYLLABLE,
        PINYIN,
        READING,
        SOUND_ROOT,
    )
    from detection.engine.primitives import extend
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, LETTER

# How many characters of an entry may come before its first pinyin. Less than PADDING.
_LONGEST_LEAD = 7
_LETTERS_TRIED = 12


class PinyinScan:
    """Works in SoundScan's buffers, and with the index that its verifier has."""

    def __init__(
        self, text: Text, verifier: ChineseVerifier, sounds: list[int], places: list[int]
    ) -> None:
        self._text = text
        self._verifier = verifier
        self._sounds = sounds
        self._places = places

    def try_at(self, at: int) -> None:
        """If a word starts at this letter, walk from it and from the characters before it."""
        if self._text.cells[self._text.before(self._places[at])] & LETTER:
            return
        if not self._may_be_pinyin(at):
            return
        self._walk_mixed(at, at, SOUND_ROOT, 0)
        start = at - 1
        while start >= at - _LONGEST_LEAD and self._sounds[start] not in (0, LATIN):
            self._walk_mixed(start, start, SOUND_ROOT, 0)
            start -= 1

    def _walk_mixed(self, start: int, at: int, path: int, depth: int) -> None:
        if depth:
            node = self._verifier.index.trie.node(path)
            self._verifier.check_outputs(
                node, path, self._places[start], self._places[at - 1], depth
            )
            if not node & CHILDREN or depth >= LONGEST_SOUND:
                return
        if self._sounds[at] not in (0, LATIN):
            self._verifier.matched[depth] = self._text.cells[self._places[at]] & CODE
            self._walk_mixed(start, at + 1, extend(path, self._sounds[at] & READING), depth + 1)
            return
        spelled = self._spell(0, at)
        while spelled:
            syllable = self._verifier.index.readings.pinyin[spelled]
            if syllable:
                self._verifier.matched[depth] = syllable | PINYIN
                sound = self._verifier.index.readings.facts[syllable] & READING
                self._walk_mixed(start, at + 1, extend(path, sound), depth + 1)
            spelled = self._spell(spelled, at + 1) if self._is_joined(at) else 0
            at += 1

    def _may_be_pinyin(self, at: int) -> bool:
        """Say whether a word is made of syllables, as far as its first letters show."""
        cuts = 1  # a bit for each letter at which a syllable may start
        for letter in range(_LETTERS_TRIED):
            if cuts >> letter & 1:
                spelled = 0
                for last in range(at + letter, at + letter + LONGEST_SYLLABLE):
                    spelled = self._spell(spelled, last)
                    if spelled == 0:
                        break
                    if self._verifier.index.readings.pinyin[spelled]:
                        cuts |= 2 << last - at
                    if not self._is_joined(last):
                        if self._verifier.index.readings.pinyin[spelled]:
                            return True
                        break
        return cuts >> _LETTERS_TRIED != 0

    def _spell(self, spelled: int, at: int) -> int:
        """Return where the letter at `at` leads in the trie of syllables, or 0."""
        if self._sounds[at] != LATIN:
            return 0
        letter = self._text.cells[self._places[at]] & CODE
        return self._verifier.index.readings.pinyin[spelled + 1 + letter - ord("a")]

    def _is_joined(self, at: int) -> bool:
        """Say whether another letter follows this one with nothing between."""
        following = self._text.after(self._places[at])
        return self._sounds[at + 1] == LATIN and self._places[at + 1] == following
