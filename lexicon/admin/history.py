"""The history pages, which list the changes and undo them."""

from typing import Any

from django import forms
from django.apps import apps
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Model, OuterRef, Q, QuerySet, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from lexicon import services
from lexicon.admin.differences import Difference, differences
from lexicon.models import Batch, Change, ChangeAction, Kind, WordList
from lexicon.pages import ReadOnlyMixin, author_of, badge, local_time, render_page, require
from lexicon.selectors import LEXICON_SUBJECTS, RESTORE_SUBJECT, changes_after, current_revision
from lexicon.starter import STARTER_NOTE

_PAGE_SIZE = 100


def _model_of(subject: str) -> type[Model] | None:
    named = (model for model in apps.get_models() if model._meta.model_name == subject)
    return WordList if subject == "list" else next(named, None)


def _subject_name(subject: str, kind: str | None) -> str:
    if (subject, kind) == ("word", Kind.ALLOW):
        return gettext("allow phrase")
    model = _model_of(subject)
    if subject == RESTORE_SUBJECT:
        return gettext("database")
    return str(model._meta.verbose_name) if model else subject


def _label(subject: str, label: str) -> str:
    """Translate a restore's label. Every other label is a user's own text."""
    return gettext("Restored from a backup") if subject == RESTORE_SUBJECT else label


def _hidden_subjects(request: HttpRequest) -> list[str]:
    """Return the subjects outside the lexicon, such as clients, that this user may not view."""
    return [
        name
        for model in apps.get_models()
        if (name := str(model._meta.model_name)) not in LEXICON_SUBJECTS
        and not request.user.has_perm(f"{model._meta.app_label}.view_{name}")
    ]


def _visible_changes(request: HttpRequest) -> QuerySet[Change]:
    return Change.objects.exclude(subject__in=_hidden_subjects(request))


class SubjectFilter(admin.SimpleListFilter):
    """Filters the history to one object, as in `?of=word:7`."""

    title = _("subject")
    parameter_name = "of"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        value = self.value()
        change = self._changes(request).order_by("-revision").first() if value else None
        return [(value, change.label if change else value)] if value else []

    def queryset(self, request: HttpRequest, batches: QuerySet[Batch]) -> QuerySet[Batch]:
        if not self.value():
            return batches
        return batches.filter(pk__in=self._changes(request).values("batch"))

    def _changes(self, request: HttpRequest) -> QuerySet[Change]:
        subject, _colon, subject_id = (self.value() or "").partition(":")
        return _visible_changes(request).filter(subject=subject, subject_id=subject_id)


class _UndoForm(forms.Form):
    revision = forms.IntegerField(required=False)
    on_conflict = forms.ChoiceField(choices=[(c, c) for c in ("skip", "overwrite")], required=False)
    seen_revision = forms.IntegerField(required=False)


