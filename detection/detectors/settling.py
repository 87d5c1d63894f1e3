"""Says how much of a text that may go on has its final findings.

A contact can be written in so many ways that this looks for the last place which none can cross.
"""

import re

from detection.detectors.addresses import ADDRESS_GATE
from detection.detectors.catalogue import DETECTORS, PRIVACY_DETECTORS
from detection.detectors.messengers import QQ_GATE, WECHAT_GATE
from detection.detectors.plain import PlainText
from detection.engine.settling import MOST_HELD

# These judge a share of the whole post, of which a beginning says nothing.
WHOLE_POST_DETECTORS = ("repetition", "mashing")

_CONTACT_DETECTORS = frozenset(name for name, each in DETECTORS.items() if each.category == "ads")
_HAN = re.compile(r"[\u4e00-\u9fff]")
# The characters that a contact can hold: those in the gates, an invitation's, those that spell an
# at-sign, and the first of a unit that has two.
_HAN_OF_CONTACTS = "".join(
    {
        *_HAN.findall(WECHAT_GATE + QQ_GATE + ADDRESS_GATE),
        *"加家伽茄佳咖珈十私进他她下个艾特爱圈美公字毫",
    }
)
# The words that a contact can hold beside a space, alone or run together.
_WORD_OF_CONTACTS = (
    "(?:dot|dian|at|com|co|om|cn|https?|hxxps?|ftp|add|we|wei|chat|xin|[vwxq]|id|is|me|no|number"
    "|group|zero|one|two|three|four|five|six|seven|eight|nine|oh|ling|yi|yao|er|san|si|wu|liu|qi|ba"
    "|jiu)+(?![a-z])"
)
_OTHER_WORD = rf"(?!{_WORD_OF_CONTACTS})[a-z]{{2,}}+"
# The check on an id reads two words past it, so the second word must be followed by more.
_BARRIER = re.compile(
    rf"(?![{_HAN_OF_CONTACTS}]){_HAN.pattern}"
    rf"|(?<![a-z0-9]){_OTHER_WORD}[,.;:!?]?\s++(?={_OTHER_WORD}[^a-z0-9][\s\S])"
)
# After a scheme, a host may be in any script.
_IN_HOST = re.compile(r"// ?(?:\S{1,64}@)?[\w.]{1,84}\Z")
_LONGEST_HOST = 152
_DIGITS_AT_END = re.compile(r"(?<![0-9])[0-9][0-9 -]*+x?[._ -]?\Z")


def detectors_settled(names: frozenset[str], text: str) -> int:
    """Return the length of the text's start whose findings are the same whatever text follows."""
    seeks_contacts = not names.isdisjoint(_CONTACT_DETECTORS)
    if not seeks_contacts and names.isdisjoint(PRIVACY_DETECTORS):
        return len(text)
    offset = max(0, len(text) - MOST_HELD)
    plain = PlainText(text[offset:])
    # No barrier lies inside a row of digits.
    settled = _last_barrier(plain.text) if seeks_contacts else _before_digits(plain.text)
    return offset + plain.original_span(settled, settled)[0]


def _last_barrier(text: str) -> int:
    for end in reversed([barrier.end() for barrier in _BARRIER.finditer(text)]):
        if not _IN_HOST.search(text, max(0, end - _LONGEST_HOST), end):
            return end
    return 0


def _before_digits(text: str) -> int:
    digits = _DIGITS_AT_END.search(text)
    return digits.start() if digits else len(text)
