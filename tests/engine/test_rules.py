"""What counts as a hit, case by case. cases.jsonl is model-labelled."""

import json
from pathlib import Path

import pytest

from lexicon.text import Entry, canonical
from tests.engine.reference import reference_hits

LINES = Path(__file__).with_name("cases.jsonl").read_text("utf-8").splitlines()
MASKINGS = {case["id"]: case for case in map(json.loads, LINES)}

ANYWHERE = [Entry(text, "anywhere") for text in ("AAC", "AAH", "BCH", "AAB", "AA")]

# name: (entries, text, the passages that are hit)
CASES = {
    "overlapping_words_both_hit": (["赌博", "博彩"], "赌博彩", ["赌博", "博彩"]),
    "ligature_is_its_letters": (["fine", "spam"], "ﬁne ⑩ spam", ["ﬁne", "spam"]),
    "decomposed_accent_joins_the_hit": (["café"], "cafe\u0301!", ["cafe\u0301"]),
    "greek_capitals": (["casino"], "CΑSΙΝΟ", ["CΑSΙΝΟ"]),
    "trademark_sign_is_a_boundary": (["damn"], "damn™", ["damn"]),
    "taiwan_variant": (["里面"], "裡面 裏面", ["裡面", "裏面"]),
    "invisible_character_inside": (["spam"], "sp\u200bam", ["sp\u200bam"]),
    "invisible_character_in_entry": (["\ufeffsp\u200bam"], "spam", ["spam"]),
    "stroke_as_padding": (["傻瓜"], "傻丶瓜", ["傻丶瓜"]),
    "dots_between_letters": (["damn"], "d.a.m.n", ["d.a.m.n"]),
    "whole_clause_after_a_comma": (["笨蛋"], "笨，蛋", ["笨，蛋"]),
    "part_of_a_clause": (["笨蛋"], "他不笨，蛋糕很好", []),
    "repeated_mark_is_noise": (["笨蛋"], "笨。。。蛋糕", ["笨。。。蛋"]),
    "entry_has_its_own_comma": (["你好，世界"], "你好，世界杯", ["你好，世界"]),
    "letter_bounded_by_han_and_digits": (["damn"], "别damn123", ["damn"]),
    "digits_need_a_boundary": (["250"], "2500 a250b", ["250"]),
    "half_spelled_out": (["damn"], "da m n", []),
    "phrase_without_its_space": (["free money"], "freemoney", ["freemoney"]),
    "phrase_across_sentences": (["free money"], "It is free. Money talks", []),
    "same_letter_ends_the_word_before": (["spam"], "this spam mail", ["spam"]),
    "stretched_across_a_word_break": (["big gun"], "biggg gun", ["biggg gun"]),
    "doubled_letter_is_no_stretch": (["god"], "good", []),
    "own_double_needs_two": (["ass", "婆婆妈妈"], "as 婆妈", []),
    "every_character_doubled": (["傻瓜"], "傻傻瓜瓜", ["傻傻瓜瓜"]),
    "last_character_tripled": (["傻瓜"], "傻瓜瓜瓜", ["傻瓜瓜瓜"]),
    "one_character_hits_each_time": (["傻"], "傻傻", ["傻", "傻"]),
    "skin_tone_joins_the_hit": (["🖕"], "a🖕🏿b", ["🖕🏿"]),
    "variation_selector_in_entry": (["❤️"], "❤", ["❤"]),
    "drawn_face": (["(.)(.)"], "see (.)(.) and (a)(b)", ["(.)(.)"]),
    "symbols_beside_han_are_noise": (["傻*瓜"], "傻瓜", ["傻瓜"]),
    "hyphen_separates_words": (["x-ray"], "x ray, xray", ["x ray", "xray"]),
    "leading_dot_must_be_there": ([".net"], "net .net", [".net"]),
    "apostrophe_of_the_entry": (["don't"], "dont don’t", ["don’t"]),
    "apostrophe_elsewhere_than_the_entrys": (["aa'"], "a'a'", []),
    "anywhere_inside_a_word": (ANYWHERE, "CB#AAHJ", ["AA", "AAH"]),
    "exact_folds_case_and_width": ([Entry("Spam", "exact")], "ＳＰＡＭ", ["ＳＰＡＭ"]),
    "exact_takes_nothing_else": ([Entry("spam", "exact")], "s.pam spaaam spám spams", []),
    "exact_keeps_traditional_apart": ([Entry("赌博", "exact")], "賭博 赌 博 赌博", ["赌博"]),
    "katakana_for_hiragana": (
        ["あほ", "シネ"],
        "アホ ｱﾎ あホ しね",
        ["アホ", "ｱﾎ", "あホ", "しね"],
    ),
    "enclosed_entry_is_a_symbol": (["㈠", "①", "🈲"], "一㊀㈠ 1① 禁🈲", ["㈠", "①", "🈲"]),
    "enclosed_entry_of_several_cells": (["⑩", "㊙️㊣"], "10 ⑩⑩ 秘正 ㊙㊣", ["⑩", "⑩", "㊙㊣"]),
    "enclosed_letter_keeps_no_case": (["ⓐ", Entry("Ⓑ", "exact")], "a b xⒶ ⓑ", ["Ⓐ", "ⓑ"]),
    "enclosed_text_still_spells": (["正品", "㊣版"], "㊣品 正版", ["㊣品", "正版"]),
    "regional_letters_in_a_row": (["damn", "sex"], "🇩🇦🇲🇳 🇸🇪🇽", ["🇩🇦🇲🇳", "🇸🇪🇽"]),
    "regional_letter_in_a_word": (["damn"], "d🇦mn 🇩\u200b🇦\u200b🇲n", ["d🇦mn", "🇩\u200b🇦\u200b🇲n"]),
    "flags_spell_nothing": (["shit", "us", "cunt", "nude"], "🇸🇭🇮🇹 🇸🇭 🇮🇹 🇺🇸 🇳🇺🇩🇪", []),
    "flags_are_noise": (["傻瓜", "damn"], "傻🇨🇳瓜 damn🇺🇸", ["傻🇨🇳瓜", "damn"]),
    "flag_entry_among_letters": (["🇺🇸"], "us 🇺 🇸 🇺🇸🇽", ["🇺🇸"]),
    "flag_does_not_start_inside_another": (["🇺🇸"], "🇷🇺🇸🇪🇺🇸", ["🇺🇸"]),
    "accent_makes_another_word": (["ano"], "año AÑO an\u0303o ano ÁÑÖ", ["ano", "ÁÑÖ"]),
    "missing_accent_makes_another_word": (["coño"], "cono COÑO con\u0303o", ["COÑO", "con\u0303o"]),
    "other_accent_makes_another_word": (["lồn"], "lớn lồn", ["lồn"]),
    "accent_as_a_disguise": (["fuck", "shit"], "fück shít", ["fück", "shít"]),
    "phrase_needs_no_accents": (["qué coño"], "que cono", ["que cono"]),
    "sharp_s_is_no_accent": (["scheiße"], "scheisse", ["scheisse"]),
}

