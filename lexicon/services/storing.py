"""Saving validated words together with their changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lexicon.models import Snapshot, Word
from lexicon.selectors import WORD_FIELDS, search_form
from lexicon.services.journal import Edit, Journal
from lexicon.services.sql import insert_rows, update_rows
from lexicon.services.validation import field_error, word_key

Identity = tuple[str, int]  # a key and a list's id: words that share both are duplicates

_PLAIN = (*(name for name in WORD_FIELDS if name != "expires_at"), "expired")
_COLUMNS = (*_PLAIN, "expires_at", "key", "folded", "updated_at")


def insert_words(log: Journal, words: Sequence[Snapshot]) -> None:
    """Insert the words and record the changes. A word with no id is given one."""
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


def duplicates(words: Iterable[Snapshot]) -> Iterator[tuple[Snapshot, int, str]]:
    """Yield each word that would become equal to another in its list, with that one's id and text.

    A word that keeps its key and list is not yielded, even if a change of folding gave it an equal.
    """
    identified = [(word_identity(word), word) for word in words]
    stored = Word.objects.filter(key__in=[key for (key, _list_id), _word in identified])
    listed: dict[Identity, dict[int, str]] = defaultdict(dict)
    for key, list_id, word_id, text in stored.values_list("key", "list_id", "id", "text"):
        listed[key, list_id][word_id] = text
    for identity, word in identified:
        if word["id"] not in listed[identity]:
            yield from ((word, *other) for other in listed[identity].items())
            listed[identity][word["id"]] = word["text"]


def word_identity(word: Snapshot) -> Identity:
    return word_key(word), word["list_id"]


def refuse_duplicates(words: Iterable[Snapshot]) -> None:
    for word, _other_id, text in duplicates(words):
        message = _('"%(text)s" is already in the list "%(list)s".')
        raise field_error("text", message, "duplicate", text=text, list=word["list"])


def _row(word: Snapshot, now: Any) -> tuple[Any, ...]:
    expiry = word["expires_at"] and _database_time(datetime.fromisoformat(word["expires_at"]))
    plain = [word[name] for name in _PLAIN]
    return (*plain, expiry, word_key(word), search_form(word["text"]), now)


@lru_cache(maxsize=4096)  # a list repeats its dates
def _database_time(moment: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)
