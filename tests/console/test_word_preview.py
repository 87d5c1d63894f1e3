import pytest


@pytest.fixture
def preview(editor, store):
    for text in ("黃 色的书", "黄色的香蕉", "a classic", "兼职，可以日结"):
        store(text)
    return lambda **fields: editor.post("/admin/word-preview/", fields).json()


def test_samples_come_newest_first(preview):
    assert preview(text="黄色", homophones="unknown", distance="") == {
        "count": 2,
        "searched": 4,
        "samples": [
            {"before": "", "matched": "黄色", "after": "的香蕉"},
            {"before": "", "matched": "黃 色", "after": "的书"},
        ],
    }


@pytest.mark.parametrize(
    ("fields", "count"),
    [
        ({"text": "ass"}, 0),
        ({"text": "ass", "match": "anywhere"}, 1),
        ({"text": "兼职&日结", "match": "combo"}, 1),
        ({"text": "兼职&日结", "match": "combo", "distance": 0}, 0),
    ],
)
def test_form_options_apply(preview, fields, count):
    assert preview(**fields)["count"] == count


def test_allow_phrases_in_force_apply(preview, add_word):
    add_word("黄色的香蕉", kind="allow")
    add_word("黄色的书", kind="allow", enabled=False)
    assert preview(text="黄色")["count"] == 1
    assert preview(text="黄色的香蕉", kind="allow")["count"] == 1


def test_bad_regex_gets_its_reason(preview):
    assert "missing )" in preview(text="(a", match="regex")["error"]
