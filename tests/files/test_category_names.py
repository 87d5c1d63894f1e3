from django.utils import translation

from lexicon import services
from lexicon.imports.parsing import WordParser
from lexicon.models import Category
from lexicon.set_up import create_first_rows


def test_an_operators_name_wins_over_that_of_a_category_built_in_later(db):
    Category.objects.filter(slug="violence").delete()
    services.category_create(slug="gore", name="暴力", author="mei")

    create_first_rows()

    with translation.override("zh-hans"):
        assert WordParser().fields({"category": "暴力"}) == {"category": "gore"}
        assert WordParser().fields({"category": "暴力威胁"}) == {"category": "violence"}
