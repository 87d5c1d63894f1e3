"""Checking HTML, and a policy's options for reading a text."""

import pytest
from django.db import connection

from detection.models import Policy, Review

pytestmark = pytest.mark.usefixtures("words")

HTML = '😀<p title="笨蛋">你个&#31528;<b>蛋</b></p>'
MASKED = '😀<p title="**">你个*<b>*</b></p>'


def test_answer_refers_to_the_text_as_sent(api):
    answer = api.detect(HTML, format="html", highlight=True)
    assert [(hit["start"], hit["end"], hit["matched"]) for hit in answer["hits"]] == [
        (11, 13, "笨蛋"),
        (17, 29, "&#31528;<b>蛋"),
    ]
    assert answer["masked"] == MASKED
    assert answer["highlighted"] == (
        '😀<p title="笨蛋">你个<mark>&#31528;</mark><b><mark>蛋</mark></b></p>'
    )
    in_utf16 = api.detect(HTML, format="html", offsets="utf16")["hits"]
    assert [(hit["start"], hit["end"]) for hit in in_utf16] == [(12, 14), (18, 30)]


def test_request_overrides_the_policy(api, set_policy):
    set_policy("nickname", text_format="html")
    text = "笨<b>蛋"
    items = [
        {"text": "笨&#34507;"},
        {"text": text, "format": "html"},
        {"text": text, "policy": "nickname", "format": None},
        {"text": "笨&#34507;", "format": "text", "policy": "nickname"},
    ]
    results = api.batch(*items).json()["results"]
    assert [each["masked"] for each in results] == ["笨&#34507;", "*<b>*", "*<b>*", "笨&#34507;"]


def test_unknown_format_is_refused(api):
    response = api.post("a", format="markdown")
    assert (response.status_code, response.json()) == (
        400,
        {"format": ["Must be one of: text, html."]},
    )


@pytest.mark.parametrize(
    ("html", "found"),
    [
        ('<a href="https://spam.example.com/a">here</a>', [("link", "https://spam.example.com/a")]),
        ('<a href="http://sp&#97;m.c\nom">here</a>', [("link", "http://sp&#97;m.c\nom")]),
        ('<a href="https://example.org/赌博?13812345678">here</a>', []),
        ('<a href="/赌博">a</a><a href="tel:13812345678">b</a>', []),
        ('<img src="https://spam.example.com/a.png"><p style="color: #ffcc00">', []),
        ("电话138<b>1234</b>5678", [("phone", "138<b>1234</b>5678")]),
        ("<p></p>" * 100, []),
    ],
)
def test_targets_of_links_go_to_the_link_detector_alone(api, set_policy, html, found):
    set_policy(allowed_domains=["example.org"])
    hits = api.detect(html, format="html")["hits"]
    assert [(hit["word"], hit["matched"]) for hit in hits] == found


def test_target_is_never_masked_and_needs_the_detector(api, set_policy):
    html = '<a href="https://spam.com">spam.com</a>'
    assert api.detect(html, format="html")["masked"] == '<a href="https://spam.com">********</a>'
    set_policy(detectors=["phone"])
    assert api.detect(html, format="html")["hits"] == []


def test_text_is_stored_as_sent_with_its_format(api):
    review = Review.objects.get(pk=api.detect("<p>赌<b></b>博", format="html")["review_id"])
    assert (review.text, review.text_format) == ("<p>赌<b></b>博", "html")
    assert [(hit["start"], hit["end"]) for hit in review.hits] == [(3, 12)]


def test_idempotency_key_belongs_to_one_format(api):
    def post(**fields):
        body = {"text": "赌博", **fields}
        return api.request("POST", "/api/v1/detect", body, HTTP_IDEMPOTENCY_KEY="k")

    assert post().json()["review_id"] == post(format="text").json()["review_id"]
    assert post(format="html").status_code == 422


def test_policy_treats_chinese_entries_as_words(api, add_word, set_policy):
    add_word("大麻", rank="low")
    text = "这是个大麻烦，他吸大麻"
    assert api.detect(text)["masked"] == "这是个**烦，他吸**"
    set_policy(chinese_as_words=True)
    assert api.detect(text)["masked"] == "这是个大麻烦，他吸**"


@pytest.mark.parametrize(
    ("row", "new_columns"),
    [
        (Policy(name="old"), {"text_format": "text", "chinese_as_words": False}),
        (Review(text="a", action="review"), {"text_format": "text"}),
    ],
)
def test_earlier_release_can_still_insert_rows(row, new_columns):
    fields = [
        field
        for field in row._meta.concrete_fields
        if not field.primary_key and field.name not in new_columns
    ]
    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {row._meta.db_table} ({columns}) VALUES ({places})",
            [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields],
        )
    assert type(row).objects.order_by("pk").values(*new_columns).last() == new_columns
