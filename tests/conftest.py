import pytest


@pytest.fixture
def add_word(db, django_capture_on_commit_callbacks):
    """List a word as any writer would, and announce it as a commit does."""
    from lexicon import services

    def add(text, **fields):
        with django_capture_on_commit_callbacks(execute=True):
            return services.word_create(text=text, author="test", **fields)

    return add
