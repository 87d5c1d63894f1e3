from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from detection.admin.key_forms import KeySubmission
from detection.checking.hiding import HIDEABLE_FIELDS
from detection.models import Client, Policy
from detection.models.client import LIMIT_FIELDS
from detection.services import clients
from lexicon.admin.word_forms import ExpiryField
from lexicon.pages import author_of, render_page, require
from lexicon.services import journal

_SUBMISSION = "wordguard.key_submission"


class ClientForm(forms.ModelForm[Client]):
    expires_at = ExpiryField()
    hidden_fields = forms.MultipleChoiceField(  # type: ignore[assignment]
        label=_("Hidden fields"),
        choices=[(name, name) for name in HIDEABLE_FIELDS],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Fields that would give a hidden one away are hidden with it."),
    )

    class Meta:
        widgets = {"allowed_policies": forms.CheckboxSelectMultiple}


class RotationForm(forms.Form):
    overlap_hours = forms.TypedChoiceField(
        label=_("The present key stops working"),
        coerce=int,
        initial=24,
        choices=[
            (0, _("at once (it may have leaked)")),
            (1, _("in an hour")),
            (24, _("in a day")),
            (168, _("in a week")),
        ],
        widget=forms.RadioSelect,
    )
    key_prefix = forms.CharField(required=False, widget=forms.HiddenInput)


@admin.register(Client)
class ClientAdmin(admin.ModelAdmin[Client]):
    form = ClientForm
    list_display = ("name", "key_prefix", "state", "policy", "can_manage")
    list_filter = ("can_manage", "policy")
    list_select_related = ("policy",)
    search_fields = ("name", "key_prefix")
    readonly_fields = ("key_prefix", "state", "previous_key_expires_at", "created_at")

    @admin.display(description=_("state"))
    def state(self, client: Client) -> Any:
        if client.revoked_at:
            return _("Revoked")
        if client.expires_at and client.expires_at <= timezone.now():
            return _("Expired")
        return _("In use")

    def get_fieldsets(self, request: HttpRequest, obj: Client | None = None) -> Any:
        key = [(_("API key"), {"fields": self.readonly_fields})] if obj else []
        advice = _(
            "Such as 5/s, 100/min or 1000/hour; empty for no limit. Each text costs one. "
            "A burst is how many a bucket admits at once. If it is empty, a token bucket admits "
            "the whole count and a leaky bucket a tenth of it. Windows have no burst."
        )
        return [
            (None, {"fields": ("name", "can_manage", "expires_at")}),
            *key,
            (_("Answers"), {"fields": ("policy", "allowed_policies", "hidden_fields")}),
            (_("Rate limits"), {"fields": LIMIT_FIELDS, "description": advice}),
        ]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        built_in = dict(Policy.objects.filter(built_in=True).values_list("name", "pk"))
        return {"policy": built_in.get(Policy.DEFAULT), "allowed_policies": [*built_in.values()]}

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST" or not self.has_add_permission(request):
            return super().add_view(request, *args, **kwargs)
        with journal(author_of(request)):
            submission = request.META[_SUBMISSION] = KeySubmission(request)
            if submission.is_repeat:
                return self._repeat_page(request, submission)
            return super().add_view(request, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Client, form: Any, change: bool) -> None:
        form.before = clients.client_snapshot(obj.pk)
        if change:
            # Only what was edited: a key rotated or revoked meanwhile must stay so.
            obj.save(update_fields=set(form.changed_data) - {"allowed_policies"})
        else:
            clients.key_assign(obj, request.META[_SUBMISSION].key)
            obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        clients.client_record(form.instance, before=form.before, author=author_of(request))

    def response_add(
        self, request: HttpRequest, obj: Client, post_url_continue: str | None = None
    ) -> HttpResponse:
        return self._key_page(request, obj, request.META.pop(_SUBMISSION))

    def delete_model(self, request: HttpRequest, obj: Client) -> None:
        clients.client_delete(obj, author=author_of(request))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Client]) -> None:
        for client in queryset:
            self.delete_model(request, client)

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("<int:pk>/rotate/", guarded(self.rotate_view), name="detection_client_rotate"),
            path("<int:pk>/revoke/", guarded(self.revoke_view), name="detection_client_revoke"),
            *super().get_urls(),
        ]

    def rotate_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        client = self._changeable(request, pk)
        data = request.POST if request.method == "POST" else None
        form = RotationForm(data, initial={"key_prefix": client.key_prefix})
        if form.is_valid():
            try:
                return self._rotate(request, client, **form.cleaned_data)
            except ValidationError as error:
                form.add_error(None, error)
        until = client.previous_key_expires_at
        return self._page(
            request,
            client,
            "rotate",
            title=_("Replace the key"),
            form=form,
            has_older_key=until and until > timezone.now(),
        )

    def _rotate(
        self, request: HttpRequest, client: Client, overlap_hours: int, key_prefix: str
    ) -> HttpResponse:
        author = author_of(request)
        with journal(author):
            submission = KeySubmission(request)
            if submission.is_repeat:
                return self._repeat_page(request, submission)
            if key_prefix and key_prefix != self._changeable(request, client.pk).key_prefix:
                warning = _("The key was replaced after you opened that page. Nothing was changed.")
                messages.warning(request, warning)
                return redirect("admin:detection_client_rotate", client.pk)
            overlap = timedelta(hours=overlap_hours)
            clients.client_rotate(client, overlap=overlap, author=author, key=submission.key)
        return self._key_page(request, client, submission)

    def revoke_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        client = self._changeable(request, pk)
        if request.method != "POST":
            return self._page(request, client, "revoke", title=_("Revoke the key"))
        clients.client_revoke(client, author=author_of(request))
        messages.success(request, _("The key of “%(name)s” is revoked.") % {"name": client})
        return redirect("admin:detection_client_changelist")

    def _changeable(self, request: HttpRequest, pk: int) -> Client:
        require(self.has_change_permission(request))
        return get_object_or_404(Client, pk=pk)

    def _key_page(
        self, request: HttpRequest, client: Client, submission: KeySubmission
    ) -> HttpResponse:
        """Show the key in the answer to the POST: a redirect would need it stored somewhere."""
        submission.remember()
        return self._page(request, client, "key", title=_("Copy the key now"), key=submission.key)

    def _repeat_page(self, request: HttpRequest, submission: KeySubmission) -> HttpResponse:
        if client := submission.client_to_show():
            return self._key_page(request, client, submission)
        warning = _(
            "This form was already sent, so nothing was changed. Its key cannot be shown again. "
            "If the key is lost, replace it."
        )
        messages.warning(request, warning)
        return redirect("admin:detection_client_changelist")

    def _page(self, request: HttpRequest, client: Client, name: str, **more: Any) -> HttpResponse:
        template = f"admin/detection/client/{name}.html"
        return render_page(request, template, opts=self.opts, client=client, **more)
