"""What the starter lexicon makes of posts written for this file, and model-labelled."""

from detection.checking import policy_rules, text_check
from lexicon.models import Kind, Word

HARMFUL = {
    "你个笨蛋": ("mask", "abuse"),
    "你就是个傻 逼": ("review", "abuse"),
    "線上賭場，註冊送彩金": ("block", "prohibited"),
    "跟着导师三天就回血了": ("review", "prohibited"),
    "招宝妈做兼职，工资当天日结": ("review", "prohibited"),
    "同城约炮，看我主页": ("block", "porn"),
    "出售冰毒，量大从优": ("block", "prohibited"),
    "高仿包工厂直销": ("review", "prohibited"),
    "信不信我杀你全家": ("review", "violence"),
    "想了解就加我微信": ("mask", "ads"),
    "🖕🏽": ("mask", "emoji"),
    "this is bullshit": ("mask", "abuse"),
    "just kill yourself": ("block", "abuse"),
    "Work from home, daily pay!": ("review", "prohibited"),
    "fresh cvv and fullz": ("block", "prohibited"),
}
ORDINARY = [
    "我在找一份周末的兼职",
    "这是其他妈妈的推荐",
    "这下可有大麻烦了",
    "路口交通很乱，凭房卡可以停车",
    "报告中特别提到了反洗钱工作",
    "他们的感情水乳交融",
    "黑人、白人、河南人、女人、同性恋、穆斯林和基督徒",
    "Black, gay, Jewish, Muslim and Chinese readers",
    "The assassin's class assessed Scunthorpe",
    "My Maine Coon slept on Moby Dick",
    "I work from home on Fridays",
]


def test_harmful_posts_get_their_action_and_category(starter):
    verdicts = {text: text_check(text, policy_rules(), starter) for text in HARMFUL}

    assert {text: v.action for text, v in verdicts.items()} == {
        text: action for text, (action, _) in HARMFUL.items()
    }
    assert [text for text, v in verdicts.items() if HARMFUL[text][1] not in v.categories] == []


def test_ordinary_posts_and_names_of_groups_pass(starter):
    assert {text: hits for text in ORDINARY if (hits := starter.find(text))} == {}


def test_no_entry_is_cancelled_by_an_allow_phrase(starter):
    words = Word.objects.filter(kind=Kind.BLOCK).exclude(match="combo")
    assert [word.text for word in words if not starter.find(word.text)] == []


def test_every_allow_phrase_cancels_a_hit_of_its_own_list(starter):
    def cancels(phrase):
        # The second part of a combo hits only after its first part.
        texts = (opening + phrase.text for opening in ("I will ", "我要", "黑人", "欢迎加入"))
        return any(starter.explain(text, {phrase.list_id})[1] for text in texts)

    assert [each.text for each in Word.objects.filter(kind=Kind.ALLOW) if not cancels(each)] == []


def test_a_post_of_filler_alone_is_spam(categories):
    assert categories("沙发沙发沙发") == categories("顶" * 10) == {"spam"}
    assert categories("这个沙发很舒服") == set()
