import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from detection.detectors import DETECTORS, PRIVACY_DETECTORS, Detectors, clean_domain
from detection.detectors.gates import Gate
from tests.detectors.cases import CLEAN, FLAGGED

CASES = [(name, marked) for name, texts in FLAGGED.items() for marked in texts]
PROSE = "".join(chr(0x6000 + number * 7 % 4999) for number in range(5000))


def unmarked(marked):
    return re.sub("[«»]", "", marked)


def marked_by(detectors, text):
    for finding in reversed(detectors.find(text)):
        text = f"{text[: finding.start]}«{text[finding.start : finding.end]}»{text[finding.end :]}"
    return text


@pytest.mark.parametrize(("name", "marked"), CASES)
def test_detector_reports_the_original_span(name, marked):
    text = unmarked(marked)
    assert marked_by(Detectors(DETECTORS), text) == marked
    assert {finding.detector for finding in Detectors(DETECTORS).find(text)} == {name}


@pytest.mark.parametrize("text", CLEAN, ids=ascii)
def test_ordinary_text_stays_clean(text):
    assert Detectors(DETECTORS).find(text) == []


@pytest.mark.parametrize("name", FLAGGED)
def test_detector_can_be_chosen_alone_or_left_out(name):
    text = unmarked(FLAGGED[name][0])
    assert [finding.detector for finding in Detectors([name]).find(text)] == [name]
    assert Detectors(DETECTORS.keys() - {name}).find(text) == []


def test_card_number_inside_an_advert_is_reported_too():
    found = Detectors(DETECTORS).find("https://example.com/pay?card=4111111111111111")
    assert [finding.detector for finding in found] == ["link", "bank_card"]


@pytest.mark.parametrize(
    "advert", ["138 1234 5678", "4111 1111 1111 1111", "加微信abc12345", "name at example dot com"]
)
def test_advert_is_found_once_wherever_a_long_text_is_cut(advert):
    for start in range(4096 - len(advert) - 2, 4099):
        text = f"{PROSE[:start]}{advert}{PROSE}"
        assert [found[1:] for found in Detectors(DETECTORS).find(text)] == [
            (start, start + len(advert))
        ]


def test_long_code_with_semicolons_is_read_once():
    # Read again from each semicolon, this would take an hour.
    assert Detectors(["mashing"]).find("asdf;" * 400_000 + "1") == []


def test_spam_is_found_whole_in_a_text_of_several_blocks():
    mashed = "asdfghjkl " * 7000
    spans = [found[1:] for found in Detectors(["mashing"]).find(mashed)]
    assert spans == [(at, at + 9) for at in range(0, len(mashed), 10)]
    repeated = "好，" + "买它，" * 30_000 + "了"
    assert Detectors(["repetition"]).find(repeated) == [("repetition", 2, len(repeated) - 2)]


@pytest.mark.parametrize(
    "marked",
    [
        "https://example.com/item/13812345678?id=13812345678",
        "shop.example.com and help@example.com",
        "www点example点com",
        "«notexample.com»",
        "«example.com.evil.net»",
        "«https://example.com@evil.net/»",
        "«evil.net/example.com»",
        "«evil.com»。example.com",
        "https://example.com/go?to=«https://evil.net»",
    ],
)
def test_allow_list_covers_a_domain_and_its_subdomains_only(marked):
    assert marked_by(Detectors(allowed_domains=["Example.com"]), unmarked(marked)) == marked


@pytest.mark.parametrize("typed", [" Example.COM ", "*.example.com", "https://example.com:8/a?b"])
def test_domain_is_cleaned(typed):
    assert clean_domain(typed) == "example.com"


@pytest.mark.parametrize("typed", ["", "com", "a b.com", "a..com", "me@example.com"])
def test_bad_domain_is_refused(typed):
    with pytest.raises(ValueError, match="is not a domain"):
        clean_domain(typed)


def test_unknown_detector_lists_the_choices():
    with pytest.raises(ValueError, match=r'"fax" does not exist. Use one of: phone'):
        Detectors(["fax"])


def test_gates_pass_whatever_the_detectors_would_find(monkeypatch):
    chance = random.Random(4)
    texts = [unmarked(marked) for name, marked in CASES if name not in ("mashing", "repetition")]
    for _ in range(4000):
        text, at = chance.choice(texts[: len(CASES)]), chance.randrange(12)
        texts.append(text[:at] + chance.choice([*PIECES, ""]) + text[at + chance.randrange(2) :])
    detectors = Detectors(["phone", "wechat", "qq", "email", "link", *PRIVACY_DETECTORS])
    gated = {text: detectors.find(text) for text in texts}
    monkeypatch.setattr("detection.detectors.running.open_gates", lambda text: list(Gate))
    assert [text for text in texts if detectors.find(text) != gated[text]] == []


PIECES = [*"138 .@-点加vq:一①\u200b\u0301İß\n🌹", "微信", "com", " at ", "http://", "abc", "asdf"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(PIECES), st.sampled_from([1, 1, 1, 4, 30]))))
def test_spans_are_ordered_and_inside_the_text(pieces):
    text = "".join(piece * times for piece, times in pieces)
    spans = [finding[1:] for finding in Detectors(DETECTORS).find(text)]
    assert spans == sorted(spans)
    assert all(0 <= start < end <= len(text) for start, end in spans)
