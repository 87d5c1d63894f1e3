from typing import NamedTuple

from detection.engine.features import HitLabel


class Example(NamedTuple):
    """A labelled text, as the parent process sends it to the child."""

    text: str
    hits: list[HitLabel]
    # What the words and detectors alone do with it.
    action: str
    # The entries and detectors whose hits call for review.
    alarm_words: list[str]
    harmful: bool
    # How many texts of real traffic it stands for.
    weight: float
    # Whether it is from a file or a spot check, and so was not chosen for its verdict.
    is_random: bool
    # Near copies share this number.
    group: int
    checksum: int
