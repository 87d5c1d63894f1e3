"""Builds the character and dictionary tables now, so that no first request waits for them."""

from detection.engine import COMPILED, Matcher
from detection.engine.letter_tables import letter_costs
from detection.engine.sound_tables import sound_hashes
from lexicon.risk.frequencies import frequencies
from lexicon.text import is_common_word

Matcher(["tables", "预先生成"], homophones=True)
letter_costs()
sound_hashes()
is_common_word("")
frequencies()
print(f"The engine is {'compiled' if COMPILED else 'interpreted'}, and its tables are ready.")
