from datetime import timedelta

import pytest
from django.utils import timezone
from selectolax.lexbor import LexborHTMLParser

from detection.checking import policy_rules, text_check
from detection.health.models import Remedy
from detection.models import DailyCount
from detection.services.reviews import reviews_decide
from lexicon import services
from lexicon.models import Batch, Word


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


@pytest.fixture
def apply(editor):
    def post(word, remedy, **fields):
        fields = {"word": word.pk, "remedy": remedy, "rank": word.rank, **fields}
        return LexborHTMLParser(editor.post("/admin/health/remedy/", fields, follow=True).text)

    return post


@pytest.fixture
def undo(editor):
    def post(page):
        remedy = page.css_first("#done button").attributes["value"]
        return editor.post("/admin/health/undo/", {"remedy": remedy}, follow=True).text

    return post


def action_for(text):
    return text_check(text, policy_rules()).action


@pytest.mark.parametrize(
    ("listed", "match", "text", "remedy", "action", "action_for_word"),
    [
        ("黄色", "auto", "黄色连衣裙", "allow", "pass", "review"),
        ("大麻", "auto", "惹了大麻烦", "match", "pass", "review"),
        ("ass", "anywhere", "my class", "match", "pass", "review"),
        ("黑社会", "auto", "黑色会", "sound", "pass", "review"),
        ("黄色", "auto", "黄色连衣裙", "rank", "mask", "mask"),
        ("黄色", "auto", "黄色连衣裙", "disable", "pass", "pass"),
    ],
)
def test_remedy_works_clears_the_word_and_is_undone(
    add_word, send, cards, apply, undo, listed, match, text, remedy, action, action_for_word
):
    word = add_word(listed, match=match)
    send(text, text, decision="approved")
    page = apply(word, remedy, phrase=text)
    assert (action_for(text), action_for(listed)) == (action, action_for_word)
    assert Batch.objects.latest("pk").author.startswith("user")
    assert not cards()
    assert "The remedy was undone." in undo(page)
    assert action_for(text) == "review"
    assert cards()[listed].css_first(".hits b").text() == "2"
    assert "undone already" in undo(page)


@pytest.mark.parametrize(
    ("text", "fields", "offered"),
    [
        ("黑社会", {}, ["allow", "match", "sound", "rank", "disable"]),
        ("赌博", {"rank": "low", "match": "word"}, ["allow", "disable"]),
        ("赌博", {"homophones": True, "match": "word"}, ["allow", "sound", "rank", "disable"]),
        ("黑社会", {"match": "exact"}, ["allow", "rank", "disable"]),
        ("damn", {}, ["allow", "rank", "disable"]),
        ("cash & fast", {"match": "combo"}, ["rank", "disable"]),
        ("damn", {"enabled": False}, []),
    ],
)
def test_only_remedies_that_apply_are_offered(add_word, cards, text, fields, offered):
    card = cards(f"?word={add_word(text, **fields).pk}")[text]
    assert [node.attributes["value"] for node in card.css("[name=remedy]")] == offered


def test_remedied_word_is_ranked_by_what_came_after(add_word, send, cards, apply):
    word = add_word("黄色")
    yesterday = timezone.localdate() - timedelta(1)
    DailyCount.objects.create(kind="word", key=word.pk, day=yesterday, count=900)
    waiting = send(*["黄色连衣裙"] * 5)
    apply(word, "allow", phrase="黄色连衣裙")
    reviews_decide(waiting, status="approved", moderator="rita")
    assert not cards()
    send("黄色的花", decision="approved")
    card = cards()["黄色"]
    assert card.css_first(".hits").text() == "Hits since its latest remedy 1"
    assert "approved 1 of its texts, out of 1" in card.text()
    assert "连衣裙" not in card.text()


@pytest.mark.parametrize(
    ("edit", "is_ranked"), [({"match": "word"}, False), ({"rank": "high"}, True)]
)
def test_fix_in_the_word_form_is_a_remedy(admin_client, add_word, send, cards, edit, is_ranked):
    word = add_word("大麻")
    send("惹了大麻烦", decision="approved")
    url = f"/admin/lexicon/word/{word.pk}/change/"
    form = admin_client.get(url).context["adminform"].form
    values = {field.name: field.value() for field in form if field.value() is not None}
    assert admin_client.post(url, values | edit).status_code == 302
    assert bool(cards()) == is_ranked


def test_second_click_does_not_lower_the_rank_again(add_word, apply):
    word = add_word("黄色", rank="high")
    apply(word, "rank")
    assert "no longer applies" in apply(word, "rank").text()
    assert Word.objects.get().rank == "medium"


@pytest.mark.parametrize(
    ("remedy", "phrase", "cause"),
    [
        ("allow", "黃 色", "the listed word itself"),
        ("allow", "红色连衣裙", "does not hit in this phrase"),
        ("allow", "黄色的香蕉", "allowed already"),
        ("allow", "", "blank"),
        ("allow", "黄色" * 200, "255"),
        ("sound", "", "no longer applies"),
        ("delete", "", "valid choice"),
    ],
)
def test_useless_remedy_is_refused(add_word, apply, remedy, phrase, cause):
    word = add_word("黄色")
    add_word("黄色的香蕉", kind="allow")
    batches = Batch.objects.count()
    assert cause in apply(word, remedy, phrase=phrase).css_first(".messagelist .error").text()
    assert (Batch.objects.count(), Remedy.objects.count()) == (batches, 0)


def test_undo_keeps_a_later_edit(add_word, apply, undo):
    word = add_word("黄色")
    page = apply(word, "rank")
    services.word_update(word, author="test", description="kept")
    assert "It was changed later." in undo(page)
    assert Word.objects.values_list("rank", "description").get() == ("low", "kept")


def test_deleted_word_is_reported(editor, add_word, apply):
    word = add_word("黄色")
    apply(word, "rank")
    services.word_delete(word, author="test")
    fields = {"word": word.pk, "remedy": "disable"}
    page = editor.post(f"/admin/health/remedy/?word={word.pk}", fields, follow=True)
    assert "Someone deleted this meanwhile." in page.text
