from datetime import timedelta
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.auth.models import Permission, User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from selectolax.lexbor import LexborHTMLParser

from detection.health.figures import Figures, word_figures
from detection.health.models import Decision
from detection.models import DailyCount, Review
from detection.services.reviews import reviews_decide, reviews_erase
from lexicon.models import Word

WORDS = "/admin/lexicon/word/"


def count(word, hits, days_ago):
    day = timezone.localdate() - timedelta(days_ago)
    DailyCount.objects.create(kind="word", key=word.pk, label=word.text, day=day, count=hits)


def rows(client, query=""):
    return {
        row.css_first(".field-entry .user-text").text(): [
            cell.text(separator=" ") for cell in row.css(".field-hits, .field-approved")
        ]
        for row in LexborHTMLParser(client.get(WORDS + query).text).css("#result_list tbody tr")
    }


def test_words_show_hits_of_30_days_and_the_share_approved(client_as, add_word, send):
    word = add_word("黄色")
    add_word("unused")
    add_word("黄色的香蕉", kind="allow")
    count(word, 1000, days_ago=29)
    count(word, 500, days_ago=30)
    send("黄色裙子配黄色鞋", "黄色的花", "黄色的车", decision="approved")
    send("黄色网站", decision="rejected")
    send("黄色图片")
    editor = client_as("Lexicon editor")
    assert rows(editor) == {
        "黄色": ["1,005", "75% 3 of 4 decided"],
        "unused": ["0", "-"],
        "黄色的香蕉": ["-", "-"],
    }
    panel = LexborHTMLParser(editor.get(f"{WORDS}{word.pk}/change/").text).css_first("#word-health")
    assert [stat.text().split()[0] for stat in panel.css(".stat")] == ["1,005", "75%"]
    assert len(panel.css(".hit-days i")) == 2


@pytest.fixture
def aged_words(add_word, send):
    count(add_word("busy"), 9, days_ago=3)
    count(add_word("rare"), 1, days_ago=0)
    count(add_word("former"), 50, days_ago=45)
    add_word("unused")
    add_word("innocent phrase", kind="allow")
    send("call 13812345678")


@pytest.mark.parametrize(
    ("choice", "words"),
    [("recent", ["rare", "busy"]), ("none", ["unused", "former"]), ("never", ["unused"])],
)
def test_words_are_filtered_by_hits(admin_client, aged_words, choice, words):
    assert list(rows(admin_client, f"?hits={choice}")) == words


def test_words_are_sorted_by_hits(admin_client, aged_words):
    page = LexborHTMLParser(admin_client.get(WORDS).text)
    ascending = page.css_first("th.column-hits a").attributes["href"]
    assert list(rows(admin_client, ascending))[-2:] == ["rare", "busy"]
    assert list(rows(admin_client, ascending.replace("=", "=-")))[:2] == ["busy", "rare"]


def test_words_that_never_hit_are_disabled_together(admin_client, aged_words):
    action = {"action": "disable", "select_across": "1", "_selected_action": "1"}
    admin_client.post(f"{WORDS}?hits=never", action)
    assert [word.text for word in Word.objects.filter(enabled=False)] == ["unused"]


def test_figures_need_the_permission_to_see_counts(client_as, aged_words):
    client = client_as(None)
    permission = Permission.objects.get(codename="view_word")
    User.objects.latest("pk").user_permissions.add(permission)
    assert rows(client)["busy"] == []
    assert "word-health" not in client.get(f"{WORDS}{Word.objects.earliest('pk').pk}/change/").text


@pytest.mark.parametrize("path", [WORDS, "/admin/health/"])
def test_queries_do_not_grow_with_the_words(client_as, add_word, send, path):
    editor, queries = client_as("Lexicon editor"), []
    for texts in (["赌博"], ["彩票", "博彩", "赌场", "下注"]):
        for text in texts:
            add_word(text)
        send(*texts, decision="approved")
        with CaptureQueriesContext(connection) as captured:
            assert texts[-1] in editor.get(path).text
        queries.append(len(captured))
    assert queries[0] == queries[1]


def test_text_counts_as_a_sound_hit_only_if_the_word_is_not_also_written(add_word, send):
    word = add_word("黑社会")
    send("黑色会", "黑色会就是黑社会", "黑社会")
    assert word_figures()[word.pk] == Figures(hits=3, sound_hits=1)


def test_overruled_decision_counts_once_and_an_erased_text_not_at_all(add_word, send):
    word = add_word("黄色")
    ids = send("黄色的花", decision="approved", user="ann")
    seen = Review.objects.get().decided_at
    reviews_decide(ids, status="rejected", moderator="rob", seen_decided_at=seen)
    assert word_figures()[word.pk] == Figures(hits=1, decided=1, approved=0)
    reviews_erase("ann")
    assert word_figures()[word.pk] == Figures(hits=1)


def test_upgrade_counts_the_decisions_made_before_it(add_word, send):
    word = add_word("黄色")
    send("黄色的花，电话13812345678", "黄色的车", decision="approved")
    send("黄色网站", decision="rejected")
    send("黄色图片")
    Decision.objects.all().delete()
    migration = import_module("detection.health.migrations.0002_earlier_decisions")
    migration.record_earlier_decisions(apps, SimpleNamespace(connection=connection))
    assert word_figures()[word.pk] == Figures(hits=4, decided=3, approved=2)
