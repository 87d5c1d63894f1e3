"""The console's pages: train a scorer, judge a version, and activate it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from detection import live
from detection.engine.weights import UnreadableWeights
from detection.learning import charts, nightly, report, services, training
from detection.learning.examples import LEAST_OF_EACH_LABEL
from detection.learning.forms import DrawForm, SettingsForm, TrainingForm
from detection.learning.groups import flagged_groups
from detection.learning.models import LearningState, Scorer, Training, versions
from detection.learning.spot_checks import miss_estimate, spot_checks_draw
from detection.learning.tasks import training_run
from detection.live.scorers import scorer_loaded
from detection.models import Policy, Review
from detection.models.review import DECIDED
from lexicon.jobs import QueueUnavailable
from lexicon.pages import author_of, cleaned, render_page, require

# A version's terms and figures come from stored texts.
_VIEW = ("learning.view_scorer", "detection.view_review")
_TRAIN = (*_VIEW, "learning.add_scorer")
_CHANGE = (*_VIEW, "learning.change_scorer")


def overview(request: HttpRequest) -> HttpResponse:
    require(request.user.has_perms(_TRAIN if request.method == "POST" else _VIEW))
    state = LearningState.load()
    form = TrainingForm(initial={"false_hits": state.false_hits})
    if request.method == "POST":
        form = TrainingForm(request.POST, request.FILES)
        if form.is_valid() and (started := _start(request, form)):
            return redirect("learning:training", started.pk)
    decided = Review.objects.filter(status__in=DECIDED)
    decisions = dict(decided.values_list("status").annotate(Count("pk")))
    return render_page(
        request,
        "learning/overview.html",
        title=_("Scorer"),
        state=state,
        versions=versions().defer("terms"),
        latest=Training.objects.first(),
        decisions=decisions,
        decided=sum(decisions.values()),
        least=LEAST_OF_EACH_LABEL,
        misses=miss_estimate(),
        is_sampling=Policy.objects.filter(sample_percent__gt=0).exists(),
        form=form,
        settings_form=SettingsForm(initial=model_to_dict(state), auto_id="setting_%s"),
        draw_form=DrawForm(),
        # With Redis it is the workers that need the extra, and they say so if they lack it.
        install_advice=""
        if training.is_installed() or settings.WORDGUARD_REDIS_URL
        else training.install_advice(),
    )


def _start(request: HttpRequest, form: TrainingForm) -> Training | None:
    if Training.active().exists():
        form.add_error(None, _("Another training is running. Wait for it, or cancel it."))
        return None
    options = dict(form.cleaned_data)
    upload = options.pop("file")
    job = Training(author=author_of(request), language=get_language(), options=options)
    try:
        job.save_with_upload(upload) if upload else job.save()
        training_run.enqueue(job.pk)
    except QueueUnavailable:
        messages.warning(request, _("The job queue is down. The training starts when it is back."))
    except OSError as error:
        form.add_error("file", _("The file could not be stored: %(reason)s") % {"reason": error})
        return None
    return job


def training_page(request: HttpRequest, id: int) -> HttpResponse:
    """Show a training's progress or error, or go on to its version. A POST cancels it."""
    require(request.user.has_perms(_TRAIN))
    job = get_object_or_404(Training, pk=id)
    if request.method == "POST":
        if job.cancel():
            job.discard()
        return redirect("learning:overview")
    stage = job.stage or _("Waiting for a worker")
    if "progress" in request.GET:
        return JsonResponse({"busy": job.is_active, "stage": stage, "share": job.share})
    if job.status == "done":
        for note in job.notes:
            messages.warning(request, note)
        if job.scorer_id:
            return redirect("learning:version", job.scorer_id)
        return redirect("learning:overview")
    return render_page(request, "learning/training.html", title=_("Training"), job=job, stage=stage)


