"""Recomputing `Word.key`, `Word.folded` and `WordList.key` when the folding changes.

The folding changes with OpenCC, with Python's Unicode tables and with our own code.
"""

import hashlib
import inspect
import itertools
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lexicon.models import Folding, Word, WordList
from lexicon.models.groups import unique_key
from lexicon.selectors import list_named, search_form
from lexicon.services.groups import list_update
from lexicon.services.journal import journal
from lexicon.services.sql import update_rows
from lexicon.services.validation import word_key
from lexicon.text import canonical, fold
from lexicon.text.characters import character_tables

_AUTHOR = "Wordguard"
_PAGE_SIZE = 2000
_COLUMNS = ("id", "kind", "text", "match", "key", "folded")
_KEY_FUNCTIONS = (fold, canonical, search_form, word_key, unique_key, WordList.key_for)


class Rekeyed(NamedTuple):
    changed_words: int
    renamed_lists: dict[str, str]  # the new name by the old


@cache
def folding_fingerprint() -> str:
    """Hash what each character folds to, and the modules that make keys from that."""
    digest = hashlib.sha256(unicodedata.unidata_version.encode())
    for table in character_tables():
        digest.update(table)
    for function in _KEY_FUNCTIONS:
        digest.update(Path(inspect.getfile(function)).read_bytes())
    return digest.hexdigest()


def keys_are_current() -> bool:
    return Folding.objects.filter(fingerprint=folding_fingerprint(), complete=True).exists()


def keys_invalidate(**kwargs: Any) -> None:
    """Forget a fingerprint that is not this process's, since the keys that it writes may differ.

    That happens during a rolling upgrade. The next migrate then checks every key.
    """
    Folding.objects.exclude(fingerprint=folding_fingerprint()).delete()


def keys_recompute(report: Callable[[Rekeyed], object]) -> None:
    """Correct every stored key and search form, in short transactions that let others write.

    The fingerprint is marked complete last, after `report`, so an interrupted run is made again.
    """
    with journal(_AUTHOR, note="Character folding changed / 字符归一规则已更新"):
        keys_invalidate()
        Folding.objects.update_or_create(pk=folding_fingerprint(), defaults={"complete": False})
        renamed = _recompute_lists()
    report(Rekeyed(_recompute_words(), renamed))
    Folding.objects.filter(pk=folding_fingerprint()).update(complete=True)


def _recompute_lists() -> dict[str, str]:
    """Recompute the lists' keys, number the names that now collide, and return the renamings."""
    lists = list(WordList.objects.order_by("id"))
    # One list's new key may be another's old key, and the column is unique.
    update_rows(WordList, ["key"], [(str(each.pk), each.pk) for each in lists])
    colliding = []
    for word_list in lists:
        if list_named(word_list.name):
            colliding.append(word_list)
        else:
            word_list.save(update_fields=["key"])
    renamed = {}
    for word_list in colliding:
        old = word_list.name
        names = (f"{old[:90]} ({number})" for number in itertools.count(2))
        renamed[old] = next(name for name in names if not list_named(name))
        list_update(word_list, name=renamed[old], author=_AUTHOR)
    return renamed


def _recompute_words() -> int:
    words = Word.objects.order_by("id").values(*_COLUMNS)
    changed = last_id = 0
    while page := list(words.filter(id__gt=last_id)[:_PAGE_SIZE]):
        last_id = page[-1]["id"]
        if stale_ids := [word_id for _key, _folded, word_id in _corrections(page)]:
            with journal(_AUTHOR):
                # Read again under the lock: a moderator may have edited one meanwhile.
                rows = _corrections(words.filter(id__in=stale_ids))
                update_rows(Word, ["key", "folded"], rows)
            changed += len(rows)
    return changed


def _corrections(words: Iterable[Any]) -> list[tuple[str, str, int]]:
    """Return the right key and search form, and the id, of each word that has others stored."""
    return [
        (*right, word["id"])
        for word in words
        if (right := (word_key(word), search_form(word["text"]))) != (word["key"], word["folded"])
    ]
