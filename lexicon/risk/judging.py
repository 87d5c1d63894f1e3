"""Decides which entries are risky, and adds up what a whole list would hit."""

from typing import NamedTuple

from lexicon.warnings import word_warning


class Risk(NamedTuple):
    """Why an entry would hit innocent texts. A greater risk sorts after a smaller one."""

    share: float
    """The estimated share of everyday texts that the entry would hit, from 0 to 1."""
    reason: str


def assess(
    text: str, kind: str = "block", match: str = "auto", homophones: bool | None = None
) -> Risk | None:
    """Return the risk of a valid entry, or None if it is safe to list."""
    reason = word_warning(text, kind, match)
    return Risk(0.1 / len(text) ** 2, reason) if reason else None


class Estimate:
    """The share of everyday texts that a list would hit, added up entry by entry."""

    def __init__(self) -> None:
        self.share = 0.0
        self.share_without_risky = 0.0

    def add(
        self, text: str, kind: str = "block", match: str = "auto", homophones: bool | None = None
    ) -> Risk | None:
        """Count an entry, and return what `assess` does."""
        risk = assess(text, kind, match, homophones)
        if risk:
            self.share += (1 - self.share) * risk.share
        return risk


def percent(share: float) -> str:
    """Write an estimated share with no more digits than it deserves: 35%, 1.2%, <0.1%."""
    if share < 0.001:
        return "<0.1%"
    return f"{share:.1%}" if share < 0.095 else f"{share:.0%}"
