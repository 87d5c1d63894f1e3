import pytest
from django.core.management import call_command
from django.utils import timezone

from lexicon import services
from lexicon.models import Word, WordList
from lexicon.starter.installing import FOLDER, SUBJECTS, install_once, read_rows
from lexicon.starter.models import FirstRun


@pytest.fixture
def new_database(db, settings):
    FirstRun.objects.all().delete()
    settings.WORDGUARD_STARTER_LEXICON = True


def test_every_row_of_every_file_becomes_a_word(new_database):
    install_once()

    for path in FOLDER.glob("*.csv"):
        listed = Word.objects.filter(list__name=f"starter-{path.stem}")
        assert listed.count() == len(list(read_rows(path.stem))), path.name
    assert Word.objects.get(text="赌博").homophones is True
    assert Word.objects.get(text="赌场").homophones is None


def test_an_upgrade_brings_back_nothing_that_was_removed(transactional_db, new_database):
    call_command("migrate", verbosity=0)
    services.word_delete(Word.objects.get(text="笨蛋"), author="mei")
    services.list_delete(WordList.objects.get(name="starter-emoji"), author="mei")
    services.changes_prune(before=timezone.now())
    left = Word.objects.count()

    call_command("migrate", verbosity=0)

    assert Word.objects.count() == left > 2000
    assert WordList.objects.filter(name__startswith="starter-").count() == len(SUBJECTS) - 1


def test_a_database_that_declined_is_not_given_it_later(new_database, settings):
    settings.WORDGUARD_STARTER_LEXICON = False
    install_once()
    settings.WORDGUARD_STARTER_LEXICON = True
    install_once()

    assert not Word.objects.exists()
