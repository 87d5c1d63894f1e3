"""A list's trial page, and its two buttons."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from detection.live.policies import cached_policies
from detection.trials import selectors, services
from detection.trials.models import Trial
from lexicon.models import WordList
from lexicon.pages import author_of, render_page, require
from lexicon.risk import percent

ENTRIES_PER_PAGE = 25


@require_safe
def trial_page(request: HttpRequest, id: int) -> HttpResponse:
    # The counts tell as much about traffic as the daily counts of live words do.
    require(request.user.has_perms(["lexicon.view_wordlist", "detection.view_dailycount"]))
    word_list = get_object_or_404(WordList, pk=id)
    trial = Trial.objects.filter(word_list=word_list).first() if word_list.trial else None
    return render_page(
        request,
        "trials/trial.html",
        title=_("Trial of “%(name)s”") % {"name": word_list.name},
        word_list=word_list,
        trial=trial,
        **(_results(request, trial) if trial else {}),
    )


@require_POST
def make_live(request: HttpRequest, id: int) -> HttpResponse:
    done = _("The list is live. You can undo this in the history.")
    if _attempt(request, id, services.trial_make_live, done):
        return redirect("admin:lexicon_wordlist_changelist")
    return redirect("trials:trial", id)


@require_POST
def restart(request: HttpRequest, id: int) -> HttpResponse:
    _attempt(request, id, services.trial_restart, _("The counts start again from now."))
    return redirect("trials:trial", id)


def _attempt(request: HttpRequest, list_id: int, service: Callable[..., None], done: str) -> bool:
    require(request.user.has_perm("lexicon.change_wordlist"))
    try:
        service(get_object_or_404(WordList, pk=list_id), author=author_of(request))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return False
    messages.success(request, done)
    return True


def _results(request: HttpRequest, trial: Trial) -> dict[str, Any]:
    totals = selectors.totals(trial)
    entries = Paginator(selectors.ranked_entries(trial), ENTRIES_PER_PAGE)
    page = entries.get_page(request.GET.get("page"))
    may_read_texts = request.user.has_perm("detection.view_review")
    return {
        "policies": [
            rules.name
            for rules in cached_policies.get().values()
            if rules.uses_list(trial.word_list_id)
        ],
        "totals": totals,
        "changed_share": percent(totals["changed"] / trial.checked) if totals["changed"] else "",
        "outcomes": selectors.changed_outcomes(trial),
        "page": page,
        "entries": selectors.with_words(list(page)),
        "examples": list(selectors.marked_examples(trial)) if may_read_texts else None,
        "example_limit": settings.WORDGUARD_TRIAL_EXAMPLES,
    }
