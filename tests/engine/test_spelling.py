import random
from fnmatch import fnmatch
from itertools import product
from string import ascii_lowercase

import pytest

from detection.engine.likelihood import likelihood
from lexicon.text import Entry

WORDS = [
    *["ass", "shit", "fuck", "damn", "hell", "cunt", "cock", "penis", "rape", "butt", "cum"],
    *["tit", "bitch", "anal", "sex", "pussy", "dick", "spic", "casino", "killer", "phone"],
    *["wop", "jap", "blow job"],
]

DISGUISES = {
    "shit": "sh1t sh!t $hit 5h17 shi+ s.h.1.t shitting shitty dipshit bullshit dogshit sh1theads",
    "ass": "@ss a$$ a55 asses asshat asshole a$$hole dumbass azz a**",
    "fuck": "f*ck f**k f*** f**ck f**king f-ck phuck fvck fυck fuk fck "
    "fuuucking fucker motherfucker FuckYou",
    "damn": "damned d4mn damning",
    "rape": "raped raping rapes r**ing",
    "pussy": "pussies pu**ies pu$$y",
    "bitch": "b1tch1ng bitchez b！tch",
    "dick": "dickhead d1ck",
    "casino": "c4sin0 kasino casinos",
    "killer": "killa",
    "phone": "fone",
    "blow job": "bl0w_j0bs blowjobs b*****job",
}

INNOCENT = [
    *["455", "$5.5", "4.5.5", "v4.55", "0x455", "3fa55b", "45s", "A55"],
    *["assess", "assets", "assassin", "classic", "bass", "cl4ss", "p4ssword", "assez"],
    *["Scunthorpe", "Matsushita", "shiitake", "Sussex", "Essex", "Dickens", "Hancock"],
    *["penisland", "therapist", "cocktail", "peacock", "cockpit", "cook", "butter", "button"],
    *["title", "cumin", "grape", "analysis", "spices", "spiced", "spicy", "spike", "rap"],
    *["hello", "h3ll0", "shell", "he'll", "FCC", "WXP", "japed", "сок"],
    *["as*", "**a**", "t-t", "as s3t", "he lls", "pen is", "blow. J0bs"],
]


@pytest.fixture(scope="module")
def matcher(build):
    return build(WORDS)


@pytest.mark.parametrize(
    ("word", "text"), [(word, text) for word, texts in DISGUISES.items() for text in texts.split()]
)
def test_disguise_is_one_hit_on_the_whole_word(matcher, word, text):
    hits = [hit for hit in matcher.find(f"别 {text} 了") if hit.word == word]
    assert [(hit.start, hit.end, hit.via) for hit in hits] == [(2, 2 + len(text), "spelling")]


@pytest.mark.parametrize("text", INNOCENT)
def test_innocent_text_is_clean(matcher, text):
    assert matcher.find(text) == []


def test_leet_is_read_across_spaces(matcher):
    assert matcher.mask("a blow j0b, 5 h 1 t") == "a ********, *******"


def test_word_written_plainly_is_not_also_a_disguise(matcher):
    hits = matcher.find("daaamn fuck3r s.h.i.t")
    assert [(hit.word, hit.via) for hit in hits] == [(w, "text") for w in ("damn", "fuck", "shit")]


def test_anywhere_entry_is_found_in_leet_inside_a_word(build):
    assert build([Entry("admin", "anywhere")]).mask("xq4dm1nzz") == "xq*****zz"
    assert build(["admin"]).find("xq4dm1nzz", inside_words=True)[0].start == 2


def test_exact_entry_has_no_disguises(build):
    assert build([Entry("shit", "exact")]).find("sh1t shitting dipshit") == []


def test_allow_phrase_is_inflected_but_excuses_no_disguise(build):
    matcher = build(["cock", "dick", "fuck"], allow=["cock crow", "Dik", "class"])
    assert matcher.mask("cock crows, d1ck, classfuck") == "cock crows, ****, *********"


def test_blanked_words_in_a_row_all_hit_among_many_entries(build):
    crowd = ["s" + "".join(rest) for rest in product("acinps", repeat=3)]
    matcher = build([*(word + "sson" for word in crowd), "swim"])
    assert matcher.mask("s*** s*** s***", "#") == "#### #### ####"


def test_blanked_word_hits_the_eight_likeliest_entries_that_fit(build):
    unused = [f"b{first}{second}t" for first in "cd" for second in "fgjkq"]
    hits = build([*unused[::-1], "bust", "boat", "best"]).find("b**t")
    assert [hit.word for hit in hits] == [*unused[:5], "best", "boat", "bust"]


@pytest.mark.parametrize("text", ["f***", "f**k", "f*ck", "f***ing"])
def test_blanked_word_finds_a_swearword_among_commoner_words(build, text):
    common = "face fact fall feel file film find fine fire five food fork form four free from"
    crowd = ["f" + "".join(rest) + "k" for rest in product("aeilo", "aceilnor")]
    assert "fuck" in {hit.word for hit in build([*common.split(), *crowd, "fuck"]).find(text)}


def test_swearwords_are_likeliest_and_then_common_words():
    ranked = ["shit", "SLUT", "some", "swim", "smut", "sqzx"]
    assert sorted(set(ranked), key=likelihood, reverse=True) == ranked


def test_blanked_words_in_a_row_hit_though_many_letters_sound_as_their_first(build):
    matcher = build(["cock", "cunt", "kike", "kick you", "kkk"])
    assert matcher.mask("c*** " * 20, "#") == "#### " * 20


def test_blanked_word_hits_what_a_search_of_every_entry_finds(build):
    chance = random.Random(6)
    listed = sorted({"".join(chance.choices("bdgo", k=chance.randint(4, 7))) for _ in range(60)})
    matcher = build(listed)
    for word in listed:
        text = word[0] + "".join(chance.choice([letter, "*"]) for letter in word[1:-1]) + word[-1]
        fitting = {one for one in listed if fnmatch(one, text.replace("*", "?"))}
        assert fitting <= {hit.word for hit in matcher.find(text)}, text


@pytest.mark.parametrize("text", ["s*** ", "s**t ", "c*** ", "s********** "])
def test_blanked_word_takes_few_steps_among_many_entries(interpreted_engine, monkeypatch, text):
    chance = random.Random(7)
    crowd = [first + "".join(chance.choices(ascii_lowercase, k=6)) for first in "sc" * 300]
    matcher = interpreted_engine.Matcher([*crowd, "shit", "cunt", "suck it"])
    trie = type(matcher._shared.index.trie)
    steps, node = [], trie.node
    monkeypatch.setattr(trie, "node", lambda self, path: steps.append(path) or node(self, path))

    hits = matcher.find(text * 20)

    assert len(hits) == (20 if len(text) == 5 else 0)
    # Trying every letter for each blank would visit all 300 entries with this first letter.
    assert 0 < len(steps) / 20 < 100
