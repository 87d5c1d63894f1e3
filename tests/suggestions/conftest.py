import sys

import pytest

from detection.suggestions import similarity

# Stands in for the model, which tests/suggest_model runs: a post is near a seed if it holds the
# seed's first character.
STAND_IN = """
import json, sys
request = json.load(sys.stdin)
print(json.dumps({"done": 1, "total": 2}))
rows = [[float(seed[0] in post) for seed in request["seeds"]] for post in request["posts"]]
print(json.dumps({"similarities": rows}))
"""


@pytest.fixture
def use_encoder(monkeypatch):
    def use(source):
        monkeypatch.setattr(similarity, "ENCODER", [sys.executable, "-c", source])

    return use


@pytest.fixture(autouse=True)
def extra(monkeypatch, use_encoder, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(similarity, "is_installed", lambda: True)
    use_encoder(STAND_IN)


@pytest.fixture
def no_extra(extra, monkeypatch):
    monkeypatch.setattr(similarity, "is_installed", lambda: False)
