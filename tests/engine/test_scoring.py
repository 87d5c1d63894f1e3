"""The scorer's features and passages, compiled and interpreted."""

import importlib
import random
import zlib
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from detection.engine.features import Features
from detection.engine.scoring import Model
from detection.engine.weights import UnreadableWeights, Weights
from tests.engine.conftest import load_interpreted_engine
from tests.learning.corpus import posts
from tests.learning.versions import weights_for

MIXED = "加微信 abc_123，Fuuuck THIS 🧧 jian货 ば 한글"
HITS = [(0, "ads", "medium"), (12, "abuse", "low")]
WEIGHTS = weights_for({"龙虎斗": 3, "free spins": 3, "天气": -9, "gay": 3})
AWKWARD = "龙虎斗天气 freespingay12#🧧\u200b\u0301ﬁ⑩\ud800\n"


@pytest.fixture(scope="module")
def interpreted():
    return load_interpreted_engine("detection.engine.scoring")


@pytest.fixture(scope="module", params=["installed", "interpreted"])
def scoring(request):
    if request.param == "installed":
        return importlib.import_module("detection.engine.scoring")
    return request.getfixturevalue("interpreted")


def features(text, hits=()):
    return set(Features().of(text, list(hits)))


def test_features_of_the_stored_format_do_not_change():
    """Stored versions would lose their meaning. Add a format instead."""
    keys = Features().of(MIXED, HITS)
    assert (len(keys), zlib.crc32(repr(keys).encode())) == (75, 3109985434)


@pytest.mark.parametrize(
    ("plain", "disguised"),
    [
        ("龙虎斗", "龍虎鬥"),
        ("龙虎斗", "龙 虎\u200b斗"),
        ("free spins", "ＦＲＥＥ  spi\u200bns"),
        ("free", "freeeeee"),
        ("加13812345678", "加15900001111"),
    ],
)
def test_a_disguise_has_the_same_features(plain, disguised):
    assert features(plain) == features(disguised)


def test_symbols_add_features_and_break_none():
    assert features("龙虎斗") < features("龙#虎🧧斗")


@pytest.mark.parametrize("alike", ["见货", "jian货"])
def test_words_that_sound_alike_share_a_feature(alike):
    assert features("贱货") & features(alike) > features("货")
    assert features("贱货") & features("好货") == features("货")


def test_hits_are_features():
    low, high = ([(0, "abuse", rank)] for rank in ("low", "high"))
    assert features("笨蛋") < features("笨蛋", low) != features("笨蛋", high)


@pytest.mark.parametrize("text", ["", " ", "\u200b", "🧧", "今日"])
def test_a_text_with_no_known_feature_has_the_bias(scoring, text):
    model = scoring.Model(WEIGHTS)
    assert (model.margin(text, []), model.score(text, []), model.marks(text, [])) == (
        -3,
        0.0474,
        [],
    )


def test_a_repeated_feature_counts_once(scoring):
    model = scoring.Model(WEIGHTS)
    assert model.margin("龙虎斗，龙虎斗，龙虎斗", []) == pytest.approx(3, abs=1e-5)


@pytest.mark.parametrize("before", [0, 50, 7160, 8190, 14_330, 20_000])
def test_padding_does_not_hide_an_advert(before):
    """The places include those where two pieces of a long text meet."""
    model, quiet = Model(WEIGHTS), "晴" * 20
    text = f"{'天气' * (before // 2)}{quiet}龙虎斗{quiet}{'天气' * ((20_000 - before) // 2)}"
    assert model.margin("天气龙虎斗", []) < 0
    assert model.margin(text, []) == pytest.approx(3, abs=1e-5)
    assert [text[start:end] for start, end in model.marks(text, [])] == ["龙虎斗"]


def test_a_short_passage_of_a_long_text_pays_the_penalty(scoring):
    model = scoring.Model(WEIGHTS._replace(penalty=1.0))
    assert model.margin(f"天气{'晴' * 30}龙虎斗", []) == pytest.approx(2, abs=1e-5)


