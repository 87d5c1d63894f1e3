"""How near each post is to each seed word, asked of `encoder` in a process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from detection.engine import Matcher
from lexicon.files.terminal import Progress
from lexicon.text import Entry

from .errors import SuggestionError

ENCODER = [sys.executable, "-P", str(Path(__file__).with_name("encoder.py"))]


def is_installed() -> bool:
    return find_spec("sentence_transformers") is not None


def install_advice() -> str:
    return _(
        'Suggestions need the "suggest" extra. In Wordguard\'s folder, with its virtual '
        'environment active, run: pip install ".[suggest]"'
    )


def similarities(
    seeds: Sequence[str], posts: Sequence[str], model: str, progress: Progress
) -> list[list[float]]:
    """A row of cosines for each post. `progress` is called every second, and may raise to stop."""
    request = {
        "model": model,
        "cache": str(settings.WORDGUARD_SUGGEST_CACHE_DIR),
        "seeds": seeds,
        "posts": posts,
        "uses": _uses(seeds, posts),
    }
    environment = os.environ | {
        "OMP_NUM_THREADS": str(settings.WORDGUARD_SUGGEST_THREADS),
        "TOKENIZERS_PARALLELISM": "false",
    }
    answer: dict[str, Any] = {}
    with TemporaryFile() as question, TemporaryFile() as log:
        question.write(json.dumps(request).encode())
        question.seek(0)
        with subprocess.Popen(
            ENCODER, stdin=question, stdout=subprocess.PIPE, stderr=log, env=environment
        ) as encoder:
            try:
                for line in encoder.stdout or ():
                    answer = json.loads(line) if line.endswith(b"\n") else {}
                    if answer.get("done"):
                        progress(_("Reading the posts' meaning"), answer["done"] / answer["total"])
                    elif "done" in answer:
                        progress(_("Loading the model"), None)
                    else:
                        break
                else:
                    encoder.wait()
            finally:
                encoder.kill()
        if "similarities" in answer:
            return answer["similarities"]
        log.seek(0)
        reason = answer.get("error") or _death(encoder.returncode, log.read())
    message = _('The model "%(model)s" could not be used: %(reason)s')
    raise SuggestionError(message % {"model": model, "reason": reason[:600]})


def _uses(seeds: Sequence[str], posts: Sequence[str]) -> list[list[int]]:
    matcher = Matcher(Entry(seed, tag=number) for number, seed in enumerate(seeds))
    found = [{hit.tag for hit in matcher.find(post)} for post in posts]
    return [
        [index for index, tags in enumerate(found) if number in tags]
        for number in range(len(seeds))
    ]


def _death(status: int, log: bytes) -> str:
    if status < 0:
        return _("Its process was killed, perhaps for lack of memory.")
    return log.decode(errors="replace").strip().rpartition("\n")[2]
