"""The console's pages for scans."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from detection.checking import PolicyRules
from detection.live.policies import policy_as_json
from detection.models import Action, Policy, TextFormat
from detection.scans import services
from detection.scans.browsing import result_shown
from detection.scans.models import Scan, ScanStatus
from detection.scans.results import result_download
from detection.scans.scanning import Summary
from lexicon.files import FileError
from lexicon.files.forms import ReadingForm, UploadField
from lexicon.jobs import QueueUnavailable
from lexicon.models import Category
from lexicon.pages import render_page, require


class ScanForm(ReadingForm):
    READING_FIELDS = ("encoding", "text_column", "id_column", "sheet")

    file = UploadField(help_text=gettext_lazy("txt, csv, tsv, json, jsonl or xlsx."))
    policy = forms.ModelChoiceField(
        Policy.objects.all(), label=gettext_lazy("Policy"), to_field_name="name", empty_label=None
    )
    text_format = forms.ChoiceField(
        label=gettext_lazy("Format of texts"),
        choices=[("", gettext_lazy("As the policy says")), *TextFormat.choices],
        required=False,
    )
    flagged_only = forms.BooleanField(
        label=gettext_lazy("Leave texts that pass out of the result"), initial=True, required=False
    )
    record = forms.BooleanField(
        label=gettext_lazy("Add to the review queue and the statistics"), required=False
    )
    id_column = forms.CharField(label=gettext_lazy("Id column"), max_length=100, required=False)


def _own(request: HttpRequest) -> Q:
    # A client's scan has the client's name for its author, and a user may have the same name.
    return Q(client=None, author=request.user.get_username()) & ~Q(options__has_key="by_client")


def _visible_scans(request: HttpRequest) -> QuerySet[Scan]:
    """Leave out others' recorded scans, which hold stored texts, unless the user may read those."""
    if request.user.has_perm("detection.view_review"):
        return Scan.objects.all()
    return Scan.objects.filter(_own(request) | ~Q(options__has_key="record"))


def scan_list(request: HttpRequest) -> HttpResponse:
    require(request.user.has_perm("scans.view_scan"))
    form = ScanForm(initial={"policy": Policy.DEFAULT})
    if request.method == "POST":
        require(request.user.has_perm("scans.add_scan"))
        form = ScanForm(request.POST, request.FILES)
        if form.is_valid() and (scan := _start(form, request.user.get_username())):
            return redirect("scans:scan", scan.pk)
    scans = Paginator(_visible_scans(request), 25).get_page(request.GET.get("page"))
    return render_page(request, "scans/list.html", title=_("Bulk scans"), form=form, scans=scans)


def _start(form: ScanForm, author: str) -> Scan | None:
    fields = form.cleaned_data
    rules = PolicyRules.from_json(policy_as_json(fields["policy"]))
    try:
        return services.scan_start(fields["file"], rules, fields, author=author)
    except (QueueUnavailable, OSError) as error:
        form.add_error(None, _("The scan could not be started: %(reason)s") % {"reason": error})
        return None


def scan_detail(request: HttpRequest, id: int) -> HttpResponse:
    require(request.user.has_perm("scans.view_scan"))
    scan = get_object_or_404(_visible_scans(request), pk=id)
    stage = _("%(count)s rows checked") % {"count": f"{scan.rows_done:,}"}
    if scan.status == ScanStatus.QUEUED:
        stage = _("Waiting for a worker")
    if "progress" in request.GET:
        return JsonResponse({"busy": scan.is_active, "stage": stage, "share": scan.progress})
    summary = Summary.total([scan.summary])
    labels = {category.slug: category.label for category in Category.objects.all()}
    return render_page(
        request,
        "scans/detail.html",
        title=_("Scan of %(name)s") % {"name": scan.name},
        scan=scan,
        stage=stage,
        bad=summary.bad,
        actions=[(action, action.label, summary.actions[action.value]) for action in Action],
        categories=[(labels.get(slug, slug), n) for slug, n in summary.categories.most_common()],
        **_result(request, scan),
    )


def _result(request: HttpRequest, scan: Scan) -> dict[str, Any]:
    """Return a finished scan's rows. Originals are for its uploader and readers of stored texts."""
    if scan.status != ScanStatus.DONE:
        return {}
    is_own = Scan.objects.filter(_own(request), pk=scan.pk).exists()
    with_originals = is_own or request.user.has_perm("detection.view_review")
    try:
        shown = result_shown(scan, request.GET, with_originals=with_originals)
    except FileError as error:
        return {"result_error": str(error)}
    return shown | {"with_originals": with_originals}


def scan_result(request: HttpRequest, id: int) -> HttpResponseBase:
    require(request.user.has_perm("scans.view_scan"))
    scan = get_object_or_404(_visible_scans(request), pk=id, status=ScanStatus.DONE)
    try:
        return result_download(scan, "csv" if request.GET.get("format") == "csv" else "jsonl")
    except FileError as error:
        messages.error(request, str(error))
        return redirect("scans:scan", id)


@require_POST
def scan_cancel(request: HttpRequest, id: int) -> HttpResponse:
    require(request.user.has_perm("scans.change_scan"))
    services.scan_cancel(get_object_or_404(_visible_scans(request), pk=id))
    return redirect("scans:scan", id)


@require_POST
def scan_delete(request: HttpRequest, id: int) -> HttpResponse:
    require(request.user.has_perm("scans.delete_scan"))
    services.scan_delete(get_object_or_404(_visible_scans(request), pk=id))
    messages.success(request, _("The scan and its result were deleted."))
    return redirect("scans:list")
