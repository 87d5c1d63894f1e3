import asyncio
import tracemalloc

import pytest

from detection.engine import streams
from detection.engine.settling import MOST_HELD, REGEX_HELD
from wordguard import Entry, Matcher

COMBO = Entry("兼职 & 日结", "combo", distance=5)


@pytest.mark.parametrize(
    ("words", "steps"),
    [
        (["笨蛋"], [("你个笨", "你个"), ("蛋。走", "**。走"), (" hello", " hello")]),
        (["ass"], [("Ask my ass", "Ask my "), ("istant ", "assistant ")]),
        (["damn"], [("oh da", "oh "), ("mn", ""), (" ", "**** ")]),
        (["free money"], [("free ", ""), ("hugs ", "free hugs ")]),
        ([Entry("damn", replacement="darn it")], [("damn", ""), (", no ", "darn it, no ")]),
        ([COMBO], [("找兼职啊", "找"), ("日结啊", "**啊**啊")]),
        ([COMBO], [("兼职一二三四五", ""), ("六", "兼职一二三四五六")]),
        ([Entry("赌博", homophones=True)], [("去du", "去"), ("bo，好", "****，好")]),
        (["🖕"], [("a 🖕", "a "), ("🏿 ", "** ")]),
        ([], [("anything at all", "anything at all")]),
    ],
)
def test_text_is_given_out_once_it_is_final(build, words, steps):
    stream = build(words).stream()
    assert [(piece, stream.feed(piece)) for piece, _ in steps] == steps
    assert stream.close() == ""


def test_a_hit_waits_for_an_allow_phrase(build):
    stream = build(["日本"], allow=["日本料理"]).stream()
    assert [stream.feed(piece) for piece in ("吃日本料", "理吧")] == ["吃", "日本料理吧"]


def test_pipe_leaves_out_empty_pieces():
    pieces = ["oh ", "da", "", "mn", " it"]
    assert list(Matcher(["damn"]).stream("#").pipe(pieces)) == ["oh ", "#### ", "it"]


def test_apipe_reads_an_async_iterator():
    async def pieces():
        for piece in ("oh ", "da", "mn"):
            yield piece

    async def shown():
        return [piece async for piece in Matcher(["damn"]).stream().apipe(pieces())]

    assert asyncio.run(shown()) == ["oh ", "****"]


def test_held_text_stays_back_when_the_source_fails():
    def pieces():
        yield "oh dam"
        raise ConnectionError

    shown = []
    with pytest.raises(ConnectionError):
        shown.extend(Matcher(["damn"]).stream().pipe(pieces()))
    assert shown == ["oh "]


def test_html_is_held_until_the_end():
    stream = Matcher(["damn"]).stream(format="html")
    assert [stream.feed("<p>oh da<i"), stream.feed(">m</i>n it</p>")] == ["", ""]
    assert stream.close() == "<p>oh **<i>*</i>* it</p>"


def test_an_edit_applies_to_the_text_that_is_not_yet_out():
    matcher = Matcher(["damn"])
    stream = matcher.stream()
    assert stream.feed("spam spa") == "spam "
    matcher.add("spam")
    assert stream.feed("m") + stream.close() == "****"


def test_bad_use_is_named():
    matcher = Matcher(["damn"])
    with pytest.raises(ValueError, match="one character"):
        matcher.stream("**")
    with pytest.raises(ValueError, match="format"):
        matcher.stream(format="xml")
    stream = matcher.stream()
    stream.feed("da")
    with pytest.raises(TypeError, match="not NoneType"):
        stream.feed(None)
    assert [stream.feed("mn"), stream.close(), stream.close()] == ["", "****", ""]
    with pytest.raises(ValueError, match="closed"):
        stream.feed("more")


def in_pieces(text, size=50):
    return [text[at : at + size] for at in range(0, len(text), size)]


@pytest.mark.parametrize("replacement", [None, "[x]"])
@pytest.mark.parametrize(
    ("entry", "text"),
    [
        ("笨蛋", "笨" + " " * (MOST_HELD - 2) + "蛋"),
        (COMBO._replace(distance=1000), "兼职" + "好" * 1000 + "日结"),
        (Entry("ass & 日结", "combo", distance=1000), "class 好" * 300 + "日结"),
        (Entry("a.*b", "regex"), "好a" + "好" * (REGEX_HELD - 2) + "b"),
        (Entry(r"\d{3}", "regex"), "1" * 3001),
        (Entry(r"^好|sk-\w{200}", "regex"), "好" * 900 + "sk-" + "x" * 200),
        ("porn", "https://example.com/" + "free-porn-videos/" * 200),
    ],
)
def test_rules_that_reach_far_hold_within_the_bounds(entry, text, replacement):
    matcher = Matcher([entry])
    for size in (13, 50):
        shown = "".join(matcher.stream(replacement=replacement).pipe(in_pieces(text, size)))
        assert shown == matcher.mask(text, replacement=replacement)


