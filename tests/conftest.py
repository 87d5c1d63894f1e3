import pytest
from django.contrib.auth.models import Group, User
from django.test import Client
from django.utils import translation

from detection import live
from detection.api.throttling import duplicate_posts, limiter
from detection.live.grants import cached_grants
from detection.live.policies import cached_policies
from detection.sampling.buffer import waiting
from detection.services import counts
from lexicon import services

_DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup", "live_server"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db") or _DATABASE_FIXTURES & set(item.fixturenames):
            item.add_marker("database")


def pytest_terminal_summary(terminalreporter, config):
    if config.args_source is config.ArgsSource.TESTPATHS:
        terminalreporter.write_line(
            "Left out, as they need a browser, servers, a model or a build: "
            "make test-browser, test-cluster, test-gateways, test-suggest and test-wheel."
        )


@pytest.fixture(autouse=True)
def _fresh_process_state():
    """A test's database is rolled back; what the process remembers of it is not."""
    live.reset()
    cached_grants.forget()
    cached_policies.forget()
    counts._buffer.take()
    waiting.take()
    limiter.cache_clear()
    duplicate_posts.cache_clear()
    translation.deactivate()


@pytest.fixture
def add_word(db, django_capture_on_commit_callbacks):
    """List a word as any writer would, and announce it as a commit does."""

    def add(text, **fields):
        with django_capture_on_commit_callbacks(execute=True):
            return services.word_create(text=text, author="test", **fields)

    return add


@pytest.fixture
def client_as(db):
    """A console session of a new user with one of the ready-made roles, or with none."""

    def log_in(role):
        user = User.objects.create_user(f"user{User.objects.count()}", is_staff=True)
        if role:
            user.groups.add(Group.objects.get(name=role))
        client = Client()
        client.force_login(user)
        return client

    return log_in
