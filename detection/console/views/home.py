"""The home page. Any staff member may open it; each card needs its own permission."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.db.models import Count, Min
from django.db.models.functions import Left
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from detection.cluster.selectors import process_statuses
from detection.console import statistics
from detection.console.labels import (
    Labels,
    deleted_word_label,
    detector_label,
    matched_parts,
    word_label,
)
from detection.console.models import ProposedPhrase
from detection.console.proposals import effects_of
from detection.learning.spot_checks import miss_estimate
from detection.models import Action, DailyCount, Review
from detection.reviewing.filters import has_hit_of
from detection.sampling.selectors import CHARACTERS_SEARCHED, latest_stored
from lexicon.models import Match, Word
from lexicon.pages import console_view, render_page, server_date

_PERIODS = {"7": 7, "30": 30, "90": 90}
_DEFAULT_PERIOD = 30
_EXPIRING_WITHIN = timedelta(days=7)
_ROWS = 8
_TEXTS_SEARCHED = 2000
_TEXTS_READ = 20


@console_view("GET")
def page(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    may_read_texts = request.user.has_perm("detection.view_review")
    if request.user.has_perm("detection.view_dailycount"):
        days = _PERIODS.get(request.GET.get("days", ""), _DEFAULT_PERIOD)
        context |= _traffic(days, flagged_only="flagged" in request.GET)
        context["top_words"] = _top_words(days, may_read_texts)
    if may_read_texts:
        waiting = Review.objects.filter(status=Review.Status.PENDING)
        context["waiting"] = found = waiting.aggregate(count=Count("pk"), oldest=Min("pk"))
        context["oldest"] = waiting.only("created_at").filter(pk=found["oldest"]).first()
        context["misses"] = miss_estimate()
    if request.user.has_perm("lexicon.view_word"):
        context |= _lexicon()
    if request.user.has_perm("lexicon.add_word"):
        proposals = list(ProposedPhrase.objects.select_related("word").order_by("pk")[:_ROWS])
        context["proposals"] = effects_of(proposals, may_read_texts=may_read_texts)
    return render_page(request, "console/home.html", title=_("Home"), **context)


def _traffic(days: int, flagged_only: bool) -> dict[str, Any]:
    counts = statistics.verdict_counts(days)
    today = {action: counts.get((server_date(), action), 0) for action in Action}
    checked = sum(today.values())
    flagged = checked - today[Action.PASS]
    actions = [action for action in Action if action != Action.PASS or not flagged_only]
    labels = Labels()
    return {
        "days": days,
        "periods": _PERIODS.values(),
        "flagged_only": flagged_only,
        "today": {
            "checked": checked,
            "flagged": flagged,
            "percent": 100 * flagged / (checked or 1),
        },
        "chart": statistics.verdict_chart(counts, days, actions),
        "top_categories": [
            row._replace(label=labels.category(row.key), key="")
            for row in statistics.most_counted(DailyCount.Kind.CATEGORY, days)
        ],
    }


def _top_words(days: int, may_read_texts: bool) -> list[statistics.Ranked]:
    rows = statistics.most_counted(DailyCount.Kind.WORD, days)
    words = Word.objects.in_bulk([int(row.key) for row in rows if row.key.isdigit()])

    def labelled(row: statistics.Ranked) -> statistics.Ranked:
        if not row.key.isdigit():
            return row._replace(label=detector_label(row.key), key="")
        word = words.get(int(row.key))
        if not word:
            return row._replace(label=deleted_word_label(row.label), key="")
        matched = _usual_parts(word) if word.match == Match.COMBO and may_read_texts else None
        return row._replace(label=matched or word_label(word))

    return list(map(labelled, rows))


def _usual_parts(combo: Word) -> str | None:
    """Return the parts that matched most often in the latest stored texts. Counts keep none."""
    texts = latest_stored(_TEXTS_SEARCHED).filter(has_hit_of(combo.pk))
    rows = texts.values_list("hits", Left("text", CHARACTERS_SEARCHED))[:_TEXTS_READ]
    labels = Counter(
        matched_parts([hit for hit in hits if hit["end"] <= len(text)], text).get(combo.pk)
        for hits, text in rows
    )
    return next((label for label, _count in labels.most_common() if label), None)


def _lexicon() -> dict[str, Any]:
    now = timezone.now()
    expiring = Word.objects.filter(
        enabled=True, expires_at__gt=now, expires_at__lte=now + _EXPIRING_WITHIN
    )
    processes = process_statuses()
    return {
        "expiring": expiring.order_by("expires_at")[:_ROWS],
        "expiring_count": expiring.count(),
        "processes": processes,
        "lagging": [status for status in processes if not status.up_to_date],
    }