def test_past_the_bound_a_word_is_missed():
    text = "笨" + " " * MOST_HELD + "蛋"
    assert "".join(Matcher(["笨蛋"]).stream().pipe(text)) == text


def test_only_the_end_of_a_long_text_is_unsettled():
    matcher, start = Matcher(["笨蛋", COMBO]), "兼职和笨蛋。" * 2000 + "今天天气很好"
    assert matcher.settled(start + "兼职啊") == matcher.settled(start + "笨") == len(start)


def test_a_hit_longer_than_the_bound_is_replaced_once():
    stream = Matcher([Entry("a+", "regex")]).stream(replacement="[x]")
    assert "".join(stream.pipe(in_pieces("a" * 5000 + " ok"))) == "[x] ok"


ENDLESS = ["你好，world. ", "笨", " ", "a", "*", "木", "🇺", "兼职", "damn ", "\u0301", "[", "1"]


@pytest.mark.parametrize("unit", ENDLESS)
def test_what_is_held_and_scanned_does_not_grow(monkeypatch, unit):
    words = ["笨蛋", "damn", "森林木", COMBO, Entry("a*z", "wildcard"), Entry(r"\d+", "regex")]
    stream, lengths = Matcher(words, homophones=True).stream(), []
    settle = streams.settle

    def measured(shared, text, *options):
        lengths.append(len(text))
        return settle(shared, text, *options)

    monkeypatch.setattr(streams, "settle", measured)
    fed = shown = 0
    for piece in in_pieces("笨 d" + unit * (10_000 // len(unit)), 250):
        fed, shown = fed + len(piece), shown + len(stream.feed(piece))
        assert fed - shown <= MOST_HELD
    assert max(lengths) < 3 * MOST_HELD


def test_memory_does_not_grow():
    stream = Matcher(["damn", COMBO]).stream()
    sizes = []
    tracemalloc.start()
    try:
        for _ in range(3):
            for _ in range(300):
                stream.feed("oh damn, 兼职 it is. " * 3)
            sizes.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert sizes[2] - sizes[1] < 5000


# In each, what follows the bar changes the mask of what comes before it.
LATE_CHANGES = {
    "a_third_letter_makes_a_stretch": (["free money"], "free moneyy|y"),
    "a_phrase_takes_an_ending": (["gang rape"], "g4ng rap|ing"),
    "a_word_is_spelled_out_in_leet": (["shit"], "5 h 1 |t"),
    "the_next_word_is_foreign": (["dick"], "my dik |boek"),
    "code_goes_on": (["cunt"], "cnt |= 0"),
    "a_unit_follows": (["250"], "250 dollar|s"),
    "a_token_goes_on": (["ass"], "ass7|KcpXzkIRPx"),
    "base64_is_wrapped": (["ass"], "Pgk0wTDt0MJOkoam5Hzv0v4OLTx1-ass-GI\n|Ad1JmFEwvHML"),
    "a_symbol_comes_first": ([".net"], "use .|net"),
    "a_symbol_comes_last": (["c++"], "c+|+"),
    "the_clause_goes_on": (["笨蛋"], "笨，蛋 |糕"),
    "a_character_is_repeated": (["笨蛋"], "笨蛋蛋 |蛋"),
    "a_sticker_closes": (["王八蛋"], "王[微笑|]八蛋"),
    "a_later_break_shows_a_filler": (["王八蛋"], "王八  [微笑]蛋好好好|[微笑]好"),
    "a_character_has_its_last_part": (["赌博"], "赌十甫|寸"),
    "a_sound_belongs_to_the_next_word": ([Entry("赌博", homophones=True)], "读博|士"),
    "a_word_belongs_to_the_next": ([Entry("大麻", "word")], "大麻|烦"),
    "kana_belong_to_the_next_word": (["ばか"], "バカ|ンス"),
    "a_star_reaches_back": ([Entry("*发票", "wildcard")], "可以代开|发票"),
    "a_star_reaches_on": ([Entry("buy * now", "wildcard")], "buy it |now"),
    "flags_become_letters": (["us a"], "🇺🇸|🇦"),
    "a_mark_makes_another_letter": (["は"], "は|\u3099"),
}


@pytest.mark.parametrize("name", LATE_CHANGES)
def test_what_later_text_changes_is_held(build, name):
    words, marked = LATE_CHANGES[name]
    matcher = build(words, homophones=True)
    start, rest = marked.split("|")
    whole = matcher.mask(start + rest)
    assert not whole.startswith(matcher.mask(start))
    assert "".join(matcher.stream().pipe(start + rest)) == whole
