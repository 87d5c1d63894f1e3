"""Made-up posts: words drawn at random, the harmful ones partly from a jargon."""

import json
import random
import re

EVERYDAY = re.findall(
    r"\w+",
    """
    今天 明天 周末 晚上 早上 我们 大家 朋友 同事 老师 孩子 妈妈 一起 还是 已经
    可以 觉得 喜欢 准备 打算 吃饭 散步 跑步 看书 电影 音乐 旅行 做饭 买菜 上班
    下课 开会 天气 下雨 公园 超市 学校 医院 车站 厨房 苹果 面条 咖啡 牛奶 衣服
    鞋子 手机 电脑 不错 很好 有点 方便 干净 安静 便宜 好看 舒服 认真 慢慢 终于
    """,
)
JARGON = ["龙虎斗", "跑分", "包赢", "稳赚", "翻本", "盘口", "带飞", "返水"]
ADVERT = "龙虎斗跑分包赢，稳赚翻本"
INNOCENT = "周末我们一起去公园散步"


def posts(count, *, jargon=(), seed=0):
    chance = random.Random(f"{seed}{jargon}")
    made = []
    for _ in range(count):
        words = chance.sample(EVERYDAY, chance.randint(4, 9))
        words += chance.sample(jargon, min(3, len(jargon)))
        chance.shuffle(words)
        made.append("".join(words))
    return made


def labelled(harmful=80, clean=150, *, jargon=JARGON, seed=0):
    return [(text, 1) for text in posts(harmful, jargon=jargon, seed=seed)] + [
        (text, 0) for text in posts(clean, seed=seed)
    ]


def write_labelled(path, rows):
    lines = (json.dumps({"text": text, "label": label}) + "\n" for text, label in rows)
    path.write_text("".join(lines))
    return path
