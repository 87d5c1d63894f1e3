"""Gathers a corpus of bounded size from a file or from the stored texts."""

import heapq
import re
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Left
from django.utils.translation import gettext as _

from detection.copies import letters_of
from detection.models import Review
from lexicon.files import Table
from lexicon.files.terminal import Progress

# About what the default model reads of a text: 128 tokens.
_PASSAGE = re.compile(r"[ -~]{200,500}(?: |$)|.{1,200}(?:[ 。！？，]|$)|.{1,200}")
_MAX_PASSAGES = 20
_READ_CHARACTERS = 500 * _MAX_PASSAGES
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_PAGE = 200


class Post(NamedTuple):
    text: str
    review_id: int | None = None


class Gathered(NamedTuple):
    posts: list[Post]
    notes: list[str]


def posts_of_file(table: Table, progress: Progress) -> Gathered:
    """Read a file's posts. Past the limit, take an even sample that is the same on every run."""
    limit = settings.WORDGUARD_SUGGEST_MAX_POSTS
    kept: dict[str, Post] = {}
    bad_rows, first_fault, sampled = 0, "", False
    for count, row in enumerate(table):
        if count % 2000 == 0:
            progress(_("Reading the corpus"), table.progress)
        if row.error:
            bad_rows += 1
            first_fault = first_fault or f"{row.place}: {row.error}"
            continue
        for key, passage in _keyed(passages(row.values["text"])):
            kept.setdefault(key, Post(passage))
        if len(kept) > 2 * limit:
            kept, sampled = _sample(kept, limit), True
    notes = list(table.notes)
    if bad_rows:
        message = _("Rows that could not be read: %(count)d. The first: %(fault)s")
        notes.append(message % {"count": bad_rows, "fault": first_fault})
    if sampled or len(kept) > limit:
        kept = _sample(kept, limit)
        notes.append(_("A sample of %(count)d posts was used.") % {"count": limit})
    return Gathered(list(kept.values()), notes)


def posts_of_reviews(progress: Progress) -> Gathered:
    limit = settings.WORDGUARD_SUGGEST_MAX_POSTS
    kept: dict[str, Post] = {}
    newest = text_prefixes(Review.objects.order_by("-id"))
    page = list(newest[:_PAGE])
    while page and len(kept) < limit:
        progress(_("Reading the corpus"), None)
        for review_id, text in page:
            for key, passage in _keyed(passages(text)):
                kept.setdefault(key, Post(passage, review_id))
        page = list(newest.filter(id__lt=page[-1][0])[:_PAGE])
    cut = _("The newest %(count)d posts were used.") % {"count": limit}
    return Gathered(list(kept.values())[:limit], [cut] if page or len(kept) > limit else [])


def text_prefixes(reviews: QuerySet[Review]) -> QuerySet[Review, tuple[int, str]]:
    """Return each id with as much text as `passages` reads. A whole text may be megabytes."""
    return reviews.values_list("id", Left("text", _READ_CHARACTERS))


def passages(text: str) -> list[str]:
    """Split a long text into several posts, so that a term is judged by the words around it."""
    tidy = " ".join(_CONTROL.sub(" ", text[:_READ_CHARACTERS]).split())
    return [passage.strip() for passage in _PASSAGE.findall(tidy)[:_MAX_PASSAGES]]


def _keyed(texts: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Give each post a key that copies with other numbers or emoji share, to count them once."""
    for text in texts:
        if key := letters_of(text):
            yield key, text


def _sample(posts: dict[str, Post], size: int) -> dict[str, Post]:
    keys = heapq.nsmallest(size, posts, key=lambda key: zlib.crc32(key.encode()))
    return {key: posts[key] for key in keys}
