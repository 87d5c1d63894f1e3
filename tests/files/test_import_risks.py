"""What an import says and does before its words go live: risky entries, traffic and trials."""

from pathlib import Path

import pytest
from django.core.management import CommandError

from lexicon import services
from lexicon.imports.models import WordImport
from lexicon.models import Batch, Word, WordList
from tests.files.jobs import sign_in
from tests.files.test_import_pages import confirm, preview

EVERYDAY = (Path(__file__).parent / "lists" / "everyday-words.txt").read_text("utf-8")
WORDS = "代开发票\n电话\n的\n"


@pytest.fixture(autouse=True)
def editor(db, client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return sign_in(client, "Lexicon editor")


def disabled():
    return set(Word.objects.filter(enabled=False).values_list("text", flat=True))


def test_command_warns_worst_first_and_holds_nothing(import_file):
    output = import_file("w.txt", WORDS)
    assert output.index("Line 3: 的") < output.index("Line 2: 电话")
    assert "of everyday texts" in output
    assert "--hold-risky" in output
    assert "代开发票" not in output
    assert disabled() == set()


def test_command_holds_everyday_words_on_request(import_file):
    assert "8 new" in import_file("w.txt", EVERYDAY, "--hold-risky")
    assert disabled() - {"㈠"} == {"的", "好吃", "电话", "没有", "1"}


def test_a_safe_file_gets_no_warning(import_file):
    assert import_file("w.txt", "代开发票\n").startswith("Imported")


def test_allow_phrases_and_expired_words_are_not_held(import_file):
    import_file("w.csv", "text,kind,expiry\n的,allow,\n电话,block,2001-01-01\n", "--hold-risky")
    assert disabled() == set()


def test_a_live_word_is_never_held_back(import_file, add_word):
    add_word("的")
    add_word("电话")
    output = import_file("w.csv", "text,rank\n的,high\n电话,medium\n", "--hold-risky")
    assert "already listed and stay enabled: 2." in output
    assert disabled() == set()
    assert Word.objects.get(text="的").rank == "high"


def test_importing_again_leaves_held_words_disabled_and_says_so(import_file):
    import_file("w.txt", WORDS, "--hold-risky")
    assert "already listed and stay disabled: 2." in import_file("w.txt", WORDS)
    assert "1 unchanged" in import_file("w.csv", "text,enabled\n的,true\n", "--hold-risky")
    assert disabled() == {"的", "电话"}


@pytest.mark.parametrize(
    ("choice", "held"),
    [({}, {"的", "电话"}), ({"hold": "none"}, set()), ({"not_held": "1"}, {"的"})],
)
def test_console_holds_back_unless_the_editor_says_otherwise(client, choice, held):
    rows = preview(client, WORDS).context["report"]["risk"]["rows"]
    assert [row["text"] for row in rows] == ["的", "电话"]
    page = confirm(client, **choice)
    assert disabled() == held
    assert (f"Held back as disabled: {len(held)}." in page.text) == bool(held)


@pytest.mark.parametrize("choice", [{"hold": "x"}, {"not_held": "9"}])
def test_a_choice_that_the_page_did_not_offer_saves_nothing(client, choice):
    preview(client, WORDS)
    confirm(client, **choice)
    assert not Word.objects.exists()


@pytest.mark.parametrize(("choice", "held"), [({}, {"电话"}), ({"hold": "all"}, {"的", "电话"})])
def test_console_restores_an_export_as_it_was(client, add_word, export_file, choice, held):
    add_word("的")
    add_word("电话", enabled=False)
    exported = export_file()
    services.words_delete(Word.objects.all(), author="test")
    assert "The file enables it" in preview(client, exported).text
    confirm(client, **choice)
    assert disabled() == held


def test_a_preview_of_release_1_0_opens_and_holds_nothing(client):
    preview(client, WORDS)
    job = WordImport.objects.get()
    for name in ("syntax", "risk", "traffic", "trial_lists"):
        del job.report[name]
    for name in ("syntax", "hold", "not_held", "trial"):
        del job.options[name]
    for row in job.report["rows"]["new"]:
        del row["word"]["replacement"]
    job.save()
    assert "代开发票" in client.get(f"/admin/import/{job.pk}/").text
    assert "Words saved: 3" in confirm(client).text
    assert disabled() == set()


def test_console_converts_with_no_new_upload(client):
    page = preview(client, "# ads\nscam*\n", "w.txt", rank="high")
    assert 'name="convert" value="comments,wildcards"' in page.text
    page = client.post(page.request["PATH_INFO"], {"convert": "comments,wildcards"}, follow=True)
    assert 'name="convert"' not in page.text
    confirm(client)
    assert list(Word.objects.values_list("text", "match", "rank")) == [
        ("scam*", "wildcard", "high")
    ]


def test_a_trial_is_made_and_undone_with_its_words(import_file):
    assert "on trial: found" in import_file("w.txt", WORDS, "--list", "found", "--trial")
    assert WordList.objects.get(name="found").trial
    services.changes_undo(Batch.objects.latest("pk").changes.all(), author="test")
    assert not WordList.objects.filter(name="found").exists()


@pytest.mark.parametrize("arguments", [(), ("--trial",)])
def test_a_list_on_trial_stays_on_trial(import_file, arguments):
    services.list_create(name="found", trial=True, author="test")
    assert "on trial: found" in import_file("w.txt", WORDS, "--list", "found", *arguments)
    assert WordList.objects.get(name="found").trial


@pytest.mark.parametrize("arguments", [(), ("--dry-run",)])
def test_a_live_list_is_not_put_on_trial(import_file, arguments):
    with pytest.raises(CommandError, match='"default" cannot be used: It is not on trial'):
        import_file("w.csv", "text,list\n赌博,found\n刷单,default\n", "--trial", *arguments)
    assert list(WordList.objects.values_list("name", "trial")) == [("default", False)]
    assert not Word.objects.exists()


def test_console_asks_for_a_new_list_for_a_trial(client):
    assert "Type a new name for the trial" in preview(client, WORDS, trial="on").text
    assert "on trial: found" in preview(client, WORDS, trial="on", list_name="found").text
    confirm(client)
    assert WordList.objects.get(name="found").trial


def test_a_list_that_went_live_after_the_preview_is_refused(client):
    word_list = services.list_create(name="found", trial=True, author="test")
    preview(client, WORDS, trial="on", list_name="found")
    services.list_update(word_list, trial=False, author="test")
    assert "It is not on trial" in confirm(client).text
    assert not Word.objects.exists()


def test_without_a_sample_the_preview_says_that_it_cannot_tell(import_file):
    assert "no traffic has been sampled" in import_file("w.txt", WORDS, "--dry-run")
