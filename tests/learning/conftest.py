import pytest

from detection.learning import services, training
from detection.learning.fitting.process import trained
from detection.learning.models import Scorer
from tests.api.conftest import api, caller, database_down, set_policy, with_key, words  # noqa: F401
from tests.learning.versions import VERSION


@pytest.fixture
def activate(db):
    def create(fields=VERSION):
        scorer = Scorer.objects.create(**fields)
        services.scorer_activate(scorer.pk, author="test")
        return scorer

    return create


@pytest.fixture
def requests(monkeypatch, settings, tmp_path):
    """Fit in this process, which saves importing scikit-learn each time. Gives each request."""
    made = []

    def fit_here(program, request, on_progress, environment):
        made.append(request)
        return trained(**request, on_step=lambda: on_progress(1, 7))

    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(training, "ask_child", fit_here)
    return made
