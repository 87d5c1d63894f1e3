"""Decides whether characters that sound like an entry are a disguise or ordinary Chinese.

Costs are tenths of a nat: ten times the negative logarithm of how likely something is.
"""

from typing import Any

import cython

from detection.engine.arrays import zeros32

if not cython.compiled:
    from detection.engine.constants import (
        COMMON,
        ENTRY,
        GOES_ON,
        KNOWN,
        LENGTH,
        LONGEST_SOUND,
        PADDING,
        PATTERN,
        PATTERN_SHIFT,
        PINYIN,
        READING,
        SECOND,
        SOUND_CONTEXT,
        TONE,
        VIA_SOUND,
        WORD_COST,
    )
    from detection.engine.found import Found
    from detection.engine.primitives import extend
    from detection.engine.text import Text
    from lexicon.text.cells import CODE, HAN, LETTER

# What it costs to write one character for another.
_SAME_TONE = 0
_OTHER_TONE = 5
_NEAR = 15
_DIALECT = 20
_SECOND_READING = 15
_UNLIKE = 1000
# How unlikely the characters must be as Chinese, beyond those costs, by the entry's length.
_SINGLE_THRESHOLD = 80
_PAIR_THRESHOLD = 145
_LONGER_THRESHOLD = 80  # and half of what the entry itself would cost in their place
# When neither character of a pair is kept, and for each of the two that only comes near the sound.
_BOTH_SWAPPED = 10
_INEXACT_IN_PAIR = 35
# In a longer entry that has several characters swapped: for each after the first, and for each
# that only comes near the sound. Most accidents need these, and few disguises do.
_FURTHER_SWAP = 25
_INEXACT = 20
# The bounds on what a longer entry is taken to cost. The dictionary lacks most slang.
_LEAST_ENTRY_COST = 100
_MOST_ENTRY_COST_EACH = 77
# Characters that cost less than this each are ordinary Chinese, if they also cost less than the
# entry by the margin. The entry is then the respelling: 公粽号 for 公众号.
_ORDINARY_COST_EACH = 65
_ORDINARY_MARGIN = 20


