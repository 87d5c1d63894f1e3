"""A release's database, upgraded and served by this code. Run on SQLite and on MySQL."""

import json
import re

import pytest

from lexicon.models import WordList
from lexicon.selectors import search_form
from lexicon.services.validation import word_key
from tests.compatibility import RELEASES_DIR, stored
from tests.live_server import ConsoleSession, LiveServer, Site

# Columns that a migration has rewritten on purpose, and those that are checked another way.
REWRITTEN = {
    "lexicon_word": {"key", "folded"},
    "django_celery_beat_periodictask": {"task"},
    "django_celery_beat_periodictasks": {"last_update"},
}
# What is answered now for the texts that a release judged wrongly.
CORRECTED = {
    # A padded word is no keyboard mashing.
    "xxscamxx": lambda old: {
        "categories": ["fraud"],
        "hits": [hit for hit in old["hits"] if hit["word"] == "scam"],
        "counts": {"scam": 1},
        "masked": "xx****xx",
    },
}


class Upgrade:
    def __init__(self, release, store):
        self.store = store
        self.record = stored.unpack(RELEASES_DIR / release, store)
        self.before = store.tables()
        Site(store.folder, store.env).run("migrate")
        self.after = store.tables()


def without_additions(new, old):
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: without_additions(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(without_additions, new, old))
    return new


def without_newer_built_ins(new, old):
    """A list of categories without those that became built in after the release."""
    known = {category["slug"] for category in old["body"]["results"]}
    listed = new["body"]["results"]
    kept = [each for each in listed if each["slug"] in known or not each["built_in"]]
    count = new["body"]["count"] - (len(listed) - len(kept))
    return new | {"body": new["body"] | {"count": count, "results": kept}}


class StoredDataSuite:
    """A subclass gives the `upgrade` fixture."""

    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, upgrade):
        with LiveServer(upgrade.store.folder, upgrade.store.env) as running:
            running.key = upgrade.record["keys"]["manager"]
            questions = upgrade.record["questions"]
            # Before any test edits the lexicon.
            running.answers = [stored.ask(running, upgrade.record, each) for each in questions]
            yield running

    def test_every_row_is_kept(self, upgrade):
        assert len(upgrade.before["lexicon_word"]) > 200
        for table, rows in upgrade.before.items():
            columns = [
                name for name in next(iter(rows), ()) if name not in REWRITTEN.get(table, ())
            ]
            kept = {tuple(map(row.get, columns)) for row in upgrade.after.get(table, ())}
            assert [row for row in rows if tuple(map(row.get, columns)) not in kept] == [], table

    def test_stored_keys_and_search_forms_agree_with_the_code(self, upgrade):
        """If folding must change, add a migration that computes these again."""
        for word in upgrade.after["lexicon_word"]:
            assert (word["key"], word["folded"]) == (word_key(word), search_form(word["text"]))
        for word_list in upgrade.after["lexicon_wordlist"]:
            assert word_list["key"] == WordList.key_for(word_list["name"])

    def test_scheduled_jobs_still_exist(self, upgrade):
        from detection.jobs import app

        app.loader.import_default_modules()
        scheduled = {row["task"] for row in upgrade.after["django_celery_beat_periodictask"]}
        assert scheduled
        assert scheduled - app.tasks.keys() == set()

    def test_old_keys_get_the_answers_that_they_got(self, upgrade, server):
        recorded = upgrade.record["answers"]
        assert {answer["status"] for answer in recorded} == {200, 401, 403}
        for question, old, new in zip(
            upgrade.record["questions"], recorded, server.answers, strict=True
        ):
            if question[1] == "/api/v1/categories" and old["status"] == 200:
                new = without_newer_built_ins(new, old)
            if correct := CORRECTED.get(question[2]):
                old = old | {"body": old["body"] | correct(old["body"])}
            assert without_additions(new, old) == old, question

    def test_old_word_is_still_found_and_not_listed_twice(self, server):
        found = server.request("GET", "/api/v1/words?list=default&search=DAMN")[1]["results"]
        assert [word["text"] for word in found] == ["Ｄａｍｎ"]
        status, body = server.request("POST", "/api/v1/words", {"text": "赌博"})
        assert (status, "already in the list" in json.dumps(body)) == (400, True)

    @pytest.mark.parametrize(
        ("batch", "before", "after"),
        [
            ("edit", ["reworded"], ["edited"]),
            ("deletion", [], ["deleted"]),
            ("list deletion", [], ["orphaned"]),
            ("undo", [], ["regretted"]),
            ("import", ["imported", "导入词"], []),
        ],
    )
    def test_old_change_can_be_undone(self, upgrade, server, batch, before, after):
        def hits():
            return [hit["word"] for hit in server.detect(", ".join(before + after))["hits"]]

        assert hits() == before
        path = f"/api/v1/changes/{upgrade.record['undoable'][batch]}/undo"
        assert server.request("POST", path, {"whole_batch": True})[0] == 200
        assert hits() == after

    @pytest.mark.parametrize(
        ("user", "pages"),
        [
            ("reviewer", {"queue/": "&lt;i&gt;?", "detection/review/1/change/": "A warning"}),
            (
                "editor",
                {"lexicon/batch/": "词表.csv", "suggestions/1/": "博彩", "scans/1/": "posts.csv"},
            ),
            ("administrator", {"detection/policy/3/change/": "example.com", "": "反对赌博"}),
        ],
    )
    def test_old_user_logs_in_and_finds_their_work(self, upgrade, server, user, pages):
        console = ConsoleSession(server.url, "en")
        console.submit("/admin/login/", username=user, password=upgrade.record["password"])
        for path, expected in pages.items():
            assert expected in console.open(f"/admin/{path}"), path
        assert not re.search("ERROR|Traceback", server.output)
