import pytest

from detection.health import examples, ranking
from detection.models import SampledText
from lexicon import services

TROUBLE = ["这真是个大麻烦", "他惹了大麻烦了", "大麻烦来了"]


def texts(card, selector):
    return [" ".join(node.text().split()) for node in card.css(selector)]


def test_words_are_ranked_by_their_likely_false_hits(add_word, send, cards):
    for text in ("zorbet", "stopcock", "blorf", "unused"):
        add_word(text)
    send(*["play zorbet"] * 8, decision="rejected")
    send(*["fix the stopcock"] * 2, decision="approved")
    send(*["a blorf"] * 5, decision="approved")
    send("a blorf", decision="rejected")
    found = cards()
    assert list(found) == ["blorf", "stopcock"]
    assert texts(found["blorf"], ".reasons li") == [
        "Reviewers approved 5 of its texts, out of 6 decided."
    ]


def test_masked_common_word_is_ranked_with_no_stored_text(add_word, send, cards):
    add_word("没有", rank="low")
    add_word("zorbet", rank="low")
    assert send("没有问题", "play zorbet") == []
    assert list(cards()) == ["没有"]


def test_reviewers_who_reject_its_texts_clear_a_common_word(add_word, send, cards):
    add_word("电话")
    send("留个电话")
    assert list(cards()) == ["电话"]
    send(*["留个电话"] * 30, decision="rejected")
    assert list(cards()) == []


def test_masked_sound_hits_are_a_reason(add_word, send, cards):
    add_word("代开发票", rank="low")
    send("带开发票", "代开法票", "代开发票")
    assert texts(cards()["代开发票"], ".reasons li") == ["It hit only by sound in 2 of 3 texts."]


def test_hitting_much_of_the_traffic_is_a_reason(add_word, send, cards):
    add_word("zorbet", rank="low")
    send(*["zorbet"] * 25, *["hello"] * 75)
    reason = "It hit 25% of all the texts that were checked."
    assert texts(cards()["zorbet"], ".reasons li") == [reason]


def test_sample_gives_masked_words_examples_and_phrases(add_word, send, cards):
    add_word("大麻", rank="low")
    send(*TROUBLE, "出售大麻")
    for text in (*TROUBLE, "出售大麻"):
        SampledText.objects.create(text=text, policy="default", action="mask")
    card = cards()["大麻"]
    assert "It is only part of other words in 3 of 4 texts found." in texts(card, ".reasons li")
    assert set(texts(card, ".examples .user-text")) == set(TROUBLE)
    assert texts(card, "button[name=phrase]")[0] == "Allow “大麻烦” stops 3 of 4 found"
    assert texts(card, "button[value=match]") == ["Match as a word stops 3 of 4 found"]


def test_no_phrase_is_suggested_that_would_let_a_rejected_text_through(add_word, send, cards):
    add_word("cock")
    send("the stop cock, again", "a stop cock.", "cock fight", decision="approved")
    send("cock fight", decision="rejected")
    buttons = cards()["cock"].css("button[name=phrase]")
    assert [button.attributes["value"] for button in buttons] == ["stop cock"]


def test_approved_text_is_an_example_however_many_came_after(add_word, send, cards, monkeypatch):
    monkeypatch.setattr(examples, "_MAX_TEXTS", 2)
    add_word("stopcock")
    add_word("zorbet")
    send("fix the stopcock", decision="approved")
    send(*["zorbet"] * 3)
    assert texts(cards()["stopcock"], ".examples .user-text") == ["fix the stopcock"]


def test_example_is_text_and_html_is_shown_as_read(add_word, send, cards):
    add_word("stopcock")
    send("<img src=x> stopcock", decision="approved")
    send("<p>the stop<b>cock</b> leaks</p>", decision="approved", format="html")
    found = set(texts(cards()["stopcock"], ".examples .user-text"))
    assert found == {"<img src=x> stopcock", "the stopcock leaks"}


def test_editor_learns_nothing_from_stored_or_sampled_texts(client_as, add_word, send, cards):
    add_word("大麻")
    send("大麻", decision="approved")
    editor = client_as("Lexicon editor")
    before = texts(cards(client=editor)["大麻"], "header, li, button")
    for text in TROUBLE:
        SampledText.objects.create(text=text, policy="default")
    card = cards(client=editor)["大麻"]
    assert texts(card, "header, li, button") == before
    assert not card.css(".examples")
    assert card.css("button[value=disable]")


def test_reviewer_sees_examples_and_no_remedies(client_as, add_word, send, cards):
    add_word("大麻")
    send(*TROUBLE, decision="approved")
    card = cards(client=client_as("Reviewer"))["大麻"]
    assert len(card.css(".examples mark")) == 3
    assert not card.css("form")


def test_words_out_of_use_are_not_ranked_and_take_no_place(add_word, send, cards, monkeypatch):
    monkeypatch.setattr(ranking, "_MOST_HIT", 1)
    lists = [services.list_create(name=name, author="test") for name in ("off", "trial")]
    deleted, disabled = add_word("没有"), add_word("我们")
    add_word("一个", list="off")
    add_word("可以", list="trial")
    add_word("电话")
    send("我们没有一个可以", "我们没有一个可以", "电话")
    services.word_delete(deleted, author="test")
    services.word_update(disabled, author="test", enabled=False)
    services.list_update(lists[0], author="test", enabled=False)
    services.list_update(lists[1], author="test", trial=True)
    assert list(cards()) == ["电话"]


def test_one_word_is_shown_even_if_nothing_is_wrong(add_word, send, cards):
    word = add_word("zorbet")
    send("play zorbet")
    card = cards(f"?word={word.pk}")["zorbet"]
    assert texts(card, ".reasons li") == ["This word shows no sign of false hits."]
    assert texts(card, ".examples .user-text") == ["play zorbet"]


@pytest.mark.parametrize(("query", "status"), [("word=9", 404), ("word=x", 400), ("page=9", 200)])
def test_odd_address_is_answered(admin_client, query, status):
    assert admin_client.get(f"/admin/health/?{query}").status_code == status
