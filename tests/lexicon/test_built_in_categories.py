"""A database from before a category became built in."""

import pytest
from django.utils import translation

from detection.api.openai_categories import openai_category
from lexicon import services
from lexicon.models import Category
from lexicon.set_up import create_first_rows


@pytest.fixture
def older_database(db):
    Category.objects.filter(slug="violence").delete()


def test_an_upgrade_adds_the_category_and_moves_no_word(older_database, add_word):
    threat = add_word("杀你全家", category="political")

    create_first_rows()

    threat.refresh_from_db()
    assert threat.category.slug == "political"
    added = Category.objects.get(slug="violence")
    assert (added.built_in, added.label) == (True, "Violence")
    with translation.override("zh-hans"):
        assert added.label == "暴力"


def test_an_operators_category_with_that_slug_is_kept(older_database, add_word):
    own = services.category_create(slug="violence", name="血腥", description="Gore", author="mei")
    word = add_word("斩首", category="violence")

    create_first_rows()

    kept = Category.objects.get(slug="violence")
    assert (kept.pk, kept.label, kept.description) == (own.pk, "血腥", "Gore")
    assert list(kept.words.all()) == [word]


def test_threats_and_terrorism_are_both_violence_to_openai_clients():
    assert [openai_category(slug) for slug in ("violence", "political")] == ["violence"] * 2
