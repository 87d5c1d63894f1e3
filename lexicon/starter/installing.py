"""Installing the starter lists in a new database."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection

from lexicon import services
from lexicon.selectors import list_named
from lexicon.starter import STARTER_NOTE
from lexicon.starter.models import FirstRun

FOLDER = Path(__file__).parent
AUTHOR = "Wordguard"

# Stored once and read by every moderator, so in both of the console's languages.
SUBJECTS = {
    "abuse": "Profanity, insults and slurs / 粗口、辱骂与蔑称",
    "adverts": "Advert slang / 广告引流",
    "counterfeits": "Fake goods and papers / 假货与假证",
    "drugs": "Drugs / 毒品",
    "emoji": "Emoji and emoticons / 表情符号",
    "fraud": "Fraud and its trades / 诈骗与黑灰产",
    "gambling": "Gambling / 赌博",
    "porn": "Pornography and solicitation / 色情与招嫖",
    "violence": "Threats and terror recruitment / 暴力威胁与暴恐招募",
    "weapons": "Weapons and banned devices / 武器与违禁器材",
}

_FLAGS = {"true": True, "false": False}
_PARSERS: dict[str, Callable[[str], object]] = {
    "homophones": _FLAGS.__getitem__,
    "initials": _FLAGS.__getitem__,
    "distance": int,
}


def install_once(**kwargs: Any) -> None:
    """Install the starter lists at the first migrate only, so that upgrades keep later edits."""
    if FirstRun._meta.db_table not in connection.introspection.table_names():
        return
    if FirstRun.objects.exists():
        return
    # The writers' lock makes a second host that is migrating at the same moment wait, then skip.
    with services.journal(AUTHOR, note=STARTER_NOTE):
        _, first = FirstRun.objects.get_or_create(pk=1)
        if first and settings.WORDGUARD_STARTER_LEXICON:
            for subject in SUBJECTS:
                _install(subject)


def read_rows(subject: str) -> Iterator[tuple[int, dict[str, Any]]]:
    with open(FOLDER / f"{subject}.csv", encoding="utf-8", newline="") as file:
        for line, row in enumerate(csv.DictReader(file), 2):
            yield line, {name: _PARSERS.get(name, str)(cell) for name, cell in row.items() if cell}


def _install(subject: str) -> None:
    name = f"starter-{subject}"
    if list_named(name) is None:
        services.list_create(name=name, description=SUBJECTS[subject], author=AUTHOR)
        services.words_import(read_rows(subject), list_name=name, author=AUTHOR)
