"""A released database holds words that today's folding treats differently."""

import sqlite3
from contextlib import closing

import pytest

from lexicon.models.groups import unique_key
from tests.compatibility import RELEASES_DIR, releases_with, stored
from tests.live_server import LiveServer, Site

# Each word, and what the releases folded it to. No list could hold both ㈠ and 一.
SAME_LIST = {"ばか": "ばか", "バカ": "バカ", "㈠": "一", "año": "ano"}
OTHER_LIST = {"一": "一"}


def add_released_words(store):
    """Copy the row of 賭博 for each word, with the key and search form that a release stored."""
    with closing(sqlite3.connect(store.folder / store.FILE, isolation_level=None)) as database:
        database.row_factory = sqlite3.Row
        row = dict(database.execute("SELECT * FROM lexicon_word WHERE text = '賭博'").fetchone())
        assert row["key"] == unique_key(f"{row['kind']}:赌博")
        other = "SELECT id FROM lexicon_wordlist WHERE id != ? AND enabled"
        (other_list,) = database.execute(other, [row["list_id"]]).fetchone()
        for list_id, words in ((row["list_id"], SAME_LIST), (other_list, OTHER_LIST)):
            for text, folded in words.items():
                key = unique_key(f"{row['kind']}:{folded}")
                new = {**row, "id": None, "list_id": list_id}
                new |= {"text": text, "folded": folded, "key": key}
                columns = ", ".join(f'"{name}"' for name in new)
                places = ", ".join("?" * len(new))
                insert = f"INSERT INTO lexicon_word ({columns}) VALUES ({places})"
                database.execute(insert, list(new.values()))


def words_of(store):
    return {(row["id"], row["list_id"], row["text"]) for row in store.tables()["lexicon_word"]}


@pytest.mark.parametrize("release", releases_with(stored.SQLiteStore.ARCHIVE))
def test_words_that_became_equal_or_distinct_are_all_kept(release, tmp_path):
    store = stored.SQLiteStore(tmp_path)
    record = stored.unpack(RELEASES_DIR / release, store)
    add_released_words(store)
    before = words_of(store)
    Site(store.folder, store.env).run("migrate")
    assert before <= words_of(store)
    with LiveServer(store.folder, store.env) as server:
        server.key = record["keys"]["manager"]

        def hits(text):
            return {hit["word"] for hit in server.detect(text)["hits"]}

        def add(text):
            return server.request("POST", "/api/v1/words", {"text": text})[0]

        assert hits("このバカ") == hits("このばか") == {"ばか", "バカ"}
        assert "㈠" in hits("㈠") - hits("一个人")
        assert [add(text) for text in ("ばカ", "㈠", "año", "一", "ano")] == [400] * 3 + [201] * 2
