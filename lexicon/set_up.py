"""What `migrate` does after the migrations: create the default rows and update stored keys."""

import sys
from typing import Any

from django.db import connection

from lexicon import services
from lexicon.models import (
    BUILT_IN_CATEGORIES,
    DEFAULT_LIST,
    Category,
    Counter,
    Folding,
    Word,
    WordList,
)

_DUPLICATES_NAMED = 40


def create_first_rows(**kwargs: Any) -> None:
    """Create the default list and the built-in categories that the database lacks.

    An operator's category that has a built-in slug is kept as it is. Nothing is recorded, because
    processes load the categories when they start, and an upgrade restarts them.
    """
    if Counter._meta.db_table not in connection.introspection.table_names():
        return
    Counter.objects.get_or_create(pk=1)
    WordList.objects.get_or_create(
        key=WordList.key_for(DEFAULT_LIST), defaults={"name": DEFAULT_LIST}
    )
    for slug in BUILT_IN_CATEGORIES:
        Category.objects.get_or_create(slug=slug)


def update_keys(**kwargs: Any) -> None:
    """Compute the stored keys again if another folding made them, and say what that changed."""
    if Folding._meta.db_table not in connection.introspection.table_names():
        return
    if not services.keys_are_current():
        services.keys_recompute(_report)


def _report(result: services.Rekeyed) -> None:
    lines = [
        f"The list {old!r} is now {new!r}, because its name became equal to another list's."
        for old, new in result.renamed_lists.items()
    ]
    if result.changed_words:
        lines.append(f"Character folding has changed. Words updated: {result.changed_words:,}.")
    duplicated = Word.objects.duplicated()
    if count := duplicated.count():
        lines.append(
            f"{count:,} words are equal to another word in their list. All are kept and still hit. "
            'In the console, filter Words by the status "Duplicated" to see them all.'
        )
        named = duplicated.order_by("key", "list", "id").values_list("text", "id", "list__name")
        lines += [
            f"  {text!r} (id {word_id}) in {list_name!r}"
            for text, word_id, list_name in named[:_DUPLICATES_NAMED]
        ]
    # Standard output belongs to the command that migrates.
    sys.stderr.writelines(f"{line}\n" for line in lines)
