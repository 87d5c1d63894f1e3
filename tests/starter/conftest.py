import pytest

from detection import live
from detection.checking import policy_rules, text_check
from lexicon.starter.installing import install_once
from lexicon.starter.models import FirstRun


@pytest.fixture
def starter(db, settings):
    FirstRun.objects.all().delete()
    settings.WORDGUARD_STARTER_LEXICON = True
    install_once()
    return live.snapshot()


@pytest.fixture
def categories(starter):
    """The categories that a new installation's default policy finds in a text."""
    rules = policy_rules()
    return lambda text: set(text_check(text, rules, starter).categories)
