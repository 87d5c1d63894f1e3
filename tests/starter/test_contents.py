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
