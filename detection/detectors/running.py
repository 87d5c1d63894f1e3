"""Runs a policy's detectors over a text."""

from collections.abc import Iterable, Iterator

from detection.detectors.addresses import find_addresses
from detection.detectors.catalogue import DETECTORS, PRIVACY_DETECTORS, USUAL_DETECTORS, Finding
from detection.detectors.gates import Gate, open_gates
from detection.detectors.hosts import clean_domain, is_allowed
from detection.detectors.mashing import find_mashing
from detection.detectors.messengers import find_qq_ids, find_wechat_ids
from detection.detectors.personal_numbers import find_card_numbers, find_id_numbers
from detection.detectors.phones import find_phones
from detection.detectors.plain import PlainText
from detection.detectors.repetition import find_repetition
from detection.detectors.tokens import is_chance_id, is_one_token

# Adverts and personal numbers are sought a block at a time. Only the blocks that open a gate are
# read closely, and no pattern can take more than linear time over the whole.
_BLOCK = 4096
_LOOK_BEHIND = 128
_LOOK_AHEAD = 640
_FINDERS = (
    ("wechat", Gate.WECHAT, find_wechat_ids),
    ("qq", Gate.QQ, find_qq_ids),
    ("phone", Gate.PHONE, find_phones),
    # Their digits open a phone number's gate too.
    ("id_number", Gate.PHONE, find_id_numbers),
    ("bank_card", Gate.PHONE, find_card_numbers),
)


class Detectors:
    """A choice of detectors. Immutable, so threads can share it."""

    def __init__(
        self, names: Iterable[str] = USUAL_DETECTORS, allowed_domains: Iterable[str] = ()
    ) -> None:
        self.names = frozenset(names)
        if unknown := self.names - DETECTORS.keys():
            raise ValueError(
                f'Detector "{min(unknown)}" does not exist. Use one of: {", ".join(DETECTORS)}.'
            )
        self._allowed_domains = frozenset(map(clean_domain, allowed_domains))
        categories = {DETECTORS[name].category for name in self.names}
        self._reads_blocks = bool(categories & {"ads", "privacy"})

    def find(self, text: str) -> list[Finding]:
        """Return the findings by start, then end. Adverts do not overlap one another."""
        findings: list[Finding] = []
        if self.names and (gates := open_gates(text)):
            if self._reads_blocks and (found := list(self._in_blocks(text, gates))):
                # Apart, because a policy may let a link pass and mask the card number in it.
                findings += _without_overlaps(each for each in found if not _is_private(each))
                findings += _without_overlaps(filter(_is_private, found))
            if Gate.MASHING in gates and "mashing" in self.names:
                findings += (Finding("mashing", *span) for span in find_mashing(text))
        span = find_repetition(text) if "repetition" in self.names else None
        if span and not is_one_token(text, *span):
            findings.append(Finding("repetition", *span))
        if len(findings) > 1:
            findings.sort(key=lambda finding: (finding.start, finding.end))
        return findings

    def _in_blocks(self, text: str, text_gates: list[int]) -> Iterator[Finding]:
        for block_start in range(0, len(text), _BLOCK):
            offset = max(0, block_start - _LOOK_BEHIND)
            window = text[offset : block_start + _BLOCK + _LOOK_AHEAD]
            gates = text_gates if len(window) == len(text) else open_gates(window)
            if not set(gates) - {Gate.MASHING}:
                continue
            plain = PlainText(window)
            if Gate.ODD_CHARACTER in gates:
                gates = open_gates(plain.text)
            for name, start, end in self._in_block(plain.text, gates):
                start, end = plain.original_span(start, end)
                is_chance = name in ("wechat", "qq") and is_chance_id(window, start, end)
                if 0 <= offset + start - block_start < _BLOCK and not is_chance:
                    yield Finding(name, offset + start, offset + end)

    def _in_block(self, text: str, gates: list[int]) -> Iterator[Finding]:
        if Gate.ADDRESS in gates and not self.names.isdisjoint(("link", "email")):
            for name, start, end, host in find_addresses(text):
                if name in self.names and not is_allowed(host, self._allowed_domains):
                    yield Finding(name, start, end)
        for name, gate, find in _FINDERS:
            if gate in gates and name in self.names:
                yield from (Finding(name, *span) for span in find(text))


def _is_private(finding: Finding) -> bool:
    return finding.detector in PRIVACY_DETECTORS


def _without_overlaps(findings: Iterable[Finding]) -> list[Finding]:
    """Merge overlapping findings under the first one's name: 微信13812345678 is one WeChat id."""
    kept: list[Finding] = []
    for finding in sorted(findings, key=lambda finding: (finding.start, -finding.end)):
        if not kept or finding.start >= kept[-1].end:
            kept.append(finding)
        elif finding.end > kept[-1].end:
            kept[-1] = kept[-1]._replace(end=finding.end)
    return kept
