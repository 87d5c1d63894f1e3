"""Ranks the candidates, which `model` scores in a process of its own."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from detection.children import ChildFailed, ask_child, program_of
from detection.engine import Matcher
from detection.suggestions.errors import SuggestionError
from lexicon.files.terminal import Progress
from lexicon.text import Entry

PROGRAM = program_of("detection.suggestions.model.process")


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
    def on_progress(done: int, total: int) -> None:
        if done:
            progress(_("Reading the posts' meaning"), done / total)
        else:
            progress(_("Loading the model"), None)

    request = request | {"model": model, "cache": str(settings.WORDGUARD_SUGGEST_CACHE_DIR)}
    environment = {
        "OMP_NUM_THREADS": str(settings.WORDGUARD_SUGGEST_THREADS),
        "TOKENIZERS_PARALLELISM": "false",
    }
    try:
        return ask_child(PROGRAM, request, on_progress, environment)
    except ChildFailed as error:
        reason = str(error)[:600] or _("Its process was killed, perhaps for lack of memory.")
        message = _('The model "%(model)s" could not be used: %(reason)s')
        raise SuggestionError(message % {"model": model, "reason": reason}) from None


def _uses(seeds: Sequence[str], posts: Sequence[str]) -> list[list[int]]:
    """Return each seed's posts. Skip respellings, which often have another meaning."""
    matcher = Matcher(Entry(seed, tag=number) for number, seed in enumerate(seeds))
    found = [{hit.tag for hit in matcher.find(post) if hit.via == "text"} for post in posts]
    return [
        [index for index, tags in enumerate(found) if number in tags]
        for number in range(len(seeds))
    ]
