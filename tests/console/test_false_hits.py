import pytest

from detection.checking import policy_rules, text_check
from detection.console.models import ProposedPhrase
from detection.models import Review
from detection.services.reviews import reviews_decide, reviews_erase
from lexicon import services
from lexicon.models import Word

TEXT = "我买了黄色的香蕉"


@pytest.fixture
def word(add_word):
    services.list_create(name="chat", author="test")
    return add_word("黄色", list="chat")


@pytest.fixture
def report(word, store):
    fields = {"review": store(TEXT, user="ann"), "word": word.pk}
    return lambda client, phrase="黄色的香蕉": client.post(
        "/admin/queue/false-hit/", {**fields, "phrase": phrase}
    ).json()


def action_for(text):
    return text_check(text, policy_rules()).action


def test_administrator_allows_the_phrase_in_the_words_list(client_as, report):
    assert report(client_as("Administrator"))["message"] == "Allowed “黄色的香蕉”."
    assert Word.objects.get(kind="allow").list.name == "chat"
    assert Review.objects.get().status == "approved"
    assert (action_for(TEXT), action_for("黄色")) == ("pass", "review")


def test_disabled_phrase_is_enabled_again(client_as, add_word, report):
    add_word("黄色的香蕉", kind="allow", list="chat", enabled=False)
    report(client_as("Administrator"))
    assert action_for(TEXT) == "pass"


@pytest.mark.parametrize(("answer", "action"), [({"accept": "true"}, "pass"), ({}, "review")])
def test_reviewer_only_proposes_and_an_editor_settles(reviewer, editor, report, answer, action):
    assert "Proposed" in report(reviewer)["message"]
    assert action_for(TEXT) == "review"
    assert "黄色的香蕉" in editor.get("/admin/").text
    answer = {"proposal": ProposedPhrase.objects.get().pk, **answer}
    editor.post("/admin/proposed-phrase/", answer)
    assert action_for(TEXT) == action
    assert "already dealt" in editor.post("/admin/proposed-phrase/", answer, follow=True).text


@pytest.mark.parametrize(
    ("phrase", "cause"),
    [
        ("黃 色", "listed word itself"),
        ("色的香蕉", "cover the whole hit"),
        ("黄色的梨", "in the text"),
    ],
)
def test_useless_phrase_is_refused(reviewer, report, phrase, cause):
    assert cause in report(reviewer, phrase)["error"]
    assert Review.objects.get().status == "pending"


def test_nothing_is_allowed_when_someone_else_rejected_first(client_as, report):
    reviews_decide([Review.objects.get().pk], status="rejected", moderator="bob")
    assert "decided first" in report(client_as("Administrator"))["message"]
    assert action_for(TEXT) == "review"


def test_proposal_goes_with_its_users_texts(reviewer, report):
    report(reviewer)
    reviews_erase("ann")
    assert not ProposedPhrase.objects.exists()


def test_proposal_does_not_stop_its_word_being_deleted(reviewer, editor, word, report):
    report(reviewer)
    services.word_delete(word, author="test")
    assert not editor.get("/admin/").context["proposals"]


def test_proposal_shows_what_it_would_cancel(client_as, reviewer, editor, add_word, store, report):
    add_word("香蕉", rank="high")
    reviews_decide([store("私密的黄色的香蕉图片")], status="rejected", moderator="bob")
    store("黄色网站")
    report(reviewer)

    page = client_as("Administrator").get("/admin/").text
    assert "cancel a hit in 2 of the latest 3" in page
    assert "including 1 that reviewers rejected" in page
    assert '私密的<mark class="allowed">黄色的香蕉</mark>图片' in page

    page = editor.get("/admin/").text
    assert "<bdi>香蕉</bdi> · High" in page
    assert "私密" not in page
    assert "cancel a hit in" not in page
