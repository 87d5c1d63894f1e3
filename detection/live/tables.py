"""Loads the tables that would otherwise be loaded by the first text that needs them."""

from detection.engine.languages import shared_languages
from detection.engine.letter_tables import letter_costs
from detection.engine.readings import shared_readings
from lexicon.text import is_common_word


def load_scan_tables() -> None:
    """Call it before serving. With no cached copy it takes seconds, which no request should."""
    shared_languages()
    shared_readings()
    letter_costs()
    is_common_word("")
