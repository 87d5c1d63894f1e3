"""The console's pages with a million words, beside the same pages with a thousand.

Run `python -m benchmarks.console`. The first run fills .cache/console-benchmark, which takes
minutes; later runs use it again. It runs on SQLite, whatever the settings say.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

SIZES = (1_000, 1_000_000)
RUNS = 5
FOLDER = Path(".cache/console-benchmark")
WORDS = "/admin/lexicon/word/"
PAGES = {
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


def measure(size: int) -> list[float]:
    """Median milliseconds for each page, through Django's middleware and templates."""
    import django

    django.setup()
    from django.contrib.auth.models import User
    from django.test import Client

    from benchmarks.workloads import chinese_words
    from lexicon.models import Rank, Word
    from lexicon.services import words_import
    from wordguard.database import database_set_up

    database_set_up()
    if not Word.objects.exists():
        rows = (
            (line, {"text": text, "rank": Rank.values[line % 3], "description": "benchmark"})
            for line, text in enumerate(chinese_words(size))
        )
        words_import(rows, list_name="default", author="benchmark")
    client = Client()
    client.force_login(User.objects.first() or User.objects.create_superuser("benchmark"))
    last_page = -(-Word.objects.count() // 100)

    def milliseconds(path: str) -> float:
        started = time.perf_counter()
        response = client.get(path.format(last_page=last_page))
        assert response.status_code == 200, path
        return (time.perf_counter() - started) * 1000

    return [statistics.median(milliseconds(path) for _ in range(RUNS)) for path in PAGES.values()]


def measure_apart(size: int) -> list[str]:
    env = {name: value for name, value in os.environ.items() if not name.startswith("WORDGUARD_")}
    env |= {
        "DJANGO_SETTINGS_MODULE": "wordguard.settings",
        "WORDGUARD_DATA_DIR": str(FOLDER / str(size)),
        "WORDGUARD_DATABASE_URL": "",
        "WORDGUARD_REDIS_URL": "",
        "WORDGUARD_ROCKETMQ_NAMESRV": "",
        "WORDGUARD_STARTER_LEXICON": "false",
    }
    command = [sys.executable, "-m", "benchmarks.console", str(size)]
    return subprocess.check_output(command, env=env, text=True).split()


def main() -> None:
    if len(sys.argv) > 1:
        print(*(f"{ms:.0f}" for ms in measure(int(sys.argv[1]))))
        return
    print("| Page, in ms |", " | ".join(f"{size:,} words" for size in SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for row in zip(PAGES, *map(measure_apart, SIZES), strict=True):
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
