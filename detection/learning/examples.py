"""Gathers the labelled texts that a scorer is trained on, each with its weight in real traffic."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from django.db.models import F, Min, Sum
from django.db.models.functions import Left
from django.utils import timezone
from django.utils.translation import gettext as _

from detection import live
from detection.checking import PolicyRules, text_check
from detection.checking.verdicts import hit_labels
from detection.copies import CopyGroups, letters_of
from detection.engine.markup import Page
from detection.evaluation.samples import Sample
from detection.learning.errors import TrainingError
from detection.learning.fitting.example import Example
from detection.live.policies import cached_policies
from detection.models import Action, DailyCount, Review, TextFormat
from detection.models.review import DECIDED
from lexicon.files.terminal import Progress
from lexicon.pages import server_date

MAX_TEXTS = 200_000
MAX_CHARACTERS = 40_000_000
# Of each text. `_excerpt` says which part.
KEPT_LENGTH = 2000
LEAST_OF_EACH_LABEL = 50
_READ_LENGTH = 50_000
_LEAST_RESEMBLANCE = 0.6
_PAGE = 200


class Labelled(NamedTuple):
    text: str
    harmful: bool
    rules: PolicyRules
    # How many texts of real traffic it stands for. None for a text from a file.
    weight: float | None = None
    # Whether it was chosen without regard to its verdict.
    is_random: bool = True
    # Where in a long text the reason for its label is likely to be, if that is known.
    focus: int | None = None


class Gathered(NamedTuple):
    examples: list[Example]
    copies: int
    is_cut: bool


def labelled_samples(samples: Iterable[Sample], rules: PolicyRules) -> Iterator[Labelled]:
    for sample in samples:
        text = _shown(sample.text[:_READ_LENGTH], rules.text_format)
        yield Labelled(text, sample.harmful, rules, focus=sample.span and sample.span[0])


def labelled_decisions(fallback: PolicyRules) -> Iterator[Labelled]:
    """Yield the decided texts, newest first. `fallback` stands for a policy that was deleted."""
    decided = Review.objects.filter(status__in=DECIDED)
    weights, policies = _TrafficWeights(), cached_policies.reload()
    columns = ("pk", "status", "action", "policy", "text_format", "spot_check_rate", "score_spans")
    newest = decided.order_by("-pk").values_list(*columns, Left("text", _READ_LENGTH))
    page = list(newest[:_PAGE])
    while page:
        for _pk, status, action, policy, text_format, rate, spans, text in page:
            yield Labelled(
                _shown(text, text_format),
                status == Review.Status.REJECTED,
                policies.get(policy, fallback),
                weights.of(action, rate),
                rate is not None,
                spans[0][0] if spans and text_format == TextFormat.TEXT else None,
            )
        page = list(newest.filter(pk__lt=page[-1][0])[:_PAGE])


class _TrafficWeights:
    """Says how many texts each decision stands for.

    The queue gets every doubtful text, and only a few of those that passed. So the decided texts
    of each kind share out the number of such texts that the daily counts show for their period.
    """

    def __init__(self) -> None:
        decided = Review.objects.filter(status__in=DECIDED)
        since = decided.aggregate(oldest=Min("created_at"))["oldest"] or timezone.now()
        counts = DailyCount.objects.filter(
            kind=DailyCount.Kind.ACTION,
            day__gte=server_date(since),
        )
        traffic = Counter(dict(counts.values_list("key").annotate(Sum("count"))))
        represented = Counter({Action.REVIEW.value: decided.filter(action=Action.REVIEW).count()})
        checks = decided.filter(spot_check_rate__gt=0).values_list("action")
        represented.update(dict(checks.annotate(texts=Sum(1.0 / F("spot_check_rate")))))
        self._scales = {
            action: max(1, traffic[action] / texts)
            for action, texts in represented.items()
            if texts
        }

    def of(self, action: str, spot_check_rate: float | None) -> float:
        if spot_check_rate or action == Action.REVIEW:
            return self._scales.get(action, 1) / (spot_check_rate or 1)
        return 1  # it was looked up and decided for a reason of its own


def gather(labelled: Iterable[Labelled], progress: Progress) -> Gathered:
    """Check each text against today's words, and count its copies once.

    Of copies with different labels the majority counts, or else the first. Past the limits, a file
    is refused, and older decisions are left out.
    """
    lexicon = replace(live.newest(), scorer=None)
    groups = CopyGroups(_LEAST_RESEMBLANCE)
    examples: dict[int, Example] = {}
    votes: Counter[int] = Counter()
    copies = characters = 0
    is_cut = False
    for count, each in enumerate(labelled):
        if count % 500 == 0:
            progress(_("Reading the labelled texts"), None)
        if len(examples) >= MAX_TEXTS or characters >= MAX_CHARACTERS:
            if each.weight is None:
                raise TrainingError(_too_many())
            is_cut = True
            break
        text = _excerpt(each, lexicon)
        letters = letters_of(text) or text.strip()
        if not letters:
            continue
        key = hash(letters)
        votes[key] += 1 if each.harmful else -1
        if key in examples:
            copies += 1
            if votes[key]:
                examples[key] = examples[key]._replace(harmful=votes[key] > 0)
        else:
            examples[key] = _example(each, text, letters, groups, lexicon)
            characters += len(text)
    gathered = _with_file_weights(list(examples.values()))
    _check_enough(gathered)
    return Gathered(gathered, copies, is_cut)


def _shown(text: str, text_format: str) -> str:
    if text_format != TextFormat.HTML:
        return text
    page = Page(text)
    return f"{page.body.text}\n{page.labels.text}".strip()


def _excerpt(labelled: Labelled, lexicon: live.LoadedLexicon) -> str:
    """Return a text, or of a long one the part around its focus or its first hit."""
    text, focus = labelled.text, labelled.focus
    if len(text) <= KEPT_LENGTH:
        return text
    if focus is None:
        hits = text_check(text, labelled.rules.for_format(TextFormat.TEXT), lexicon).hits
        focus = hits[0].start if hits else 0
    return text[max(0, min(focus - KEPT_LENGTH // 2, len(text) - KEPT_LENGTH)) :][:KEPT_LENGTH]


def _example(
    labelled: Labelled, text: str, letters: str, groups: CopyGroups, lexicon: live.LoadedLexicon
) -> Example:
    verdict = text_check(text, labelled.rules.for_format(TextFormat.TEXT), lexicon)
    return Example(
        text=text,
        hits=hit_labels(verdict.hits),
        action=verdict.action,
        alarm_words=list({hit.word for hit in verdict.hits if hit.action == Action.REVIEW}),
        harmful=labelled.harmful,
        weight=labelled.weight or 0,
        is_random=labelled.is_random,
        group=groups.group_of(letters),
        checksum=zlib.crc32(letters.encode(errors="replace")),
    )


def _with_file_weights(examples: list[Example]) -> list[Example]:
    """Give each text from a file the weight of an average spot check, or else of a decision."""
    decisions = [each for each in examples if each.weight]
    peers = [each for each in decisions if each.is_random] or decisions
    weight = fmean(each.weight for each in peers) if peers else 1.0
    return [each if each.weight else each._replace(weight=weight) for each in examples]


def _check_enough(examples: list[Example]) -> None:
    harmful, clean = (
        len({each.group for each in examples if each.harmful == label}) for label in (True, False)
    )
    if min(harmful, clean) < LEAST_OF_EACH_LABEL:
        message = _(
            "Training needs at least %(least)d harmful and %(least)d clean texts, with copies"
            " counted once. There are %(harmful)d harmful and %(clean)d clean ones, so it needs"
            " %(more_harmful)d more harmful and %(more_clean)d more clean."
        )
        counts = {"least": LEAST_OF_EACH_LABEL, "harmful": harmful, "clean": clean}
        missing = {
            f"more_{name}": max(0, LEAST_OF_EACH_LABEL - counts[name])
            for name in ("harmful", "clean")
        }
        raise TrainingError(message % (counts | missing))


def _too_many() -> str:
    message = _("A training takes at most %(texts)s texts and %(characters)s characters.")
    return message % {"texts": f"{MAX_TEXTS:,}", "characters": f"{MAX_CHARACTERS:,}"}
