"""One pass over a text that says which detectors could find anything in it.

RE2 runs every gate at once as a single automaton, at a fraction of the cost of one of the
detectors' own patterns. A gate may open in vain, but must open for whatever its detector
finds.
"""

from enum import IntEnum

import re2

from detection.detectors.addresses import ADDRESS_GATE
from detection.detectors.mashing import MASHING_GATE
from detection.detectors.messengers import QQ_GATE, WECHAT_GATE
from detection.detectors.numerals import HAN_NUMERALS, NUMERAL_WORDS
from detection.detectors.phones import FEWEST_DIGITS
from detection.detectors.plain import ODD_CHARACTERS


class Gate(IntEnum):
    ODD_CHARACTER = 0
    PHONE = 1
    WECHAT = 2
    QQ = 3
    ADDRESS = 4
    MASHING = 5


def _numerals(count: int) -> str:
    numeral = rf"(?:[0-9{HAN_NUMERALS}][oli]{{0,4}}|{NUMERAL_WORDS})"
    return rf"{numeral}(?:[^0-9a-z\x{{4e00}}-\x{{9fff}}]{{0,3}}{numeral}){{{count - 1}}}"


# Nothing is counted between a name and its id: counting multiplies the automaton's states.
_PATTERNS = {
    Gate.ODD_CHARACTER: f"(?-i:[{ODD_CHARACTERS}])",
    Gate.PHONE: _numerals(FEWEST_DIGITS - 2),
    Gate.WECHAT: rf"(?:{WECHAT_GATE})[^，。]*(?:[a-z0-9].?[a-z0-9]|{_numerals(3)})|[微薇威信vx]，",
    Gate.QQ: rf"(?:{QQ_GATE}).*{_numerals(3)}",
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
