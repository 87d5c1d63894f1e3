"""The home page. Any staff member may open it; each card needs its own permission."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from detection.cluster.selectors import process_statuses
from detection.console import statistics
from detection.console.labels import Labels, detector_label
from detection.console.models import ProposedPhrase
from detection.learning.spot_checks import miss_estimate
from detection.models import Action, DailyCount, Review
from lexicon.models import Word
from lexicon.pages import console_view, render_page

_PERIODS = {"7": 7, "30": 30, "90": 90}
_DEFAULT_PERIOD = 30
_EXPIRING_WITHIN = timedelta(days=7)
_ROWS = 8


@console_view("GET")
def page(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.user.has_perm("detection.view_dailycount"):
        days = _PERIODS.get(request.GET.get("days", ""), _DEFAULT_PERIOD)
        context |= _traffic(days, flagged_only="flagged" in request.GET)
    if request.user.has_perm("detection.view_review"):
        waiting = Review.objects.filter(status=Review.Status.PENDING)
        context["waiting"] = found = waiting.aggregate(count=Count("pk"), oldest=Min("pk"))
        context["oldest"] = waiting.only("created_at").filter(pk=found["oldest"]).first()
        context["misses"] = miss_estimate()
    if request.user.has_perm("lexicon.view_word"):
        context |= _lexicon()
    if request.user.has_perm("lexicon.add_word"):
        context["proposals"] = ProposedPhrase.objects.select_related("word").order_by("pk")[:_ROWS]
    return render_page(request, "console/home.html", title=_("Home"), **context)


def _traffic(days: int, flagged_only: bool) -> dict[str, Any]:
    counts = statistics.verdict_counts(days)
    today = {action: counts.get((timezone.localdate(), action), 0) for action in Action}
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
        "top_words": [
            row if row.key.isdigit() else row._replace(label=detector_label(row.key), key="")
            for row in statistics.most_counted(DailyCount.Kind.WORD, days)
        ],
        "top_categories": [
            row._replace(label=labels.category(row.key), key="")
            for row in statistics.most_counted(DailyCount.Kind.CATEGORY, days)
        ],
    }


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
