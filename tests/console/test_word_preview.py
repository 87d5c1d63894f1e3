import pytest
from django.contrib.auth.models import Group, User

from detection.models import Policy, SampledText

PREVIEW = "/admin/word-preview/"


@pytest.fixture
def preview(editor, store):
    User.objects.get().groups.add(Group.objects.get(name="Reviewer"))
    for text in ("黃 色的书", "黄色的香蕉", "a classic", "兼职，可以日结"):
        store(text)
    return lambda **fields: editor.post(PREVIEW, fields).json()


def test_samples_come_newest_first(preview):
    assert preview(text="黄色", homophones="unknown", distance="") == {
        "count": 2,
        "searched": 4,
        "samples": [
            {"before": "", "matched": "黄色", "after": "的香蕉"},
            {"before": "", "matched": "黃 色", "after": "的书"},
        ],
        "summary": ["It would hit 2 of the latest 4 texts of ordinary traffic."],
        "scope": "Texts searched: 4 of ordinary traffic, and 0 flagged and stored.",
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


def test_sample_and_flagged_texts_are_counted_apart(admin_client, store, add_word):
    add_word("赌博")
    store("赌博完去吃好吃的")
    for text in ("很好吃", "太慢了", "好吃不贵"):
        SampledText.objects.create(text=text)
    SampledText.objects.create(text="好吃, but an example for a trial", rate=0)
    found = admin_client.post(PREVIEW, {"text": "好吃"}).json()
    assert found["summary"] == [
        "It would hit 2 of the latest 3 texts of ordinary traffic.",
        "It would hit 1 of the latest 1 flagged and stored texts.",
    ]
    assert [sample["after"] for sample in found["samples"]] == ["不贵", "", "的"]


@pytest.mark.parametrize(("percent", "why"), [(0, "no policy keeps"), (1, "holds no texts yet")])
def test_without_a_sample_it_says_that_it_cannot_tell(admin_client, store, add_word, percent, why):
    Policy.objects.update(sample_percent=percent)
    add_word("赌博")
    store("赌博")
    found = admin_client.post(PREVIEW, {"text": "好吃"}).json()
    for sentence in (found["summary"][0], found["scope"]):
        assert "cannot tell" in sentence
        assert why in sentence


def test_bad_regex_gets_its_reason(preview):
    assert "missing )" in preview(text="(a", match="regex")["error"]


@pytest.mark.parametrize("role", ["Lexicon editor", "Reviewer"])
def test_one_role_alone_gets_neither_samples_nor_a_count(client_as, store, role):
    store("a private text")
    assert client_as(role).post(PREVIEW, {"text": ".+", "match": "regex"}).status_code == 403


@pytest.mark.parametrize("role", ["Lexicon editor", "Administrator"])
def test_pages_offer_the_preview_only_to_those_who_may_use_it(client_as, add_word, role):
    console, word = client_as(role), add_word("listed")
    pasted = {"words": "new", "list": word.list_id, "category": word.category_id}
    pasted |= {"kind": "block", "rank": "low", "match": "auto"}
    for page in (
        console.get("/admin/lexicon/word/add/"),
        console.post("/admin/lexicon/word/paste/", pasted),
    ):
        assert "Before you save" in page.text
        assert (PREVIEW in page.text) == (role == "Administrator")
