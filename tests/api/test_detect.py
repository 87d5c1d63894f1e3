import time
from datetime import timedelta

import pytest
from django.utils import timezone

from lexicon import services
from lexicon.selectors import current_revision


def test_answer_has_the_documented_shape(api, words):
    assert api.detect("你个笨 蛋", id="c-17", highlight=True) == {
        "id": "c-17",
        "action": "mask",
        "reason": "1 low-rank hit in abuse",
        "score": None,
        "rank": "low",
        "categories": ["abuse"],
        "hits": [
            {
                "word_id": words["low"].pk,
                "word": "笨蛋",
                "matched": "笨 蛋",
                "start": 2,
                "end": 5,
                "category": "abuse",
                "rank": "low",
                "description": "an insult",
                "via": "text",
            }
        ],
        "hits_truncated": False,
        "counts": {"笨蛋": 1},
        "masked": "你个***",
        "highlighted": "你个<mark>笨 蛋</mark>",
        "revision": current_revision(),
        "review_id": None,
    }


@pytest.mark.parametrize(
    ("text", "action", "rank", "reason"),
    [
        ("", "pass", None, "no hits"),
        ("今天天气很好", "pass", None, "no hits"),
        ("笨蛋和笨蛋", "mask", "low", "2 low-rank hits in abuse"),
        ("笨蛋去賭#博", "review", "medium", "1 medium-rank hit in prohibited"),
        ("笨蛋去赌博和色情网站", "block", "high", "1 high-rank hit in porn"),
    ],
)
def test_the_strictest_hit_decides(api, words, text, action, rank, reason):
    answer = api.detect(text)
    assert (answer["action"], answer["rank"], answer["reason"]) == (action, rank, reason)


@pytest.mark.parametrize("path", ["/api/v1/detect", "/api/v1/detect/"])
@pytest.mark.parametrize("shortcut", [True, False])
def test_route_works_with_or_without_slash_and_shortcut(api, words, settings, path, shortcut):
    if not shortcut:
        settings.MIDDLEWARE = [name for name in settings.MIDDLEWARE if "Shortcut" not in name]
    assert api.request("POST", path, {"text": "笨蛋"}).json()["masked"] == "**"


def test_edits_show_at_once(api, add_word):
    assert api.detect("坏词")["action"] == "pass"
    word = add_word("坏词", rank="low")
    assert api.detect("坏词")["action"] == "mask"
    services.word_update(word, rank="high", author="test")
    assert api.detect("坏词")["action"] == "block"
    services.word_delete(word, author="test")
    assert api.detect("坏词")["action"] == "pass"


def test_word_stops_at_its_expiry_with_no_scheduler(api, add_word, monkeypatch):
    expiry = timezone.now() + timedelta(hours=1)
    add_word("坏词", rank="low", expires_at=expiry)
    assert api.detect("坏词")["action"] == "mask"
    monkeypatch.setattr(time, "time", lambda: expiry.timestamp() + 0.001)
    assert api.detect("坏词")["action"] == "pass"


def test_highlighting_escapes_the_text(api, words):
    answer = api.detect("<script>笨蛋</script>", highlight=True)
    assert answer["highlighted"] == "&lt;script&gt;<mark>笨蛋</mark>&lt;/script&gt;"
    assert api.detect("<b>", highlight=True)["highlighted"] == "&lt;b&gt;"
    assert "highlighted" not in api.detect("笨蛋")


def test_select_thins_the_hits_but_not_the_verdict(api, add_word):
    add_word("王八", rank="low")
    add_word("王八儿子", rank="high")
    assert len(api.detect("王八儿子")["hits"]) == 2
    assert api.detect("王八儿子", select="longest")["counts"] == {"王八儿子": 1}
    answer = api.detect("王八儿子", select="shortest")
    assert [hit["word"] for hit in answer["hits"]] == ["王八"]
    assert (answer["action"], answer["masked"]) == ("block", "****")


