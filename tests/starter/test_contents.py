import pytest

from lexicon.starter.installing import SUBJECTS, read_rows
from lexicon.text import canonical

ROWS = [row for subject in SUBJECTS for _, row in read_rows(subject)]
BLOCKED = [row for row in ROWS if row["kind"] == "block"]


def test_no_two_entries_fold_to_the_same():
    keys = [(row["kind"], canonical(row["text"], row["match"])) for row in ROWS]
    assert len(set(keys)) == len(keys)


def test_both_languages_are_covered():
    texts = [row["text"] for row in BLOCKED if row["category"] != "emoji"]
    assert sum(any("一" <= char <= "鿿" for char in text) for text in texts) >= 1500
    assert sum(text.isascii() for text in texts) >= 500


@pytest.mark.parametrize("category", ["porn", "prohibited", "abuse"])
def test_ranks_are_graded(category):
    ranks = {row["rank"] for row in BLOCKED if row["category"] == category}
    assert ranks == {"low", "medium", "high"}


def test_every_entry_says_why_it_is_listed():
    assert [row["text"] for row in ROWS if not row.get("description")] == []


def test_a_respelling_is_not_matched_by_sound():
    """Its sound is already that of the word it stands for, or of an innocent one."""
    by_sound = {row["text"] for row in BLOCKED if row.get("homophones", len(row["text"]) > 2)}
    listed = {row["text"] for row in BLOCKED}
    respellings = {"公粽号", "加薇信", "草泥马", "马勒戈壁", "菠菜平台", "六盒彩", "瑟瑟图"}

    assert respellings <= listed - by_sound


def test_no_exact_entry_can_occur_in_a_token():
    """Exact and regex entries hit inside hashes and base64, where other entries do not."""
    strict = [row["text"] for row in BLOCKED if row["match"] in ("exact", "regex")]
    assert [text for text in strict if text.isascii() and text.isalnum()] == []
