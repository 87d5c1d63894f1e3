"""The console's pages: start a search, watch it, and decide on what it found."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from detection.suggestions import ranking, tasks
from detection.suggestions.deciding import suggestions_accept, suggestions_reject
from detection.suggestions.examples import with_examples
from detection.suggestions.forms import AcceptForm, SearchForm
from detection.suggestions.models import Search, Suggestion
from lexicon.jobs import QueueUnavailable
from lexicon.models import DEFAULT_CATEGORY, Category, Word
from lexicon.pages import author_of, render_page, require

_READ_REVIEWS = "detection.view_review"
_SHOWN_SEARCHES = 50


def _visible_searches(request: HttpRequest) -> QuerySet[Search]:
    """Leave out searches of the stored texts, unless the user may read those.

    Their terms and counts disclose the texts as well as their examples do.
    """
    if request.user.has_perm(_READ_REVIEWS):
        return Search.objects.all()
    return Search.objects.exclude(corpus=None)


@permission_required("suggestions.view_search", raise_exception=True)
def searches(request: HttpRequest) -> HttpResponse:
    installed = ranking.is_installed()
    # With Redis it is the workers that need the extra, and they say so if they lack it.
    can_run = installed or bool(settings.WORDGUARD_REDIS_URL)
    posted = request.method == "POST"
    require(not posted or request.user.has_perm("suggestions.add_search"))
    form = SearchForm(
        *((request.POST, request.FILES) if posted else ()),
        initial={"seeds": "\n".join(request.GET.getlist("word"))},
        may_read_reviews=request.user.has_perm(_READ_REVIEWS),
    )
    if can_run and form.is_valid():
        return redirect("suggestions:search", _start(request, form.cleaned_data).pk)
    undecided = Count("suggestions", filter=Q(suggestions__status=Suggestion.Status.OPEN))
    recent = _visible_searches(request).select_related("corpus").annotate(undecided=undecided)
    return render_page(
        request,
        "suggestions/searches.html",
        title=_("Suggestions"),
        form=form,
        can_run=can_run,
        install_advice="" if installed else ranking.install_advice(),
        searches=recent.order_by("-id")[:_SHOWN_SEARCHES],
    )


def _start(request: HttpRequest, data: dict[str, Any]) -> Search:
    with transaction.atomic():
        if data["corpus"]:
            data["corpus"].save()
        search = Search.objects.create(
            seeds=data["seeds"],
            corpus=data["corpus"],
            top=data["top"],
            author=author_of(request),
            language=get_language(),
        )
    try:
        tasks.search_run.enqueue(search.pk)
    except QueueUnavailable:
        messages.warning(request, _("The job queue is down. The search starts when it is back."))
    return search


@permission_required("suggestions.view_search", raise_exception=True)
def search_page(request: HttpRequest, search_id: int) -> HttpResponse:
    search = get_object_or_404(_visible_searches(request), pk=search_id)
    rows = list(with_examples(list(search.suggestions.all())))
    return render_page(
        request,
        "suggestions/search.html",
        title=_("Suggestions"),
        search=search,
        rows=rows,
        undecided=any(suggestion.status == Suggestion.Status.OPEN for suggestion, _posts in rows),
        form=AcceptForm(initial=_like_the_seeds(search), label_suffix="") if rows else None,
    )


def _like_the_seeds(search: Search) -> dict[str, Any]:
    if seed := Word.objects.filter(text__in=search.seeds).order_by("-id").first():
        return {"word_list": seed.list_id, "category": seed.category_id}
    return {"category": Category.objects.filter(slug=DEFAULT_CATEGORY).first()}


@require_POST
@permission_required("suggestions.change_search", raise_exception=True)
def decide(request: HttpRequest, search_id: int) -> HttpResponse:
    search = get_object_or_404(_visible_searches(request), pk=search_id)
    ticked = set(request.POST.getlist("chosen"))
    ids = [pk for pk in search.suggestions.values_list("id", flat=True) if str(pk) in ticked]
    try:
        if not ids:
            raise ValidationError(_("Tick the terms first."))
        if _apply_decision(request, ids) < len(ids):
            messages.warning(request, _("Some were already decided, and stay as they were."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("suggestions:search", search.pk)


def _apply_decision(request: HttpRequest, ids: list[int]) -> int:
    chosen, author = Suggestion.objects.filter(id__in=ids), author_of(request)
    form = AcceptForm(request.POST)
    if request.POST.get("decision") == "reject":
        count = suggestions_reject(chosen, author=author)
        done = _("Terms rejected: %(count)d.")
    elif not request.user.has_perm("lexicon.add_word"):
        raise PermissionDenied
    elif request.POST.get("decision") == "accept" and form.is_valid():
        count = suggestions_accept(chosen, **form.cleaned_data, author=author)
        done = _("Terms listed: %(count)d.")
    else:
        raise ValidationError(_("Choose a list, a category and a rank."))
    if count:
        messages.success(request, done % {"count": count})
    return count


@require_POST
@permission_required("suggestions.delete_search", raise_exception=True)
def delete(request: HttpRequest, search_id: int) -> HttpResponse:
    if search := _visible_searches(request).filter(pk=search_id).first():
        search.discard()
    return redirect("suggestions:searches")
