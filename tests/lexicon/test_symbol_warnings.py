from lexicon.warnings import word_warning


def test_enclosed_character_is_not_warned_of_as_the_plain_one_is():
    assert [bool(word_warning(text, "block", "auto")) for text in "一1㈠①㊣"] == [True] * 2 + [
        False
    ] * 3
