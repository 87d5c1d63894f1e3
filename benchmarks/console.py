"""The console's pages with a million words or stored texts, beside the same with a thousand.

Run `python -m benchmarks.console`, or add `words` or `texts` for one of the two tables. The first
run fills .cache/console-benchmark, which takes minutes; later runs use it again. It runs on
SQLite, whatever the settings say.
"""

import os
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

SIZES = (1_000, 1_000_000)
RUNS = 5
FOLDER = Path(".cache/console-benchmark")
WORDS = "/admin/lexicon/word/"
WORD_PAGES = {
    "Words": WORDS,
    "Search, found": f"{WORDS}?q=風",
    "Search, not found": f"{WORDS}?q=nowhere",
    "Filter by list, rank and status": f"{WORDS}?list__id__exact=1&rank__exact=high&status=active",
    "Filter that finds nothing": f"{WORDS}?kind__exact=allow",
    "Sorted by text": f"{WORDS}?o=1",
    "Last page": WORDS + "?p={last_page}",
    "Word lists": "/admin/lexicon/wordlist/",
    "History": "/admin/lexicon/batch/",
}
TEXTS = "/admin/detection/review/"
TEXT_PAGES = {
    "Review queue": "/admin/queue/",
    "Queue by score": "/admin/queue/?order=score",
    "Queue, filter that finds nothing": "/admin/queue/?word=nowhere",
    "Decided": "/admin/queue/?tab=decided",
    "Stored texts": TEXTS,
    "Search by id": f"{TEXTS}?q=post-777",
    "Filter by an id that no text has": f"{TEXTS}?request=nowhere",
    "Search, not found": f"{TEXTS}?q=nowhere",
    "A stored text": f"{TEXTS}777/change/",
    "Home": "/admin/",
}
PAGES = {"words": WORD_PAGES, "texts": TEXT_PAGES}
# Of every ten stored texts.
STATUSES = ("pending", "logged", "logged", *["approved"] * 3, *["rejected"] * 4)


def fill_words(size: int) -> None:
    from benchmarks.workloads import chinese_words
    from lexicon.models import Rank, Word
    from lexicon.services import words_import

    if not Word.objects.exists():
        rows = (
            (line, {"text": text, "rank": Rank.values[line % 3], "description": "benchmark"})
            for line, text in enumerate(chinese_words(size))
        )
        words_import(rows, list_name="default", author="benchmark")


def fill_texts(size: int) -> None:
    """Store texts of 62 characters with one hit. Every seventh belongs to a flood."""
    from django.db import transaction
    from django.utils import timezone

    from detection.models import Review
    from detection.services.clients import client_create

    if Review.objects.exists():
        return
    chance, now = random.Random(1), timezone.now()
    characters = [chr(code) for code in range(0x4E00, 0x5A00)]
    advert = "".join(chance.choices(characters, k=54))
    hit = {"word_id": 1, "word": "赌博", "start": 0, "end": 2, "category": "custom"}
    hit |= {"rank": "medium", "description": "", "via": "text"}

    def review(number: int, client_id: int) -> Review:
        body = "".join(chance.choices(characters, k=60)) if number % 7 else f"{advert}{number:06}"
        status = STATUSES[number % len(STATUSES)]
        return Review(
            client_id=client_id,
            request_id=f"post-{number}",
            user=f"user-{number % 50_000}",
            text=f"赌博{body}",
            policy="default",
            action="review",
            rank="medium",
            categories=["custom"],
            hits=[hit],
            score=chance.random(),
            status=status,
            decided_at=now if status in ("approved", "rejected") else None,
        )

    with transaction.atomic():
        client, _key = client_create(name="forum", author="benchmark")
        for start in range(0, size, 1000):
            Review.objects.bulk_create(review(start + each, client.pk) for each in range(1000))


def measure(subject: str, size: int) -> list[float]:
    """Median milliseconds for each page, through Django's middleware and templates."""
    import django

    django.setup()
    from django.contrib.auth.models import User
    from django.test import Client

    from lexicon.models import Word
    from wordguard.database import database_set_up

    database_set_up()
    (fill_words if subject == "words" else fill_texts)(size)
    client = Client()
    client.force_login(User.objects.first() or User.objects.create_superuser("benchmark"))
    last_page = -(-Word.objects.count() // 100)

    def milliseconds(path: str) -> float:
        started = time.perf_counter()
        response = client.get(path.format(last_page=last_page))
        assert response.status_code == 200, path
        return (time.perf_counter() - started) * 1000

    paths = PAGES[subject].values()
    return [statistics.median(milliseconds(path) for _ in range(RUNS)) for path in paths]


def measure_apart(subject: str, size: int) -> list[str]:
    env = {name: value for name, value in os.environ.items() if not name.startswith("WORDGUARD_")}
    env |= {
        "DJANGO_SETTINGS_MODULE": "wordguard.settings",
        "WORDGUARD_DATA_DIR": str(FOLDER / f"{subject}-{size}"),
        "WORDGUARD_DATABASE_URL": "",
        "WORDGUARD_REDIS_URL": "",
        "WORDGUARD_ROCKETMQ_NAMESRV": "",
        "WORDGUARD_STARTER_LEXICON": "false",
    }
    command = [sys.executable, "-m", "benchmarks.console", subject, str(size)]
    return subprocess.check_output(command, env=env, text=True).split()


def main() -> None:
    if len(sys.argv) > 2:
        print(*(f"{ms:.0f}" for ms in measure(sys.argv[1], int(sys.argv[2]))))
        return
    for subject in sys.argv[1:] or PAGES:
        print("| Page, in ms |", " | ".join(f"{size:,} {subject}" for size in SIZES), "|")
        print("|---" * (len(SIZES) + 1) + "|")
        columns = [measure_apart(subject, size) for size in SIZES]
        for row in zip(PAGES[subject], *columns, strict=True):
            print("|", " | ".join(row), "|")
        print()


if __name__ == "__main__":
    main()
