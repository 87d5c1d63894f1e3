"""The console's import and export pages."""

from typing import Any, cast

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lexicon.files import FileError
from lexicon.imports import services
from lexicon.imports.exporting import words_export
from lexicon.imports.forms import ConfirmForm, ExportForm, ImportOptionsForm, UploadForm
from lexicon.imports.models import WordImport
from lexicon.imports.previews import report_shown
from lexicon.imports.syntax import SYNTAXES
from lexicon.imports.traffic import sample
from lexicon.models import DEFAULT_LIST, Word, WordList
from lexicon.pages import download, render_page, require


def _own_imports(request: HttpRequest) -> QuerySet[WordImport]:
    require(request.user.has_perms(["lexicon.add_word", "lexicon.change_word"]))
    return WordImport.objects.filter(user_id=cast(int, request.user.pk))


def _options(request: HttpRequest, form: ImportOptionsForm) -> dict[str, Any]:
    options = {name: value for name, value in form.cleaned_data.items() if name != "file"}
    return options | {"create_lists": request.user.has_perm("lexicon.add_wordlist")}


def upload(request: HttpRequest) -> HttpResponse:
    recent = _own_imports(request).defer("report")[:10]
    form = UploadForm(initial={"list_name": DEFAULT_LIST})
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
        if form.is_valid():
            file = form.cleaned_data["file"]
            try:
                job = services.import_upload(file, _options(request, form), request.user)
            except OSError as error:
                form.add_error("file", _("It could not be stored: %(reason)s") % {"reason": error})
            else:
                return redirect("imports:detail", job.pk)
    return render_page(
        request, "imports/upload.html", title=_("Import words"), form=form, recent=recent
    )


def detail(request: HttpRequest, id: int) -> HttpResponse:
    job = get_object_or_404(_own_imports(request), pk=id)
    if "progress" in request.GET:
        return JsonResponse({"busy": job.is_active, **job.read_progress()})
    form = ImportOptionsForm(initial=job.options)
    if "convert" in request.POST:
        chosen = {*job.options.get("syntax", ()), *request.POST["convert"].split(",")}
        options = job.options | {"syntax": [name for name in SYNTAXES if name in chosen]}
        return _preview_again(request, job, options)
    if request.method == "POST":
        form = ImportOptionsForm(request.POST)
        if form.is_valid():
            return _preview_again(request, job, _options(request, form))
    title = _("Import of %(name)s") % {"name": job.name}
    may_read_sample = sample.is_readable_by(request.user)
    report = report_shown(job.report, may_read_sample=may_read_sample) if job.report else None
    return render_page(
        request, "imports/detail.html", title=title, job=job, form=form, report=report
    )


def _preview_again(request: HttpRequest, job: WordImport, options: dict[str, Any]) -> HttpResponse:
    if not services.import_preview(job, options):
        _warn_stale(request)
    return redirect("imports:detail", job.pk)


@require_POST
def confirm(request: HttpRequest, id: int, step: int) -> HttpResponse:
    job = get_object_or_404(_own_imports(request), pk=id)
    form = ConfirmForm(request.POST, job.report)
    if not (form.is_valid() and services.import_confirm(job, step=step, **form.cleaned_data)):
        _warn_stale(request)
    return redirect("imports:detail", id)


@require_POST
def discard(request: HttpRequest, id: int) -> HttpResponse:
    job = get_object_or_404(_own_imports(request), pk=id)
    if not services.import_discard(job):
        _warn_stale(request)
        return redirect("imports:detail", id)
    messages.success(request, _("Nothing was imported."))
    return redirect("imports:upload")


def _warn_stale(request: HttpRequest) -> None:
    messages.warning(request, _("This import has moved on since that page. Here is how it stands."))


def export(request: HttpRequest) -> HttpResponseBase:
    require(request.user.has_perms(["lexicon.view_word", "lexicon.change_word"]))
    form = ExportForm(request.GET if "format" in request.GET else None, initial=request.GET.dict())
    if form.is_valid():
        word_list = form.cleaned_data["list"]
        words = Word.objects.filter(list=word_list) if word_list else Word.objects.all()
        try:
            return export_download(words, form.cleaned_data["format"], word_list)
        except FileError as error:
            form.add_error("format", str(error))
    return render_page(request, "imports/export.html", title=_("Export words"), form=form)


def export_download(
    words: QuerySet[Word], format: str, word_list: WordList | None = None
) -> HttpResponseBase:
    pieces = words_export(words, format, name_lists=word_list is None)
    return download(pieces, f"{word_list or 'words'}-{timezone.localdate()}", format)