class ChineseVerifier:
    """Checks a match. The scan puts its characters, or pinyin syllables, in `matched`."""

    def __init__(self, text: Text, found: Found) -> None:
        self._text = text
        self._found = found
        self.index: Any = None
        self.matched = zeros32(LONGEST_SOUND + 8)
        self._window = zeros32(LONGEST_SOUND + 2 * SOUND_CONTEXT)
        self._window_size = 0
        self._costs = zeros32(LONGEST_SOUND + 2 * SOUND_CONTEXT + 1)
        self._left_costs = zeros32(LONGEST_SOUND + 2 * SOUND_CONTEXT + 1)

    def prefetch(self, first: int) -> None:
        """Start loading the words around a match that will be checked soon."""
        start = max(0, first - SOUND_CONTEXT)
        self.index.readings.words.prefetch_pairs(self._text.cells, start, start + PADDING)

    def check_outputs(self, node: int, path: int, first: int, last: int, length: int) -> None:
        """Check each entry that ends at a node against the cells from `first` to `last`."""
        output = self.index.trie.first_output(node, path)
        while output:
            pattern = self.index.trie.outputs[output + PATTERN] >> PATTERN_SHIFT
            self._check(first, last, length, pattern, self.index.trie.outputs[output + ENTRY])
            output = self.index.trie.next_output(output, path)

    def _check(self, first: int, last: int, length: int, pattern: int, entry: int) -> None:
        if length != self.index.patterns[pattern] & LENGTH:
            return
        cost = kept = spelled = accented = inexact = 0
        for at in range(length):
            wanted = self.index.patterns[pattern + 1 + at] & CODE
            if self.matched[at] == wanted:
                kept += 1
            elif self.matched[at] & PINYIN:
                spelled += 1
                distance = self._distance(self.matched[at] & READING, self._syllables(wanted))
                if distance > (_NEAR if length > 2 else 0):
                    return
            else:
                swap = self._swap_cost(self.matched[at], wanted)
                accented += swap >= _DIALECT
                inexact += swap >= _NEAR
                cost += swap
        if kept == length or accented > 1 or cost >= _UNLIKE:
            return
        if spelled:
            is_hit = (length > 2 or kept + spelled == length) and self._is_pinyin(
                first, last, length, spelled
            )
        else:
            needed = cost + _threshold(length, kept, inexact)
            is_hit = self._is_disguise(first, last, length, pattern, needed)
        if is_hit:
            self._found.add(first, self._text.after(last), entry, VIA_SOUND)

    def _swap_cost(self, character: int, wanted: int) -> int:
        syllables = self._syllables(character)
        wanted_syllables = self._syllables(wanted)
        cost = self._distance(syllables & READING, wanted_syllables)
        if cost == 0:
            return _OTHER_TONE if (syllables ^ wanted_syllables) >> TONE & 7 else _SAME_TONE
        return min(cost, _SECOND_READING + self._distance(syllables >> SECOND, wanted_syllables))

    def _syllables(self, character: int) -> int:
        return self.index.readings.syllables[min(character, 0xFFFF)]

    def _distance(self, syllable: int, wanted_syllables: int) -> int:
        first = wanted_syllables & READING
        second = wanted_syllables >> SECOND
        if syllable in (first, second):
            return 0
        facts = self.index.readings.facts[syllable]
        from_first = facts ^ self.index.readings.facts[first]
        from_second = facts ^ self.index.readings.facts[second]
        if from_first >> TONE & READING == 0:
            return _NEAR
        alike = from_first & READING == 0 or from_second >> TONE & READING == 0
        return _DIALECT if alike else _UNLIKE

    def _is_disguise(self, first: int, last: int, length: int, pattern: int, needed: int) -> bool:
        """Say whether the matched characters add enough to the cost of the text to be a swap.

        Characters that make a word, or belong to the words on either side, add little to the
        cost of the passage; a swap leaves stray ones, which add much. They must add `needed`,
        and more for a longer entry, the more oddly that entry would itself read in their place.
        The tests run from the cheapest to the dearest.
        """
        least = needed + (_LEAST_ENTRY_COST // 2 if length > 2 else 0)
        if self._stray_cost(length) < least:
            return False
        start = self._fill_window(first, last, length)
        written = self._added_cost(start, start + length)
        if written < least or length <= 2:
            return written >= least
        for at in range(length):
            self._window[start + at] = self.index.patterns[pattern + 1 + at] & CODE
        meant = self._added_cost(start, start + length)
        if written < min(meant - _ORDINARY_MARGIN, _ORDINARY_COST_EACH * length):
            return False
        return written >= needed + min(meant, _MOST_ENTRY_COST_EACH * length) // 2

    def _stray_cost(self, length: int) -> int:
        """Return the most that the matched characters can add: their cost if they join no word."""
        cost = 0
        for at in range(length):
            cost += self.index.readings.character_costs[min(self.matched[at], 0xFFFF)]
        return cost

    def _fill_window(self, first: int, last: int, length: int) -> int:
        """Put the match and its Han neighbours in the window. Return where the match starts."""
        before = 0
        while before < SOUND_CONTEXT and self._text.cells[first - before - 1] & HAN:
            before += 1
        for at in range(before):
            self._window[at] = self._text.cells[first - before + at] & CODE
        for at in range(length):
            self._window[before + at] = self.matched[at]
        size = before + length
        while size < before + length + SOUND_CONTEXT and self._text.cells[last + 1] & HAN:
            last += 1
            self._window[size] = self._text.cells[last] & CODE
            size += 1
        self._window_size = size
        return before

    def _added_cost(self, start: int, stop: int) -> int:
        """Return what the window costs in its likeliest words, less what each side does alone."""
        # `_costs` run from each character to the end; `_left_costs` only as far as `start`.
        size = self._window_size
        self._costs[size] = self._left_costs[start] = 0
        for at in range(size - 1, -1, -1):
            single = self.index.readings.character_costs[min(self._window[at], 0xFFFF)]
            best = single + self._costs[at + 1]
            left_best = single + self._left_costs[at + 1]
            hashed = extend(0, self._window[at])
            for end in range(at + 2, size + 1):
                hashed = extend(hashed, self._window[end - 1])
                word = self.index.readings.words.get(hashed)
                if word & WORD_COST:
                    best = min(best, (word & WORD_COST) + self._costs[end])
                    if end <= start:
                        left_best = min(left_best, (word & WORD_COST) + self._left_costs[end])
                if not word & GOES_ON:
                    break
            self._costs[at] = best
            if at < start:
                self._left_costs[at] = left_best
        added = self._costs[0]
        return added - self._left_costs[0] - self._costs[stop]

    def _is_pinyin(self, first: int, last: int, length: int, syllables: int) -> bool:
        """Say whether the letters of the match are whole words, and not English ones."""
        if self._text.cells[last] & self._text.cells[self._text.after(last)] & LETTER:
            return False
        words = known = common = letters = 0
        hashed = 0
        at = first
        while at <= last:
            cell = self._text.cells[at]
            at = self._text.after(at)
            if cell & LETTER:
                letters += 1
                hashed = extend(hashed, cell & CODE)
                if not self._text.cells[at] & LETTER:
                    facts = self.index.alphabet.words.get(hashed)
                    words += 1
                    known += facts & KNOWN != 0
                    common += facts & COMMON != 0
                    hashed = 0
        if letters == 1 and length <= 2:
            return False
        if syllables == words and syllables < length:  # 傻bi: a syllable alone is no English word
            return True
        return common < words and (known < words or syllables == words > 1)


def _threshold(length: int, kept: int, inexact: int) -> int:
    if length == 1:
        return _UNLIKE if inexact else _SINGLE_THRESHOLD
    if length == 2:
        return _PAIR_THRESHOLD + (0 if kept else _BOTH_SWAPPED + inexact * _INEXACT_IN_PAIR)
    further = length - kept - 1
    return _LONGER_THRESHOLD + further * _FURTHER_SWAP + (inexact * _INEXACT if further else 0)
