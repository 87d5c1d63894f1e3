import pytest

from detection import live
from detection.live.follower import Follower


@pytest.fixture(autouse=True)
def fresh_process(db, settings):
    settings.WORDGUARD_JOBS_INLINE = False
    live.reset()
    yield
    live.reset()


@pytest.fixture
def other():
    """The follower of another process, which hears of nothing until it polls."""
    follower = Follower()
    follower.catch_up()
    return follower
