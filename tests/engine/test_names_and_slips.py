import unicodedata

import pytest

WORDS = [
    *["ass", "shit", "fuck", "damn", "cunt", "cock", "rape", "butt", "cum", "tit", "bitch", "anal"],
    *["sex", "pussy", "dick", "whore", "slut", "coon", "boner", "suck", "casino", "viagra", "porn"],
    "boob",
]

NAMES = [
    *["Harshit met Dikshit", "Roddick beat Cummins", "Thanks, Phuc", "RODDICK", "ask roddick"],
    *["Nguyễn Xuân Phúc", "Takeshita", "Akshita", "Kuntz", "Dyck", "Coker", "Koons", "Pettit"],
    *["Dickman", "Sexsmith", "Slutsky", "DeCock", "Bonavita", "Zuckerman", "Fick", "Betch"],
    # No list has these.
    *["Zorbshit", "Marshdick", "Thistlecock", "Cumbury", "Vexbutt", "Dickopoulos"],
]
FOREIGN = [
    *["çok güzel", "ÇOK", unicodedata.normalize("NFD", "çok"), "Ich gehe zur Therapie", "therapie"],
    *["een dik boek", "to je úplně fuk", "bu cok iyi", "la penisola", "Zuckerdose", "rivendicare"],
]
NEAR_WORDS = [
    *["funk, flick, shift, shot, Shiite", "sh0t", "d0ck", "ducking", "shoting", "batches", "cook"],
    *["whare are you", "fsck", "func", "cont", "refcnt", "DictReader", "dcoker", "aas", "cusine"],
]
INSULTS = {
    "shit": "Dipshit Shithead Shitty Horseshit Shitpost SHITTING Shyt Shitehead",
    "dick": "Dickhead Dickweed Limpdick Dicks BigDick DICKWAD",
    "ass": "Asshat Dumbass Asses Azz Assclown",
    "fuck": "Fucker Fuckington Fck Fuk Phuck Fvck Fukin Motherfucker Fcuk Facking F0ck",
    "cock": "Cocksucker C0ck",
    "sex": "Sextape Sexting",
    "boob": "Boobies",
    "casino": "Casinos Casnio Onlinecasino",
}
SLIPS = {
    "fuck": "fcuk fuuck f0ck f4ck fack fuxk ufck fcuking fcuker fcuk1ng motherfacker fook fking",
    "shit": "siht shti shiit shiet sh3t bullshti",
    "bitch": "btich bicth biatch betch bitxh biitches",
    "pussy": "pusy psusy",
    "dick": "dcik diick dcikhead",
    "damn": "dman daamn",
    "viagra": "viarga viagraa viegra vaigra",
}


def each_text(texts_of):
    return [(word, text) for word, texts in texts_of.items() for text in texts.split()]


@pytest.fixture(scope="module")
def matcher(build):
    return build(WORDS)


@pytest.mark.parametrize("text", NAMES + FOREIGN + NEAR_WORDS)
def test_name_or_other_word_is_no_respelling(matcher, text):
    assert matcher.find(text) == []


@pytest.mark.parametrize(("word", "text"), each_text(INSULTS) + each_text(SLIPS))
def test_insult_or_slip_is_a_hit_on_the_whole_word(matcher, word, text):
    hits = [hit for hit in matcher.find(f"oh {text}.") if hit.word == word]
    assert [(hit.start, hit.end) for hit in hits] == [(3, 3 + len(text))]


def test_words_nearby_say_which_language_is_meant(matcher):
    assert matcher.mask("my dik is big, een dik boek") == "my *** is big, een dik boek"


def test_name_that_is_listed_still_hits(build):
    assert build(["roddick", "therapie"]).mask("Roddick, Therapie") == "*******, ********"


def test_name_in_leet_is_no_name(matcher):
    assert matcher.mask("Harsh1t") == "*******"


def test_one_word_has_one_slip_at_most(matcher):
    assert matcher.find("fcak btihc") == []


def test_allow_phrase_excuses_no_slip(build):
    assert build(["cock"], allow=["cock crow"]).mask("cock corw") == "**** corw"


@pytest.mark.parametrize(
    "text", [".fa-folder-open", "header.fold(x)", "foldConstant", "GET_FOLD(o)"]
)
def test_word_before_a_sign_is_not_respelled(build, text):
    assert build(["foid"]).find(text) == []


@pytest.mark.parametrize(
    ("word", "text", "masked"),
    [
        ("cabrón", "cabron CABRÓN", "****** ******"),
        ("coño", "cono coño", "cono ****"),
        ("fuck", "fück", "****"),
        ("ばか", "ほんとにバカだ、バカ野郎、ﾊﾞｶ", "ほんとに**だ、**野郎、***"),
        ("ばか", "バカンス、サーバカメラ", "バカンス、サーバカメラ"),
        ("バカ", "そればかりだ。このばか", "そればかりだ。この**"),
        ("エロ", "よく考えろよ。えろい", "よく考えろよ。**い"),
        ("きもい", "まじキモイ、キモい", "まじ***、***"),
        ("シネ", "難しいしね", "難しいしね"),
        ("あほ", "このアホが", "この**が"),
    ],
)
def test_other_accents_or_kana_hit_unless_they_make_another_word(build, word, text, masked):
    assert build([word]).mask(text) == masked