# The reference does not model marks that make another letter.
ENGINE_CASES = {
    "voiced_kana_is_another_letter": (["ばか", "かは"], "はか かば", []),
    "decomposed_and_narrow_kana": (["バカ"], "ハ\u3099カ ﾊﾞｶ", ["ハ\u3099カ", "ﾊﾞｶ"]),
    "hangul_with_a_final_is_another_syllable": (["바보"], "바본 바보ㅋㅋ", ["바보"]),
    "thai_tone_mark_is_kept": (["ไม"], "ไม่ ไม", ["ไม"]),
    "foreign_mark_on_han_is_noise": (["傻瓜"], "傻\u0e31瓜", ["傻\u0e31瓜"]),
    "nul_and_lone_surrogate_are_noise": (["傻瓜"], "傻\0\ud800瓜", ["傻\0\ud800瓜"]),
}


@pytest.mark.parametrize("homophones", [False, True])
@pytest.mark.parametrize("name", MASKINGS)
def test_text_is_masked(build, name, homophones):
    case = MASKINGS[name]
    matcher = build(case["words"], allow=case["allow"], homophones=homophones)
    assert matcher.mask(case["text"]) == case["masked"]
    assert matcher.contains(case["text"]) == (case["masked"] != case["text"])


@pytest.mark.parametrize("name", CASES | ENGINE_CASES)
def test_hits_cover_the_right_passages(build, name):
    words, text, passages = (CASES | ENGINE_CASES)[name]
    assert [text[hit.start : hit.end] for hit in build(words).find(text)] == passages


@pytest.mark.parametrize("name", CASES)
def test_reference_agrees(name):
    words, text, passages = CASES[name]
    assert [text[start:end] for start, end, _ in reference_hits(words, text)] == passages


def test_entries_that_find_different_words_are_no_duplicates():
    assert len({canonical(text) for text in ("㈠", "㊀", "一", "ano", "año", "🇺🇸", "us")}) == 7
    assert canonical("AN\u0303O") == canonical("año")
    assert canonical("バカ") == canonical("ばか")
