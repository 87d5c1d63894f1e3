from array import array

import pytest

from lexicon.text import canonical, fold, is_common_word, storage


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Load a table as a new process would, and count how often it had to be built."""
    monkeypatch.setenv("WORDGUARD_CACHE_DIR", str(tmp_path / "tables"))

    def numbers():
        load.builds += 1
        return [array("I", [1, 2]), array("I")]

    def load():
        monkeypatch.setattr(storage, "_loaded", {})
        return [list(table) for table in storage.stored_tables(numbers, "opencc")]

    load.builds = 0
    return load


def test_tables_are_built_once(load):
    assert load() == load() == [[1, 2], []]
    assert load.builds == 1


def test_damaged_file_is_built_again(load, tmp_path):
    load()
    (path,) = (tmp_path / "tables").iterdir()
    path.write_bytes(path.read_bytes()[:-3])
    assert (load(), load.builds) == ([[1, 2], []], 2)


def test_tables_work_with_nowhere_to_keep_them(load, tmp_path, caplog):
    (tmp_path / "tables").touch()
    assert load() == [[1, 2], []]
    assert "WORDGUARD_CACHE_DIR" in caplog.text


def test_folding_for_search():
    assert fold("ＳＰÁＭ\u200b 發票 ﬁ① ﾊﾞｶ 바보 🖕🏿") == "spam 发票 fi1 ばか 바보 🖕"


def test_entries_are_the_same_only_if_they_find_the_same():
    assert canonical(" Free  MONEY ") == canonical("free money")
    assert canonical("a & b | c", "combo") == canonical("A＆b|c", "combo")
    assert canonical("café", "exact") != canonical("cafe", "exact")
    assert canonical(r"\D", "regex") != canonical(r"\d", "regex")
    assert canonical("c++") != canonical("c")


def test_common_words():
    assert [is_common_word(word) for word in ("我們", "House", "六合彩")] == [True, True, False]
