"""POST /api/v1/detect and /api/v1/detect/batch."""

from typing import Any

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.views import APIView

from detection.api import schema
from detection.api.direct import direct_view
from detection.api.items import batch_parse, item_parse
from detection.api.pipeline import items_check
from detection.live.grants import Grant


@direct_view("detect")
def detect(grant: Grant, data: Any, idempotency_key: str) -> dict[str, Any]:
    _, answers = items_check(grant, [item_parse(data, grant, grant.policy())], idempotency_key)
    return answers[0]


@direct_view("batch")
def detect_batch(grant: Grant, data: Any, idempotency_key: str) -> dict[str, Any]:
    _, answers = items_check(grant, batch_parse(data, grant), idempotency_key)
    return {"results": answers}


class DirectAPIView(APIView):
    """Gives a direct view its place in the URLs and the schema. That view checks the key."""

    authentication_classes = ()
    permission_classes = ()
    throttle_classes = ()
    http_method_names = ["post"]


class DetectView(DirectAPIView):
    @schema.detect
    def post(self, request: Request) -> HttpResponse:
        return detect(request._request)


class DetectBatchView(DirectAPIView):
    @schema.detect_batch
    def post(self, request: Request) -> HttpResponse:
        return detect_batch(request._request)
