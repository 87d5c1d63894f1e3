from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission, User
from django.utils import timezone

from detection.checking import policy_rules, text_check
from detection.cluster.models import Process
from detection.models import DailyCount
from detection.services.counts import counts_add, counts_flush
from lexicon.models import Batch
from lexicon.selectors import current_revision


def count(*texts):
    counts_add([text_check(text, policy_rules()) for text in texts])
    counts_flush()


def test_counts_reach_the_chart_and_the_rankings(reviewer, add_word):
    add_word("笨蛋", rank="low", category="abuse")
    count("你好", "笨蛋", "大笨蛋", "call 13812345678")
    page = reviewer.get("/admin/").context
    assert page["today"] == {"checked": 4, "flagged": 3, "percent": 75}
    assert dict(page["chart"].days[-1].shares) == {"pass": 1, "mask": 2, "review": 1, "block": 0}
    assert [row[1:] for row in page["top_words"]] == [("笨蛋", 2), ("Phone numbers", 1)]
    assert [row[1:] for row in page["top_categories"]] == [("Abuse", 2), ("Adverts", 1)]


@pytest.mark.parametrize(
    ("query", "days", "total"),
    [("", 30, 111), ("?days=7", 7, 11), ("?days=7&flagged=1", 7, 1), ("?days=x", 30, 111)],
)
def test_chart_covers_the_chosen_period(reviewer, query, days, total):
    for ago, action, texts in [(0, "pass", 10), (6, "block", 1), (7, "pass", 100), (30, "pass", 5)]:
        day = timezone.localdate() - timedelta(days=ago)
        DailyCount.objects.create(day=day, kind="action", key=action, count=texts)
    chart = reviewer.get(f"/admin/{query}").context["chart"]
    assert (len(chart.days), chart.total) == (days, total)
    assert 50 < max(day.percent_of_axis for day in chart.days) <= 100 or total == 1


def test_only_words_expiring_within_a_week_are_listed(editor, add_word):
    for text, hours in [("later", 100), ("sooner", 1), ("distant", 200), ("gone", -1)]:
        add_word(text, expires_at=timezone.now() + timedelta(hours=hours))
    assert [word.text for word in editor.get("/admin/").context["expiring"]] == ["sooner", "later"]


def test_process_that_lacks_a_change_is_named_to_administrators(reviewer, client_as, add_word):
    assert "None reporting" in reviewer.get("/admin/").text
    now = timezone.now()
    times = {"started_at": now - timedelta(hours=1), "seen_at": now}
    Process.objects.create(name="web-1:7", revision=current_revision(), **times)
    assert "Up to date" in reviewer.get("/admin/").text
    add_word("赌博")
    Batch.objects.update(created_at=now - timedelta(minutes=1))
    page = reviewer.get("/admin/").text
    assert "1 of 1 behind" in page
    assert "web-1:7" not in page
    assert "web-1:7" in client_as("Administrator").get("/admin/").text


def test_cards_follow_permissions(client_as, reviewer, editor, add_word, store):
    add_word("赌博", expires_at=timezone.now() + timedelta(days=1))
    count("赌博")
    store("赌博")
    assert reviewer.get("/admin/").context["waiting"]["count"] == 1
    assert "Waiting for review" not in editor.get("/admin/").text
    assert "赌博" not in client_as(None).get("/admin/").text


def test_counts_alone_do_not_show_the_words(client_as, add_word):
    add_word("赌博")
    count("赌博")
    analyst = client_as(None)
    User.objects.get().user_permissions.add(Permission.objects.get(codename="view_dailycount"))
    page = analyst.get("/admin/").text
    assert "Checked today" in page
    assert "赌博" not in page
