"""A month in the life of a small service. Runs inside the server's `shell`."""

import random
from datetime import timedelta

from django.utils import timezone

from detection.checking import policy_rules, text_check
from detection.models import DailyCount
from detection.services.clients import client_create
from detection.services.reviews import Submission, reviews_decide, reviews_store
from detection.suggestions.models import Corpus, Search
from lexicon import services

WORDS = [
    ("笨蛋", "abuse", "low", "轻度辱骂"),
    ("赌博", "prohibited", "medium", ""),
    ("damn", "abuse", "low", ""),
    ("网上赌场", "prohibited", "high", ""),
    ("黄色", "porn", "medium", ""),
    ("free spins", "ads", "medium", "Casino advert"),
    ("代开发票", "prohibited", "high", ""),
    ("刷单返利", "ads", "medium", ""),
]
TEXTS = [
    "你这个笨 蛋，周末还去賭#博？",
    "Get 50 FREE sp1ns today at luckyspin dot com, damn good odds",
    "刷单返利，日结三百，加v：xiaomei88",
    "这件黄色连衣裙很好看，就是尺码偏小。",
    "有问题打一三八 零零幺三 八零零零",
    "最大的网上赌场上线啦",
]


def fill():
    words = [
        services.word_create(author="edna", text=text, category=slug, rank=rank, description=note)
        for text, slug, rank, note in WORDS
    ]
    services.word_create(author="edna", text="黄色的香蕉", kind="allow")
    for days, word in enumerate(words[5:], 1):
        services.word_update(word, author="edna", expires_at=timezone.now() + timedelta(days))
    client, _key = client_create(name="forum", author="admin")
    ids = reviews_store(
        [
            Submission(text_check(text, policy_rules()), client.pk, user=f"user-{4100 + number}")
            for number, text in enumerate([*TEXTS, TEXTS[0]])
        ]
    )
    reviews_decide(ids[-1:], status="rejected", moderator="rita")
    DailyCount.objects.bulk_create(_counts(words))
    posts = Corpus.objects.create(name="posts.txt", file="suggestions/posts.txt")
    search = Search.objects.create(
        seeds=["赌博"], corpus=posts, top=20, author="edna", status="done"
    )
    for text, post in [("龙虎斗", "昨晚玩龙虎斗，一把押了五千块"), ("zorbet", "Won big on zorbet")]:
        search.suggestions.create(text=text, score=7.5, near="赌博", post_count=3, examples=[post])


def _counts(words):
    chance = random.Random(1)
    for ago in range(30):
        day = timezone.localdate() - timedelta(ago)
        texts = chance.uniform(0.9, 1.1) * (52_000 - 450 * ago) * (1.25 if day.weekday() > 4 else 1)
        shares = [
            *(("action", a, a, share) for a, share in [("pass", 0.88), ("mask", 0.07)]),
            *(("action", a, a, share) for a, share in [("review", 0.03), ("block", 0.02)]),
            *(("word", word.pk, word.text, 0.03 / place) for place, word in enumerate(words, 1)),
            *(
                ("category", slug, slug, 0.05 / place)
                for place, slug in enumerate(["abuse", "ads", "prohibited", "porn", "spam"], 1)
            ),
        ]
        for kind, key, label, share in shares:
            count = int(texts * share * chance.uniform(0.85, 1.15))
            yield DailyCount(day=day, kind=kind, key=key, label=label, count=count)
