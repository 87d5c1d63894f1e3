"""HTML texts in Try a text, the review queue and the word form's preview."""

import pytest
from django.urls import reverse

from detection.checking import policy_rules, text_check
from detection.models import Review
from detection.services.reviews import Submission, reviews_store

HTML = '<p>我买了黄<b>色</b>的香蕉<img alt="一"><img alt="赌博"><script>alert(1)</script>'


@pytest.fixture
def word(add_word):
    add_word("赌博")
    return add_word("黄色")


@pytest.fixture
def review_id(word):
    return reviews_store([Submission(text_check(HTML, policy_rules().for_format("html")))])[0]


def test_queue_shows_the_markup_as_text_and_offers_phrases_without_it(reviewer, review_id):
    page = reviewer.get("/admin/queue/").text
    assert '&lt;p&gt;我买了<mark class="medium">黄&lt;b&gt;色</mark>&lt;/b&gt;' in page
    assert "<script>alert" not in page
    assert 'data-before="我买了" data-matched="黄色" data-after="的香蕉"' in page
    assert 'data-before="\n" data-matched="赌博" data-after=""' in page


def test_false_hit_is_allowed_by_the_phrase_shown(admin_client, word, review_id):
    fields = {"review": review_id, "word": word.pk, "phrase": "黄色的香蕉"}
    assert admin_client.post("/admin/queue/false-hit/", fields).status_code == 200
    assert Review.objects.get().status == "approved"


def test_stored_text_is_tried_in_its_format(reviewer, review_id):
    assert '<option value="html" selected>' in reviewer.get(f"/admin/try/?review={review_id}").text


def test_trial_marks_the_html_as_typed(reviewer, word, add_word):
    add_word("黄色的香蕉", kind="allow")
    fields = {"text": "<i>黄色</i>的香蕉<p>赌&#21338;", "policy": "default", "format": "html"}
    answer = reviewer.post("/admin/try/check/", fields).json()
    assert answer["marked"] == (
        '&lt;i&gt;<mark class="allowed">黄色&lt;/i&gt;的香蕉</mark>'
        '&lt;p&gt;<mark class="medium">赌&amp;#21338;</mark>'
    )


@pytest.mark.parametrize(("text", "count"), [("黄色的", 1), ("script", 0)])
def test_preview_of_a_word_reads_stored_html(admin_client, review_id, text, count):
    answer = admin_client.post(reverse("console:word-preview"), {"text": text}).json()
    assert answer["count"] == count
