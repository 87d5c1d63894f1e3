"""The page of a client's webhook, and its buttons."""

from collections.abc import Callable
from functools import wraps

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from detection.models import Client
from detection.webhooks import services
from detection.webhooks.models import Delivery, Webhook
from detection.webhooks.selectors import webhook_of, webhook_shown
from lexicon.pages import author_of, render_page, require

_PAGE_SIZE = 50


class WebhookForm(forms.ModelForm[Webhook]):
    class Meta:
        model = Webhook
        fields = ("url", "enabled")
        widgets = {"url": forms.URLInput({"placeholder": "https://forum.example.com/wordguard"})}
        help_texts = {"url": gettext_lazy("Each decision on this client's texts is posted here.")}


def _client(request: HttpRequest, id: int) -> Client:
    verb = "change" if request.method == "POST" else "view"
    require(request.user.has_perms(["detection.view_client", f"webhooks.{verb}_webhook"]))
    return get_object_or_404(Client, pk=id)


def webhook_page(request: HttpRequest, id: int) -> HttpResponse:
    client = _client(request, id)
    data = request.POST if request.method == "POST" else None
    form = WebhookForm(data, instance=webhook_of(client))
    if form.is_valid():
        services.webhook_set(client, **form.cleaned_data, author=author_of(request))
        messages.success(request, _("The webhook is saved."))
        return redirect("webhooks:webhook", id)
    state = request.GET.get("state", "")
    state = state if state in Delivery.State.values else ""
    return render_page(
        request,
        "webhooks/webhook.html",
        title=_("Webhook"),
        opts=Client._meta,
        form=form,
        state=state,
        states=Delivery.State.choices,
        **webhook_shown(client, page_size=_PAGE_SIZE, page=request.GET.get("page"), state=state),
    )


def _button(action: Callable[[HttpRequest, Webhook], None]) -> Callable[..., HttpResponse]:
    """Make a view that acts on a client's webhook, and then shows the webhook's page."""

    @require_POST
    @wraps(action)
    def view(request: HttpRequest, id: int) -> HttpResponse:
        if webhook := webhook_of(_client(request, id)):
            action(request, webhook)
        else:
            messages.warning(request, _("This client has no webhook."))
        return redirect("webhooks:webhook", id)

    return view


@_button
def send_test(request: HttpRequest, webhook: Webhook) -> None:
    delivery = services.webhook_test(webhook)
    if delivery and delivery.state == Delivery.State.DELIVERED:
        text = _("The test event was delivered: %(result)s.")
        messages.success(request, text % {"result": delivery.result})
    elif delivery:
        text = _("The test event was not delivered: %(result)s.")
        messages.error(request, text % {"result": delivery.result})


@_button
def retry(request: HttpRequest, webhook: Webhook) -> None:
    count = services.deliveries_retry(webhook)
    messages.success(request, _("Events to be sent again: %(count)s.") % {"count": f"{count:,}"})


@_button
def replace_secret(request: HttpRequest, webhook: Webhook) -> None:
    # The form says which secret it showed, so that a double click replaces it only once.
    if request.POST.get("version") == webhook.secret_version:
        services.webhook_replace_secret(webhook, author=author_of(request))
    messages.success(request, _("The secret is replaced. Give the new one to the receiver."))


@_button
def remove(request: HttpRequest, webhook: Webhook) -> None:
    services.webhook_delete(webhook, author=author_of(request))
    messages.success(request, _("The webhook and its log are removed."))