@admin.register(Batch)
class HistoryAdmin(ReadOnlyMixin, admin.ModelAdmin[Batch]):
    ordering = ("-first_revision",)
    list_display = ("time", "author", "summary", "remark")
    list_filter = (SubjectFilter, "created_at", "author")
    search_fields = ("author",)
    search_help_text = _("Search by word, author or file name.")
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    actions = None

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Batch]:
        """Return the batches that begin or end with a change that the user may view."""
        # The last one names the batch: a deleted list comes after its words.
        visible = _visible_changes(request).annotate(
            kind=Coalesce(KT("after__kind"), KT("before__kind"))
        )
        ends = [visible.filter(pk=OuterRef(end)) for end in ("last_revision", "first_revision")]
        summary = {
            name: Coalesce(*(Subquery(end.values(name)) for end in ends))
            for name in ("subject", "label", "action", "kind")
        }
        return Batch.objects.annotate(**summary).filter(Q(action__isnull=False))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Batch], search_term: str
    ) -> tuple[QuerySet[Batch], bool]:
        if term := search_term.strip()[:255]:
            named = _visible_changes(request).filter(label__icontains=term).values("batch")
            found = Q(author__icontains=term) | Q(note__icontains=term) | Q(pk__in=named)
            queryset = queryset.filter(found)
        return queryset, False

    @admin.display(description=_("time"), ordering="first_revision")
    def time(self, batch: Batch) -> str:
        return local_time(batch.created_at)

    @admin.display(description=_("change"))
    def summary(self, batch: Any) -> str:
        others = batch.size - 1
        more = ngettext("and %(count)s more change", "and %(count)s more changes", others)
        return format_html(
            '{} <span class="muted">{}</span> <b class="user-text">{}</b> {}',
            badge(batch.action, ChangeAction(batch.action).label),
            _subject_name(batch.subject, batch.kind),
            Truncator(_label(batch.subject, batch.label)).chars(40),
            more % {"count": f"{others:,}"} if others else "",
        )

    @admin.display(description=_("note"))
    def remark(self, batch: Batch) -> str:
        if batch.undoes:
            return gettext("Undo of revision %(revision)d") % {"revision": batch.undoes}
        return gettext("Starter lexicon") if batch.note == STARTER_NOTE else batch.note

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        require(self.has_view_permission(request))
        batch = self.get_object(request, object_id)
        if batch is None:
            raise Http404
        if request.method == "POST":
            return self._undo(request, batch)
        page = Paginator(range(batch.first_revision, batch.last_revision + 1), _PAGE_SIZE).get_page(
            request.GET.get("page")
        )
        shown = Change.objects.filter(revision__in=list(page)).order_by("revision")
        may_undo = request.user.has_perm("lexicon.undo_batch")
        undoable = set(services.undoable(shown).values_list("pk", flat=True)) if may_undo else ()
        hidden = _hidden_subjects(request)
        return render_page(
            request,
            "admin/lexicon/batch/changes.html",
            opts=self.opts,
            title=self.time(batch),
            batch=batch,
            remark=self.remark(batch),
            page=page,
            rows=[_row(change, hidden) for change in shown],
            undoable=undoable,
        )

    def _undo(self, request: HttpRequest, batch: Batch) -> HttpResponse:
        require(request.user.has_perm("lexicon.undo_batch"))
        form = _UndoForm(request.POST)
        if not form.is_valid():
            raise Http404
        revision = form.cleaned_data["revision"]
        changes = batch.changes if revision is None else batch.changes.filter(revision=revision)
        on_conflict: Any = form.cleaned_data["on_conflict"] or "refuse"
        # Consent to overwrite covers only the edits that the moderator was shown.
        unseen = changes_after(form.cleaned_data["seen_revision"] or 0)
        if (
            on_conflict == "overwrite"
            and unseen.filter(subject_id__in=changes.values("subject_id")).exists()
        ):
            on_conflict = "refuse"
        seen_revision = current_revision()
        try:
            result = services.changes_undo(
                changes, author=author_of(request), on_conflict=on_conflict
            )
        except services.UndoConflict as conflict:
            context = {"result": conflict.result, "revision": revision, "seen": seen_revision}
            return render_page(
                request,
                "admin/lexicon/batch/conflicts.html",
                opts=self.opts,
                title=gettext("Undo"),
                **context,
            )
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            _report(request, result)
        return redirect("admin:lexicon_batch_changelist")


def _row(change: Change, hidden: list[str]) -> tuple[Change, str, list[Difference]]:
    """Return a change, its subject's name and its details. A hidden one keeps only its action."""
    if change.subject in hidden:
        change = Change(revision=change.revision, subject=change.subject, action=change.action)
    change.label = _label(change.subject, change.label)
    name = _subject_name(change.subject, (change.after or change.before or {}).get("kind"))
    return change, name, differences(change, _model_of(change.subject))


def _report(request: HttpRequest, result: services.UndoResult) -> None:
    if result.undone:
        text = ngettext(
            "%(count)d change was undone.", "%(count)d changes were undone.", result.undone
        )
        messages.success(request, text % {"count": result.undone})
    if result.skipped:
        text = ngettext(
            "%(count)d change was left as it is.",
            "%(count)d changes were left as they are.",
            result.skipped,
        )
        messages.warning(request, text % {"count": result.skipped})
    if not (result.undone or result.skipped):
        messages.info(request, gettext("This has been undone already."))
