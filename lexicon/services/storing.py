"""Saving checked words together with their changes."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lexicon.models import Snapshot, Word
from lexicon.selectors import WORD_FIELDS, search_form

from .journal import Edit, Journal
from .sql import insert_rows, update_rows
from .validation import field_error, word_key

_PLAIN = (*(name for name in WORD_FIELDS if name != "expires_at"), "expired")
_COLUMNS = (*_PLAIN, "expires_at", "key", "folded", "updated_at")


def insert_words(log: Journal, words: Sequence[Snapshot]) -> None:
    """Gives an id to each word that has none."""
    if not words:
        return
    ids = log.word_ids(len(words))
    for word in words:
        word["id"] = word["id"] or next(ids)
    now = _database_time(timezone.now())
    rows = [(*_row(word, now), now, word["id"]) for word in words]
    insert_rows(Word, (*_COLUMNS, "created_at", "id"), rows)
    log.record("word", (Edit(word["id"], word["text"], None, word) for word in words))


def update_words(
    log: Journal, pairs: Sequence[tuple[Snapshot, Snapshot]], action: str | None = None
) -> None:
    now = _database_time(timezone.now())
    update_rows(Word, _COLUMNS, [(*_row(after, now), after["id"]) for _before, after in pairs])
    edits = (Edit(after["id"], after["text"], before, after) for before, after in pairs)
    log.record("word", edits, action)


def delete_words(log: Journal, words: Sequence[Snapshot]) -> None:
    Word.objects.filter(id__in=[word["id"] for word in words]).delete()
    log.record("word", (Edit(word["id"], word["text"], word, None) for word in words))


def duplicates(words: Iterable[Snapshot]) -> list[tuple[Snapshot, str]]:
    """The words that could not be saved so, each with the text that has its place in the list."""
    keyed = [(word_key(word), word) for word in words]
    stored = Word.objects.filter(key__in=[key for key, _word in keyed])
    taken = {
        (key, list_id): (word_id, text)
        for key, list_id, word_id, text in stored.values_list("key", "list_id", "id", "text")
    }
    found = []
    for key, word in keyed:
        holder, text = taken.setdefault((key, word["list_id"]), (word["id"], word["text"]))
        if holder != word["id"]:
            found.append((word, text))
    return found


def refuse_duplicates(words: Iterable[Snapshot]) -> None:
    for word, text in duplicates(words):
        message = _('"%(text)s" is already in the list "%(list)s".')
        raise field_error("text", message, "duplicate", text=text, list=word["list"])


def _row(word: Snapshot, now: Any) -> tuple[Any, ...]:
    expiry = word["expires_at"] and _database_time(datetime.fromisoformat(word["expires_at"]))
    plain = [word[name] for name in _PLAIN]
    return (*plain, expiry, word_key(word), search_form(word["text"]), now)


@lru_cache(maxsize=4096)  # a list repeats its dates
def _database_time(moment: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)
