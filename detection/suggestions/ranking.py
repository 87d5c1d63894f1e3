"""Ranks the candidates, which `model` scores in a process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from detection.engine import Matcher
from detection.suggestions.errors import SuggestionError
from lexicon.files.terminal import Progress
from lexicon.text import Entry

# The child gets this process's import path as its arguments, so it runs the same copy of Wordguard.
PROGRAM = f"""import sys
sys.path[:] = sys.argv[1:]
from {__package__}.model.process import main
main()"""


class Ranked(NamedTuple):
    text: str
    score: float
    near: str
    posts: list[int]  # the nearest first


def is_installed() -> bool:
    return find_spec("sentence_transformers") is not None


def install_advice() -> str:
    return _(
        'Suggestions need the "suggest" extra. In Wordguard\'s folder, with its virtual '
        'environment active, run: pip install ".[suggest]"'
    )


def ranked_terms(
    seeds: Sequence[str],
    posts: Sequence[str],
    terms: Mapping[str, Sequence[int]],
    model: str,
    progress: Progress,
) -> Iterator[Ranked]:
    """Return the terms, best first. `progress` is called every second, and may raise to stop."""
    if not terms:
        return
    request = {"seeds": seeds, "posts": posts, "uses": _uses(seeds, posts), "terms": terms}
    answer = _ask(model, request, progress)
    for text, score, seed in sorted(answer["terms"], key=lambda term: (-term[1], term[0])):
        nearest_first = sorted(terms[text], key=answer["nearness"].__getitem__, reverse=True)
        yield Ranked(text, score, seeds[seed], nearest_first)


def _ask(model: str, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    request = request | {"model": model, "cache": str(settings.WORDGUARD_SUGGEST_CACHE_DIR)}
    command = [sys.executable, "-c", PROGRAM, *map(str, sys.path)]
    environment = os.environ | {
        "OMP_NUM_THREADS": str(settings.WORDGUARD_SUGGEST_THREADS),
        "TOKENIZERS_PARALLELISM": "false",
    }
    answer: dict[str, Any] = {}
    with TemporaryFile() as question, TemporaryFile() as log:
        question.write(json.dumps(request).encode())
        question.seek(0)
        with subprocess.Popen(
            command, stdin=question, stdout=subprocess.PIPE, stderr=log, env=environment
        ) as child:
            try:
                for line in child.stdout or ():
                    answer = json.loads(line) if line.endswith(b"\n") else {}
                    if answer.get("done"):
                        progress(_("Reading the posts' meaning"), answer["done"] / answer["total"])
                    elif "done" in answer:
                        progress(_("Loading the model"), None)
                    else:
                        break
                else:
                    child.wait()
            finally:
                child.kill()
        if "terms" in answer:
            return answer
        log.seek(0)
        reason = answer.get("error") or _exit_reason(child.returncode, log.read())
    message = _('The model "%(model)s" could not be used: %(reason)s')
    raise SuggestionError(message % {"model": model, "reason": reason[:600]})


def _uses(seeds: Sequence[str], posts: Sequence[str]) -> list[list[int]]:
    """Return each seed's posts. Skip respellings, which often have another meaning."""
    matcher = Matcher(Entry(seed, tag=number) for number, seed in enumerate(seeds))
    found = [{hit.tag for hit in matcher.find(post) if hit.via == "text"} for post in posts]
    return [
        [index for index, tags in enumerate(found) if number in tags]
        for number in range(len(seeds))
    ]


def _exit_reason(status: int, log: bytes) -> str:
    if status < 0:
        return _("Its process was killed, perhaps for lack of memory.")
    return log.decode(errors="replace").strip().rpartition("\n")[2]