def test_utf16_offsets_count_astral_characters_twice(api, words):
    text = "😀a笨😀蛋😀笨蛋"
    spans = [(hit["start"], hit["end"]) for hit in api.detect(text, offsets="utf16")["hits"]]
    assert spans == [(3, 7), (9, 11)]
    assert [(hit["start"], hit["end"]) for hit in api.detect(text)["hits"]] == [(2, 5), (6, 8)]


def test_hits_are_cut_at_a_thousand_but_the_verdict_is_whole(api, words, set_policy):
    set_policy(detectors=[])
    answer = api.detect("笨蛋啊" * 1500 + "色情网站")
    assert (len(answer["hits"]), answer["hits_truncated"]) == (1000, True)
    assert answer["counts"] == {"笨蛋": 1500, "色情网站": 1}
    assert (answer["action"], answer["masked"]) == ("block", "**啊" * 1500 + "****")
    assert api.detect("笨蛋啊" * 1000)["hits_truncated"] is False


def test_each_of_many_hits_keeps_its_own_way_and_place(api, words, set_policy):
    set_policy(detectors=["phone"])
    text = "色情网站，涩情网站，电话13812345678，笨蛋。" * 6
    hits = [(hit["matched"], hit["via"]) for hit in api.detect(text)["hits"]]
    each = [
        ("色情网站", "text"),
        ("涩情网站", "sound"),
        ("13812345678", "detector"),
        ("笨蛋", "text"),
    ]
    assert hits == each * 6


def test_matched_is_cut_short_across_long_noise(api, words, set_policy):
    set_policy(detectors=[])
    (hit,) = api.detect("笨" + " " * 5000 + "蛋")["hits"]
    assert (hit["end"], len(hit["matched"])) == (5002, 1000)


@pytest.mark.parametrize(
    ("entry", "text", "masked"),
    [
        ("🖕", "hi 🖕🏽!", "hi **!"),
        ("🍆💦", "come 🍆💦", "come **"),
        ("👨‍❤️‍👨", "a👨‍❤️‍👨b", "a******b"),
        ("(.)(.)", "look (.)(.) here", "look ****** here"),
    ],
)
def test_emoji_entries_hit_with_their_meaning(caller, entry, text, masked):
    api = caller("--manage")
    word = {"text": entry, "category": "emoji", "rank": "low", "description": "its meaning"}
    assert api.request("POST", "/api/v1/words", word).status_code == 201
    answer = api.detect(text)
    assert (answer["masked"], answer["categories"]) == (masked, ["emoji"])
    assert answer["hits"][0]["description"] == "its meaning"
    assert api.detect("👍 🍆 (.)")["action"] == "pass"


def test_batch_answers_in_order_with_each_items_options(api, words):
    response = api.batch("你好", {"text": "笨蛋", "id": 7, "highlight": True}, "赌博", "色情网站")
    results = response.json()["results"]
    assert [each["action"] for each in results] == ["pass", "mask", "review", "block"]
    assert (results[1]["id"], results[1]["highlighted"]) == (7, "<mark>笨蛋</mark>")
    assert [each["review_id"] is not None for each in results] == [False, False, True, True]
    assert api.batch().json() == {"results": []}


@pytest.mark.parametrize("size", [1, 50])
def test_clean_and_masked_texts_cost_no_query(caller, words, django_assert_num_queries, size):
    api = caller("--rate", "1000/min", "--user-rate", "100/min", "--ip-rate", "100/min")
    api.detect("warm up")
    with django_assert_num_queries(0):
        api.detect("今天天气很好", user="u", ip="192.0.2.1", policy="nickname")
        assert api.batch(*["你好", "笨蛋"] * size).status_code == 200
        assert api.request("POST", "/v1/moderations", {"input": "hello"}).status_code == 200


def test_known_client_is_answered_while_the_database_is_down(api, words, database_down):
    api.detect("warm up")
    with database_down():
        assert api.detect("你好")["action"] == "pass"
        assert api.detect("笨蛋")["masked"] == "**"
        assert api.get("/readyz").status_code == 200
