import re

import pytest

from detection.checking import policy_rules, text_check
from detection.models import Review
from detection.services.counts import counts_store

COMBO, ADVERT = "贷款|借款|放款 & 秒批|秒到", "急用钱？借款当天秒到"


def labels(client):
    page = client.get("/admin/queue/").text
    return re.findall(r'class="chip \w+"[^>]*>\s*<bdi>(.+?)</bdi>', page)


@pytest.fixture
def combo(add_word, store):
    add_word(COMBO, match="combo")
    counts_store([text_check(ADVERT, policy_rules())])
    return store(ADVERT)


def test_passage_has_one_label_and_prefers_the_word_as_written(reviewer, add_word, store):
    for word in ("加威信", "加薇信", "加微信", "微信", "赌博"):
        add_word(word, homophones=True)
    store("加微信 xiaomei88，一起赌博，赌博")
    assert len(Review.objects.get().hits) > 4
    assert labels(reviewer) == ["WeChat ids", "赌博"]


def test_graver_hit_is_never_hidden_behind_a_lighter_one(reviewer, add_word, store):
    add_word("网上赌场", rank="low")
    add_word("赌场")
    store("网上赌场")
    assert labels(reviewer) == ["赌场"]


def test_combination_is_shown_by_its_matched_parts(reviewer, combo):
    assert labels(reviewer) == ["借款 + 秒到"]
    tried = reviewer.post("/admin/try/check/", {"text": ADVERT, "policy": "default"})
    paths = ["/admin/", "/admin/queue/", f"/admin/detection/review/{combo}/change/"]
    for page in [tried.json()["result"], *(reviewer.get(path).text for path in paths)]:
        assert "借款 + 秒到" in page
        assert "借款|" not in page


def test_editors_home_page_takes_no_parts_from_stored_texts(editor, combo):
    assert [row.label for row in editor.get("/admin/").context["top_words"]] == ["贷款… & 秒批…"]
