"""The routes of detection, reviews and monitoring."""

from typing import NamedTuple

from django.urls import re_path
from drf_spectacular.views import SpectacularSwaggerSplitView

from detection.api import detect, moderations, monitoring, reviews
from detection.api.direct import View
from detection.api.gateways import dify, litellm
from detection.api.schema_view import SchemaView


class Route(NamedTuple):
    name: str
    path: str
    view: View
    # What `ShortcutMiddleware` calls, by method, ahead of the console's middleware.
    shortcuts: dict[str, View] = {}


def _detection(name: str, path: str, view: type[detect.DirectAPIView], direct: View) -> Route:
    return Route(name, path, view.as_view(), {"POST": direct})


def _monitoring(name: str, view: View) -> Route:
    return Route(name, f"/{name}", view, {"GET": view, "HEAD": view})


_PROBES = [_monitoring("healthz", monitoring.healthz), _monitoring("readyz", monitoring.readyz)]
_ROUTES = [
    _detection("detect", "/api/v1/detect", detect.DetectView, detect.detect),
    _detection("detect-batch", "/api/v1/detect/batch", detect.DetectBatchView, detect.detect_batch),
    Route("review-list", "/api/v1/reviews", reviews.ReviewListView.as_view()),
    Route("review", "/api/v1/reviews/(?P<id>[0-9]{1,18})", reviews.ReviewView.as_view()),
    _detection(
        "moderations", "/v1/moderations", moderations.ModerationsView, moderations.moderations
    ),
    _detection("dify", "/api/v1/dify", dify.DifyView, dify.dify),
    _detection(
        "litellm", "/beta/litellm_basic_guardrail_api", litellm.LiteLLMView, litellm.litellm
    ),
    *_PROBES,
    _monitoring("metrics", monitoring.metrics),
    Route("schema", "/api/schema", SchemaView.as_view()),
    Route("docs", "/api/docs", SpectacularSwaggerSplitView.as_view(url_name="schema")),
]

urlpatterns = [re_path(f"^{route.path[1:]}/?$", route.view, name=route.name) for route in _ROUTES]
SHORTCUTS = {
    (method, route.path): view for route in _ROUTES for method, view in route.shortcuts.items()
}
PROBE_REQUESTS = {(method, route.path) for route in _PROBES for method in route.shortcuts}
