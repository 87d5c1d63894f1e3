"""Says, in one pass over a text, which detectors could find anything in it.

A gate is a detector's prefilter: a simple regex that is said to open when it matches.
RE2 runs every gate at once as a single automaton, at a fraction of the cost of one of the
detectors' own patterns. A gate may open in vain, but must open for whatever its detector
finds.
"""

from enum import IntEnum

import re2

from detection.detectors.addresses import ADDRESS_GATE
from detection.detectors.mashing import MASHING_GATE
from detection.detectors.messengers import QQ_GATE, WECHAT_GATE
from detection.detectors.numerals import numerals_gate
from detection.detectors.phones import FEWEST_DIGITS
from detection.detectors.plain import ODD_CHARACTERS


class Gate(IntEnum):
    ODD_CHARACTER = 0
    PHONE = 1
    WECHAT = 2
    QQ = 3
    ADDRESS = 4
    MASHING = 5


_PATTERNS = {
    Gate.ODD_CHARACTER: f"(?-i:[{ODD_CHARACTERS}])",
    Gate.PHONE: numerals_gate(FEWEST_DIGITS),
    Gate.WECHAT: WECHAT_GATE,
    Gate.QQ: QQ_GATE,
    Gate.ADDRESS: ADDRESS_GATE,
    Gate.MASHING: MASHING_GATE,
}


def _compile() -> re2.Set:
    options = re2.Options()
    options.case_sensitive = False
    options.dot_nl = True
    options.never_capture = True
    options.max_mem = 32 << 20
    gates = re2.Set.SearchSet(options)
    for gate in Gate:
        gates.Add(_PATTERNS[gate])
    gates.Compile()
    return gates


_GATES = _compile()


def open_gates(text: str) -> list[int]:
    return _GATES.Match(text.encode(errors="replace")) or []
