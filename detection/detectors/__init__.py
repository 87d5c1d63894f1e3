"""Detectors find what no word list can: contact details, links, spam and personal data.

Spans are half-open code-point offsets into the original text. Time is linear in the
text's length, and a clean text pays only for the cheap checks in `gates.py` and
`repetition.py`. Nothing here imports Django.
"""

from detection.detectors.catalogue import (
    DETECTORS,
    PRIVACY_DETECTORS,
    USUAL_DETECTORS,
    Detector,
    Finding,
)
from detection.detectors.duplicates import DuplicatePosts
from detection.detectors.hosts import clean_domain
from detection.detectors.running import Detectors

__all__ = [
    "DETECTORS",
    "PRIVACY_DETECTORS",
    "USUAL_DETECTORS",
    "Detector",
    "Detectors",
    "DuplicatePosts",
    "Finding",
    "clean_domain",
]
