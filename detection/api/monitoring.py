"""/healthz, /readyz and /metrics."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from detection import live
from detection.api.authentication import sent_key
from detection.api.metrics import metrics_render


@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@require_safe
def readyz(request: HttpRequest) -> HttpResponse:
    """Say whether the lexicon is loaded. A process that has it works without the database."""
    if live.is_ready():
        return JsonResponse({"status": "ready"})
    return JsonResponse({"status": "loading"}, status=503, headers={"Retry-After": "1"})


@extend_schema(exclude=True)
class MetricsView(APIView):
    """Gives the metrics for the metrics token, or for a manage key with no hidden fields."""

    throttle_classes = ()

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        # Prometheus asks for formats that no renderer of the API offers.
        request.META.pop("HTTP_ACCEPT", None)
        token = settings.WORDGUARD_METRICS_TOKEN
        if token and constant_time_compare(sent_key(request.META), token):
            return
        super().initial(request, *args, **kwargs)
        if getattr(request.auth, "hidden_fields", None):
            self.permission_denied(request, "A key with hidden fields may not read the metrics.")

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(metrics_render(), content_type=CONTENT_TYPE_PLAIN_0_0_4)


_metrics_view = MetricsView.as_view()


def metrics(request: HttpRequest) -> HttpResponse:
    """Call `MetricsView` and render its errors, which Django does not do for middleware."""
    response = _metrics_view(request)
    return response.render() if isinstance(response, Response) else response
