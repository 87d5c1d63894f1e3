from typing import Any

from django.db import connection

from lexicon.models import BUILT_IN_CATEGORIES, DEFAULT_LIST, Category, Counter, WordList


def create_first_rows(**kwargs: Any) -> None:
    """Make what every database starts with. No process follows it yet, so nothing is recorded."""
    if Counter._meta.db_table not in connection.introspection.table_names():
        return
    Counter.objects.get_or_create(pk=1)
    WordList.objects.get_or_create(
        key=WordList.key_for(DEFAULT_LIST), defaults={"name": DEFAULT_LIST}
    )
    for slug in BUILT_IN_CATEGORIES:
        Category.objects.get_or_create(slug=slug)