@require_safe
def version_page(request: HttpRequest, id: int) -> HttpResponse:
    require(request.user.has_perms(_VIEW))
    scorer, state = get_object_or_404(Scorer.objects.defer("seen"), pk=id), LearningState.load()
    try:
        loaded = scorer_loaded(scorer, state.barred_terms)
    except UnreadableWeights as error:
        messages.error(request, _("This version cannot be read. %(reason)s") % {"reason": error})
        return redirect("learning:overview")
    active = versions().filter(pk=state.active_id).exclude(pk=id).first()
    lexicon, unknown = live.current(), loaded.model.margin("", [])
    terms = [
        term | {"is_listed": bool(lexicon.find(term["text"]))}
        for term in scorer.terms
        # Nothing is left of a term that was barred since the training.
        if loaded.model.margin(term["text"], []) != unknown
    ]
    return render_page(
        request,
        "learning/version.html",
        title=str(scorer),
        scorer=scorer,
        state=state,
        summary=list(report.summary(scorer)),
        cautions=list(report.cautions(scorer)),
        obstacles=[nightly.OBSTACLES[key] for key in scorer.figures.get("obstacles", ())],
        groups=flagged_groups(loaded),
        terms=terms,
        rows=[point for point in scorer.figures["curve"] if point[0] in report.TABLE_RATES],
        **_charts(scorer, active),
    )


def _charts(scorer: Scorer, active: Scorer | None) -> dict[str, Any]:
    lines = [
        charts.series("this", str(scorer), scorer.figures["curve"]),
        charts.series("words", _("The words alone"), scorer.figures["words"]),
    ]
    if active:
        label = _("%(version)s, which is active, on its own held-out texts") % {"version": active}
        lines.append(charts.series("rival", label, active.figures["curve"]))
    comparison = scorer.figures.get("comparison", {})
    if "curve" not in comparison:
        return {"chart": charts.chart(*lines)}
    rival = charts.series(
        "rival", str(Scorer(pk=comparison["version"])), comparison["active_curve"]
    )
    own = charts.series("this", str(scorer), comparison["curve"])
    return {"chart": charts.chart(*lines), "comparison": charts.chart(own, rival)}


@require_POST
def activate(request: HttpRequest, id: int | None = None) -> HttpResponse:
    done = _("This version is now active.") if id else _("No scorer is active now.")
    trained_nightly = LearningState.load().trains_nightly
    with _attempt(request, _CHANGE, done):
        services.scorer_activate(id, author=author_of(request))
    if trained_nightly and not LearningState.load().trains_nightly:
        messages.warning(
            request, _("The nightly training is now off, so that it cannot undo this.")
        )
    return redirect("learning:overview")


@require_POST
def delete(request: HttpRequest, id: int) -> HttpResponse:
    with _attempt(request, (*_VIEW, "learning.delete_scorer"), _("The version was deleted.")):
        services.scorer_delete(id, author=author_of(request))
    return redirect("learning:overview")


@require_POST
def bar(request: HttpRequest) -> HttpResponse:
    if "unbar" in request.POST:
        with _attempt(request, _CHANGE, _("The term is no longer barred.")):
            services.term_unbar(request.POST["unbar"], author=author_of(request))
    else:
        with _attempt(request, _CHANGE, _("The scorer now ignores this term.")):
            services.term_bar(request.POST.get("term", ""), author=author_of(request))
    version = request.POST.get("version", "")
    if version.isascii() and version.isdecimal():
        return redirect("learning:version", version)
    return redirect("learning:overview")


@require_POST
def configure(request: HttpRequest) -> HttpResponse:
    with _attempt(request, _CHANGE, _("The settings were saved.")):
        services.learning_configure(
            **cleaned(SettingsForm(request.POST)), author=author_of(request)
        )
    return redirect("learning:overview")


@require_POST
def draw(request: HttpRequest) -> HttpResponse:
    with _attempt(request, _CHANGE):
        if not (count := spot_checks_draw(cleaned(DrawForm(request.POST))["count"])):
            raise ValidationError(_("There are no sampled texts to draw from."))
        messages.success(
            request, _("Spot checks added to the queue: %(count)d.") % {"count": count}
        )
    return redirect("learning:overview")


@contextmanager
def _attempt(request: HttpRequest, permissions: tuple[str, ...], done: str = "") -> Iterator[None]:
    """Check the permissions, run the block, and report how it ended."""
    require(request.user.has_perms(permissions))
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, done)
