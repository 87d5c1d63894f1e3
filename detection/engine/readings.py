"""Looks up how Han characters are read, and how natural a run of them is as Chinese."""

import functools

import cython

from detection.engine.sound_tables import sound_tables

if not cython.compiled:
    from detection.engine.constants import READING, SECOND
    from detection.engine.dictionary import Dictionary
    from lexicon.text.cells import CODE


class Readings:
    def __init__(self) -> None:
        self.sounds, self.syllables, self.facts, self.pinyin, self.character_costs, words = (
            sound_tables()
        )
        self.words = Dictionary(words)

    def sounds_of(self, cell: int) -> int:
        return self.sounds[min(cell & CODE, 0xFFFF)]

    def initial_of(self, cell: int) -> int:
        return self.facts[self.syllables[min(cell & CODE, 0xFFFF)] & READING] >> SECOND


@functools.cache
def shared_readings() -> Readings:
    return Readings()
