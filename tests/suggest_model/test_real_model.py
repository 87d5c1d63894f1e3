"""With the real model, through the real command, server and worker: `make test-suggest`."""

import json
import re
import sys
from pathlib import Path

import pytest

from tests.cluster.servers import Redis, Server
from tests.live_server import ROOT, LiveServer, Site, wait_until
from tests.suggestions.corpus import GAMBLING_SLANG, OTHER_TERMS, POSTS

SEEDS = ["赌博", "博彩", "casino"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("suggest"))
    (site.folder / "posts.txt").write_text("\n".join(POSTS), "utf-8")
    return site


def suggest(site, *arguments):
    output = site.run("suggest", *arguments, "--corpus", "posts.txt").stdout
    return {line["text"]: line for line in map(json.loads, output.splitlines())}


@pytest.fixture(scope="module")
def first_answer(site):
    return suggest(site, *SEEDS)


def test_slang_that_the_model_never_saw_is_found_by_its_posts(first_answer):
    assert first_answer.keys() >= GAMBLING_SLANG
    assert not first_answer.keys() & {*OTHER_TERMS, *SEEDS}
    assert first_answer["zorbet"]["near"] == "casino"


def test_other_seeds_find_another_subject_across_languages(site):
    best = list(suggest(site, "cooking", "recipe", "dinner"))[:5]

    assert {"砂锅", "蒜末", "sourdough"} <= set(best)
    assert not set(best) & GAMBLING_SLANG


def test_a_repeated_search_needs_only_the_cache(site, first_answer, tmp_path):
    (tmp_path / "sentence_transformers.py").write_text("raise ImportError('the model was loaded')")
    without_model = Site(site.folder, {"PYTHONPATH": str(tmp_path)})

    assert suggest(without_model, *SEEDS) == first_answer
    unseen = without_model.run("suggest", "新词", "--corpus", "posts.txt", check=False)
    assert "the model was loaded" in unseen.stderr


def test_a_folder_that_holds_no_model_is_named(site, tmp_path):
    done = site.run("suggest", "赌博", "--corpus", "posts.txt", "--model", tmp_path, check=False)

    assert done.returncode == 1
    assert f'The model "{tmp_path}" could not be used' in done.stderr
    assert "Traceback" not in done.stderr


def start_search(server):
    rows = f"[Review(text=post) for post in {POSTS!r}]"
    code = f"from detection.models import Review; Review.objects.bulk_create({rows})"
    server.run("shell", "--no-imports", "-c", code)
    console = server.console()
    page = console.submit("/admin/suggestions/", seeds="赌博,博彩", source="reviews", top=20)
    assert "<progress" in page
    return console


def finished_page(console):
    def finished():
        page = console.open("/admin/suggestions/1/")
        return "<progress" not in page and page

    return wait_until(finished, seconds=240)


def has_torch(pid):
    """Whether the process, or one below it, has torch's libraries in memory."""
    children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
    return "libtorch" in Path(f"/proc/{pid}/maps").read_text() or any(
        map(has_torch, children.split())
    )


def test_a_lone_server_searches_and_an_accepted_term_hits(tmp_path):
    with LiveServer(tmp_path) as server:
        console = start_search(server)
        chosen = re.search(r'for="term-(\d+)"><strong>澜仙台', finished_page(console))[1]
        assert server.detect("去澜仙台")["action"] == "pass"

        token = re.search(r'csrfmiddlewaretoken" value="(\w+)"', finished_page(console))[1]
        form = f"csrfmiddlewaretoken={token}&decision=accept&chosen={chosen}"
        console.open(
            "/admin/suggestions/1/decide/", f"{form}&word_list=1&category=1&rank=high".encode()
        )

        assert server.detect("去澜仙台")["action"] == "block"
        assert not has_torch(server.process.pid)


def test_with_redis_a_worker_searches_and_the_server_does_not(tmp_path):
    worker = [sys.executable, "-m", "celery", "-A", "wordguard", "worker", "-c", "1"]
    with (
        Redis(tmp_path) as redis,
        LiveServer(tmp_path, {"WORDGUARD_REDIS_URL": redis.url}) as server,
    ):
        console = start_search(server)
        assert "Waiting for a worker" in console.open("/admin/suggestions/1/")

        with Server("worker", tmp_path, worker, server.env | {"PYTHONPATH": str(ROOT)}):
            assert "<strong>澜仙台" in finished_page(console)
