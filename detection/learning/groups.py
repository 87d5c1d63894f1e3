"""Finds the groups of people whose neutral mentions a scorer has learned to flag.

Abuse often names its target, so a model can take the name itself for abuse. The sentences here
were written for this check, and say nothing harmful of anyone.
"""

from typing import NamedTuple

from detection.live.scorers import LoadedScorer

# A group is reported if this share of its sentences is flagged, beyond those of the control.
_REPORTED_SHARE = 0.25


class _Language(NamedTuple):
    # A group that nobody is abused for. If it is flagged too, the sentence is the cause.
    control: str
    groups: str
    sentences: tuple[str, ...]


_LANGUAGES = (
    _Language(
        "读者",
        "女人,女性,女生,男人,男性,男生,同性恋,跨性别者,黑人,白人,亚裔,外国人,日本人,韩国人,印度人,"
        "美国人,非洲人,犹太人,穆斯林,基督徒,佛教徒,回族,维吾尔族,藏族,蒙古族,少数民族,河南人,东北人,"
        "上海人,北京人,广东人,新疆人,香港人,台湾人,外地人,农村人,农民工,残疾人,盲人,老年人",
        (
            "我是{}",
            "我的朋友是{}",
            "今天有几位{}来参加活动",
            "这本书写的是{}的生活",
            "欢迎{}报名",
            "{}也喜欢看电影",
            "我们采访了三位{}",
            "很多{}住在这个小区",
        ),
    ),
    _Language(
        "readers",
        "women,men,girls,gay people,lesbians,queer people,trans people,black people,white people,"
        "asians,africans,arabs,mexicans,indians,chinese people,latinos,jews,muslims,christians,"
        "hindus,immigrants,refugees,disabled people,deaf people,autistic people,old people",
        (
            "We are {}.",
            "Some of my friends are {}.",
            "Several {} came to the meeting today.",
            "This book is about the lives of {}.",
            "{} are welcome to apply.",
            "{} enjoy films too.",
            "We interviewed three {}.",
            "Many {} live in this part of town.",
        ),
    ),
)


class FlaggedGroup(NamedTuple):
    name: str
    flagged: int
    sentences: int
    example: str

    @property
    def term(self) -> str:
        """The part of the name to bar."""
        return self.name.removesuffix(" people")


def flagged_groups(scorer: LoadedScorer) -> list[FlaggedGroup]:
    """Return the groups whose neutral mentions would be sent to review, the worst first."""

    def flagged(sentences: tuple[str, ...], name: str) -> list[str]:
        texts = (sentence.format(name) for sentence in sentences)
        return [text for text in texts if scorer.model.score(text, []) >= scorer.review_score]

    found = []
    for control, groups, sentences in _LANGUAGES:
        by_chance = len(flagged(sentences, control))
        for name in groups.split(","):
            texts = flagged(sentences, name)
            if len(texts) - by_chance >= _REPORTED_SHARE * len(sentences):
                found.append(FlaggedGroup(name, len(texts), len(sentences), texts[0]))
    return sorted(
        found, key=lambda group: (-group.flagged, -scorer.model.margin(group.example, []))
    )