def test_a_hit_counts_in_the_piece_that_holds_it():
    hit = ("ads", "high")
    keys = array("I", features("", [(0, *hit)]))
    ones = array("f", [1] * len(keys))
    model, text = Model(Weights(keys, ones, ones, 0, 1, 0)), "晴" * 30_000
    assert model.margin(text, []) == 0
    assert model.marks(text, [(25_000, *hit)]) == [(25_000, 25_001)]


def test_marks_are_in_the_text_as_written(scoring):
    text = "ﬁﬁ Get FREE sp\u200bins now"
    (span,) = scoring.Model(WEIGHTS).marks(text, [])
    assert text[slice(*span)] == "FREE sp\u200bins"


@pytest.mark.parametrize(
    ("barred", "text", "is_ignored"),
    [
        ("龙虎斗", "玩龍#虎鬥", True),
        ("GAY", "two gays", True),
        ("free spins", "free, spins", True),
        ("龙虎门", "龙虎斗", False),
        ("ga", "gay", False),
        ("ay", "gay", False),
    ],
)
def test_a_barred_term_is_read_as_absent(scoring, barred, text, is_ignored):
    with_it = scoring.Model(WEIGHTS).margin(text, [])
    assert with_it > -3
    assert scoring.Model(WEIGHTS, [barred]).margin(text, []) == (-3 if is_ignored else with_it)


def test_no_feature_crosses_a_barred_term():
    assert Model(WEIGHTS, ["晴"]).margin("龙晴虎晴斗", []) == Model(WEIGHTS).margin(
        "龙雨虎雨斗", []
    )


@settings(deadline=None)
@given(st.text(st.sampled_from(AWKWARD), max_size=120), st.sets(st.integers(0, 119), max_size=5))
def test_compiled_and_interpreted_agree(interpreted, text, starts):
    hits = [(start, "ads", "low") for start in sorted(starts) if start < len(text)]
    compiled, plain = Model(WEIGHTS, ["天", "gay"]), interpreted.Model(WEIGHTS, ["天", "gay"])
    assert compiled.margin(text, hits) == pytest.approx(plain.margin(text, hits), abs=1e-5)
    assert all(0 <= start < end <= len(text) for start, end in compiled.marks(text, hits))


def test_a_large_table_finds_every_feature():
    chance, texts = random.Random(1), posts(300)
    known = {key: chance.uniform(-1, 1) for text in texts for key in features(text)}
    ones = array("f", [1] * len(known))
    model = Model(Weights(array("I", known), ones, array("f", known.values()), 0.5, 2, 0))
    for text in texts:
        keys = features(text)
        wanted = 0.5 + sum(map(known.get, keys)) / (2 + len(keys)) ** 0.5
        assert model.margin(text, []) == pytest.approx(wanted, abs=1e-5)


def test_weights_are_stored_as_plain_little_endian_numbers():
    weights = Weights(array("I", [258]), array("f", [1]), array("f", [-2]), 0.5, 1, 2)
    assert weights.table().hex(" ", 4) == "02010000 0000803f 000000c0"
    assert Weights.read("ngrams-1", weights.table(), weights.numbers()) == weights


@pytest.mark.parametrize(
    ("format", "table", "numbers", "cause"),
    [
        ("ngrams-9", b"", {}, "later release"),
        ("ngrams-1", b"x", {}, "damaged"),
        ("ngrams-1", b"\xff" * 12, {}, "damaged"),
        ("ngrams-1", b"", {"bias": None}, "damaged"),
        ("ngrams-1", b"", {"smoothing": 0}, "damaged"),
    ],
)
def test_unreadable_weights_say_why(format, table, numbers, cause):
    with pytest.raises(UnreadableWeights, match=cause):
        Weights.read(format, table, WEIGHTS.numbers() | numbers)
