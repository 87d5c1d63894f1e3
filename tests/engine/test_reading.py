"""A text is read as its reader reads it. reading_cases.jsonl is model-labelled."""

import json
from pathlib import Path

import pytest

from lexicon.text import Entry

LINES = Path(__file__).with_name("reading_cases.jsonl").read_text("utf-8").splitlines()
# A case that does not ask for homophones must hold with and without them.
RUNS = [
    pytest.param(case, homophones, id=f"{case['id']}-{homophones}")
    for case in map(json.loads, LINES)
    for homophones in ([case["homophones"]] if "homophones" in case else [False, True])
]


@pytest.mark.parametrize(("case", "homophones"), RUNS)
def test_text_is_masked(build, case, homophones):
    words = [Entry(**word) if isinstance(word, dict) else word for word in case["words"]]
    matcher = build(words, allow=case["allow"], homophones=homophones)
    text, text_format = case["text"], case.get("format", "text")
    assert matcher.mask(text, format=text_format) == case["masked"]
    assert matcher.contains(text, format=text_format) == (case["masked"] != text)
