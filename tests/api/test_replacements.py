"""A word's own replacement, from REST to answers, scans, history and undo."""

import io
import json

import pytest
from django.core.management import call_command

from detection import live
from detection.checking import policy_rules, text_check
from lexicon import selectors, services
from lexicon.models import Change, Word


def test_replacement_is_set_changed_and_undone_over_rest(caller):
    api = caller("--manage")
    word = api.request("POST", "/api/v1/words", {"text": "damn", "replacement": " darn "}).json()
    assert (word["replacement"], api.detect("D.a.m.n it")["masked"]) == ("darn", "darn it")
    api.request("PATCH", f"/api/v1/words/{word['id']}", {"replacement": ""})
    assert api.detect("damn it")["masked"] == "**** it"
    change = api.get("/api/v1/changes").json()["results"][0]
    assert (change["before"]["replacement"], change["after"]["replacement"]) == ("darn", "")
    api.request("POST", f"/api/v1/changes/{change['revision']}/undo", {})
    assert api.detect("damn it")["masked"] == "darn it"


@pytest.mark.parametrize(
    ("value", "cause"), [("x" * 101, "100 characters"), (1, "string"), ("a\0", "Null")]
)
def test_a_bad_replacement_is_refused(caller, value, cause):
    body = {"text": "damn", "replacement": value}
    response = caller("--manage").request("POST", "/api/v1/words", body)
    assert (response.status_code, Word.objects.count()) == (400, 0)
    assert cause in response.json()["replacement"][0]


def test_it_goes_before_the_policys_and_changes_no_action(api, words, add_word, set_policy):
    add_word("damn", replacement="darn", category="spam")
    set_policy(mask_replacement="[x]")
    answer = api.detect("damn 笨蛋")
    assert (answer["action"], answer["masked"]) == ("review", "darn [x]")
    set_policy(mask_replacement="[x]", rules=[("spam", "", "pass")])
    assert api.detect("damn 笨蛋")["masked"] == "damn [x]"


def test_it_stays_text_in_html(api, add_word):
    add_word("damn", replacement="<b>darn")
    assert api.detect("<i>da</i>mn", format="html")["masked"] == "<i>&lt;b&gt;darn</i>"


def test_a_list_on_trial_neither_lends_nor_hides_one(api, add_word):
    services.list_create(name="new", trial=True, author="test")
    add_word("hell", list="new", replacement="heck")
    add_word("hell")
    add_word("damn", replacement="darn")
    assert api.detect("damn hell")["masked"] == "darn ****"


def test_scans_write_it(add_word, tmp_path):
    add_word("笨蛋", replacement="朋友")
    path, output = tmp_path / "posts.csv", io.StringIO()
    path.write_text("id,text\n1,你个笨蛋\n", encoding="utf-8")
    call_command("scan", str(path), stdout=output, verbosity=0)
    assert json.loads(output.getvalue())["masked"] == "你个朋友"


def test_an_earlier_revision_has_its_own_replacements(add_word):
    words = [add_word("damn", replacement="darn"), add_word("hell")]
    revision = selectors.current_revision()
    services.word_delete(words[0], author="test")
    services.word_update(words[1], replacement="heck", author="test")
    earlier = live.snapshot(revision=revision)
    assert text_check("damn hell", policy_rules(), earlier).masked == "darn ****"


def test_edits_by_release_one_keep_it_and_can_disable_the_word(add_word):
    word = add_word("damn", replacement="darn")
    lexicon = live.snapshot()
    for fields, masked in [({"rank": "low"}, "darn"), ({"enabled": False}, "damn")]:
        services.word_update(word, **fields, author="test")
        change = Change.objects.latest("revision")
        del change.before["replacement"], change.after["replacement"]
        step = live.Step(change.revision, "word", change.subject_id, change.before, change.after)
        lexicon = lexicon.advance([step])
        assert text_check("damn", policy_rules(), lexicon).masked == masked
