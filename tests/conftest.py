import pytest

from detection import live
from lexicon import services


def pytest_terminal_summary(terminalreporter, config):
    if config.args_source is config.ArgsSource.TESTPATHS:
        terminalreporter.write_line(
            "Left out, as they need a browser, servers, a model or a build: "
            "make test-browser, test-cluster, test-suggest and test-wheel."
        )


@pytest.fixture(autouse=True)
def _forget_the_last_lexicon():
    live.reset()


@pytest.fixture
def add_word(db, django_capture_on_commit_callbacks):
    """List a word as any writer would, and announce it as a commit does."""

    def add(text, **fields):
        with django_capture_on_commit_callbacks(execute=True):
            return services.word_create(text=text, author="test", **fields)

    return add
