"""The words that are frequent, but that a lexicon is meant to hit. They are model-labelled."""

import csv
from functools import cache
from importlib import resources

from lexicon.text import canonical

# Swear words, and plain names of what is commonly banned. None has a common innocent sense.
_WORDS = """
    arse ass asshole bastard bitch bitchy bollocks boob bullshit casino cocaine cock crap crappy
    cunt dammit damn dick dickhead douche dumb dumbass fag faggot fraud fuck fucker fuckin gambling
    goddamn hell heroin horny idiot marijuana moron motherfucker motherfucking naked nazi nigga
    nigger nude penis piss porn porno pussy rape raped raping rapist retard scam scammer sex sexy
    shit shitty slut spam stupid suck terrorist tit twat vagina wanker whore wtf
    傻瓜 傻子 笨蛋 白痴 混蛋 王八 废物 变态 流氓 人渣 畜生 混账 该死 去死 放屁 他妈 你妈 尼玛 牛逼
    装逼 色情 淫秽 淫荡 淫乱 强奸 轮奸 强暴 乱伦 性交 性爱 做爱 自慰 手淫 裸体 裸照 阴茎 阴道 妓女
    妓院 卖淫 嫖娼 赌博 赌场 博彩 诈骗 洗钱 走私 传销 毒品 吸毒 贩毒 冰毒 鸦片 海洛因 可卡因 炸药
    枪支 弹药 恐怖分子 恐怖主义 邪教 日你 干你 操你 猥亵
"""
_OFFENSIVE = frozenset(_WORDS.split())
ENDINGS = ("s", "es", "ed", "ing")


def is_offensive(word: str) -> bool:
    """Return whether a folded word is a well-known offensive one, with or without an ending."""
    return word in _OFFENSIVE or any(word.removesuffix(end) in _OFFENSIVE for end in ENDINGS)


def is_meant_to_hit(text: str, match: str) -> bool:
    """Return whether an entry is a well-known offensive word, or is in the starter lexicon."""
    form = canonical(text, match)
    return is_offensive(form) or form in _starter_entries()


@cache
def _starter_entries() -> frozenset[str]:
    return frozenset(
        canonical(row["text"], row["match"])
        for file in resources.files("lexicon.starter").iterdir()
        if file.name.endswith(".csv")
        for row in csv.DictReader(file.read_text("utf-8").splitlines())
        if row["kind"] == "block"
    )
