"""Text that reads as ordinary Chinese is no disguise, and text that reads oddly still is."""

import pytest

# An entry, and a sentence that holds its sounds by accident.
ORDINARY = {
    "common_word_before_a_noun": ("死同性恋", "我是同性恋"),
    "common_word_before_an_insult": ("死胖子", "我以前是胖子"),
    "common_words_alone": ("我是猪", "我是住在北京的"),
    "phrase": ("美人劫", "打电话没人接"),
    "phrase_with_no_character_kept": ("小畜生", "他忍不住笑出声"),
    "phrase_of_near_sounds": ("蠢女人", "我是纯路人"),
    "word_and_suffix": ("床说中", "这就是传说中的烤鸭"),
    "word_and_the_start_of_another": ("性游戏", "这是一款大型游戏"),
    "one_word": ("统治术", "录取通知书到了"),
    "idiom": ("欲拔不能", "好看得让人欲罢不能"),
    "idiom_with_no_character_kept": ("阴蒂治夷", "发展要因地制宜"),
    "title": ("胡主席", "他是工会副主席"),
    "brand": ("肯德鸡", "中午去吃肯德基"),
    "traditional": ("床说中", "這就是傳說中的烤鴨"),
    "entry_is_the_respelling": ("公粽号", "欢迎关注我们的公众号"),
    "long_entry_is_the_respelling": ("关注我们的公粽号", "欢迎关注我们的公众号"),
    "long_entry_is_a_pun": ("为淫民服务", "全心全意为人民服务"),
}

# An entry, a sentence, and the passage of it that stands for the entry.
DISGUISED = {
    "stray_characters": ("六合彩", "今晚溜盒采开奖", "溜盒采"),
    "one_stray_character": ("死同性恋", "这些死同姓恋", "死同姓恋"),
    "common_character_that_breaks_a_word": ("他妈的", "真他马的烦", "他马的"),
    "word_that_does_not_belong": ("加微信", "有意加威信详聊", "加威信"),
    "two_words_that_do_not_belong_together": ("线上兼职", "招线上简直", "线上简直"),
    "respelling_of_an_ordinary_phrase": ("公众号", "关注公粽号", "公粽号"),
    "respelling_that_the_dictionary_lists": ("操你妈", "我草泥马的", "草泥马"),
    "common_character_for_a_rare_one": ("肏你妈", "我草你妈", "草你妈"),
    "long_entry": ("不收任何费用", "全程不收任何废泳", "不收任何废泳"),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_chinese_is_no_disguise(build, name):
    word, text = ORDINARY[name]
    assert build([word], homophones=True).find(text) == []


@pytest.mark.parametrize("name", DISGUISED)
def test_chinese_that_reads_oddly_is_a_disguise(build, name):
    word, text, passage = DISGUISED[name]
    hits = build([word], homophones=True).find(text)
    assert [(text[hit.start : hit.end], hit.via) for hit in hits] == [(passage, "sound")]


def test_entries_of_one_sound_are_judged_apart(build):
    for words in (["神经病", "甚竟并"], ["甚竟并", "神经病"]):
        assert [hit.word for hit in build(words, homophones=True).find("神经并")] == ["神经病"]


def test_longest_entry_is_judged_between_other_characters(build):
    text = "本公司长期" + "专业办理各种正件" * 3 + "欢迎来电话"
    hits = build(["专业办理各种证件" * 3], homophones=True).find(text)
    assert [(hit.start, hit.end) for hit in hits] == [(5, 29)]
