"""The create, update and delete services for each subject of the change log."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lexicon.services import groups, words


class Writes(NamedTuple):
    create: Callable[..., Any]
    update: Callable[..., Any]
    delete: Callable[..., None]


WRITES = {
    "word": Writes(words.word_create, words.word_update, words.word_delete),
    "list": Writes(groups.list_create, groups.list_update, groups.list_delete),
    "category": Writes(groups.category_create, groups.category_update, groups.category_delete),
}
