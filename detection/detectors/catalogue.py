"""The detectors that exist, and what one reports."""

from typing import NamedTuple

Span = tuple[int, int]


class Detector(NamedTuple):
    name: str
    category: str
    rank: str
    description: str


DETECTORS = {
    detector.name: detector
    for detector in (
        Detector("phone", "ads", "medium", "Phone number"),
        Detector("wechat", "ads", "medium", "WeChat id"),
        Detector("qq", "ads", "medium", "QQ id"),
        Detector("email", "ads", "medium", "E-mail address"),
        Detector("link", "ads", "medium", "Link"),
        Detector("repetition", "spam", "low", "Repeated filler"),
        Detector("mashing", "spam", "low", "Keyboard mashing"),
        Detector("duplicate", "spam", "medium", "Same text posted again and again"),
        Detector("id_number", "privacy", "low", "Chinese resident id number"),
        Detector("bank_card", "privacy", "low", "Bank card number"),
    )
}
PRIVACY_DETECTORS = tuple(name for name, each in DETECTORS.items() if each.category == "privacy")
# Those for personal data run only where they are asked for.
USUAL_DETECTORS = {name: each for name, each in DETECTORS.items() if name not in PRIVACY_DETECTORS}


class Finding(NamedTuple):
    detector: str
    start: int
    end: int

    @property
    def category(self) -> str:
        return DETECTORS[self.detector].category

    @property
    def rank(self) -> str:
        return DETECTORS[self.detector].rank

    @property
    def description(self) -> str:
        return DETECTORS[self.detector].description
