"""Serves /api/v1/scans, where a manage key starts and reads its own scans."""

import hashlib
from typing import Any, cast

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import APIException, NotFound, ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from detection.api.bodies import MAX_BODY_BYTES
from detection.api.errors import TooLarge, Unavailable
from detection.api.idempotency import KeyedRequest, StillStarting, idempotency_key
from detection.api.schema import IDEMPOTENCY_KEY
from detection.live.grants import Grant
from detection.models import TextFormat
from detection.scans import services
from detection.scans.models import Scan, ScanStatus
from detection.scans.results import RESULT_FORMATS, result_download
from lexicon.files import FORMATS, FileError
from lexicon.files.encodings import encoding_named
from lexicon.files.uploads import upload_limit, upload_too_large
from lexicon.jobs import QueueUnavailable

_ID = OpenApiParameter("id", int, OpenApiParameter.PATH)
_ERROR = {"$ref": "#/components/schemas/Error"}


class NotDone(APIException):
    status_code = 409
    default_code = "not_done"


class ScanStartSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text="txt, csv, tsv, json, jsonl or xlsx.")
    policy = serializers.CharField(required=False, max_length=100)
    text_format = serializers.ChoiceField(
        TextFormat.values, required=False, help_text="Of each text. Default: the policy's."
    )
    text_column = serializers.CharField(required=False, max_length=100)
    id_column = serializers.CharField(required=False, max_length=100)
    format = serializers.ChoiceField(FORMATS, required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    sheet = serializers.CharField(required=False, max_length=100)
    flagged_only = serializers.BooleanField(default=False, help_text="Leave out texts that pass.")
    record = serializers.BooleanField(
        default=False, help_text="Store texts for review and count them, as detection does."
    )

    def validate_file(self, file: UploadedFile) -> UploadedFile:
        if (file.size or 0) > upload_limit():
            raise TooLarge(upload_too_large())
        return file

    def validate_encoding(self, name: str) -> str:
        try:
            return encoding_named(name)
        except FileError as error:
            raise ValidationError(str(error)) from None


class ScanSummarySerializer(serializers.Serializer[Any]):
    actions = serializers.DictField(child=serializers.IntegerField(), required=False)
    categories = serializers.DictField(child=serializers.IntegerField(), required=False)
    bad = serializers.IntegerField(required=False)


class ScanSerializer(serializers.Serializer[Scan]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    status = serializers.ChoiceField(ScanStatus.values)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    rows_read = serializers.IntegerField()
    rows_done = serializers.IntegerField()
    policy = serializers.CharField()
    revision = serializers.IntegerField(required=False)
    summary = ScanSummarySerializer()
    notes = serializers.ListField(child=serializers.CharField())
    error = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)


class _Pages(PageNumberPagination):
    page_size = 100


class _OwnScansView(GenericAPIView[Scan]):
    queryset = Scan.objects.none()
    serializer_class = ScanSerializer

    @property
    def grant(self) -> Grant:
        return cast(Grant, self.request.auth)

    def scans(self) -> QuerySet[Scan]:
        return Scan.objects.filter(client_id=self.grant.id)

    def scan(self, id: str) -> Scan:
        if scan := self.scans().filter(pk=id).first():
            return scan
        raise NotFound("This key has no such scan. It may have passed its retention.")

    def shown(self, scan: Scan) -> dict[str, Any]:
        data = ScanSerializer(scan).data
        if "categories" in self.grant.hidden_fields:
            data["summary"].pop("categories", None)
        if "revision" in self.grant.hidden_fields:
            del data["revision"]
        return data


@extend_schema(tags=["scans"])
class ScanListView(_OwnScansView):
    parser_classes = (MultiPartParser,)
    pagination_class = _Pages

    @extend_schema(
        operation_id="scans_list", summary="List scans", responses=ScanSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        scans = self.paginate_queryset(self.scans()) or []
        return self.get_paginated_response([self.shown(scan) for scan in scans])

    @extend_schema(
        operation_id="scans_create",
        summary="Start scanning a file",
        request=ScanStartSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={
            202: ScanSerializer,
            404: OpenApiResponse(_ERROR, "The scan that this key started has been deleted."),
            409: OpenApiResponse(_ERROR, StillStarting.default_detail),
        },
    )
    def post(self, request: Request) -> Response:
        if int(request.META.get("CONTENT_LENGTH") or 0) > upload_limit() + MAX_BODY_BYTES:
            raise TooLarge(upload_too_large())  # at once, not after receiving it all
        form = ScanStartSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        fields = form.validated_data
        if key := idempotency_key(request.META):
            keyed = KeyedRequest(self.grant.id, key, {**fields, "file": _digest(fields["file"])})
            scan = self.scan(str(keyed.start_once(lambda: self._start(fields).pk)))
        else:
            scan = self._start(fields)
        return Response(self.shown(scan), 202, headers={"Location": f"/api/v1/scans/{scan.pk}"})

    def _start(self, fields: dict[str, Any]) -> Scan:
        grant = self.grant
        rules = grant.policy(fields.get("policy"))
        try:
            return services.scan_start(
                fields["file"], rules, fields, author=grant.name, client_id=grant.id
            )
        except (QueueUnavailable, OSError) as error:
            raise Unavailable("The job queue or the file storage is unavailable.") from error


def _digest(upload: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    upload.seek(0)
    return digest.hexdigest()


@extend_schema(tags=["scans"], parameters=[_ID])
class ScanView(_OwnScansView):
    @extend_schema(operation_id="scans_retrieve", summary="Read a scan's progress and summary")
    def get(self, request: Request, id: str) -> Response:
        return Response(self.shown(self.scan(id)))

    @extend_schema(operation_id="scans_destroy", summary="Delete a scan and its result")
    def delete(self, request: Request, id: str) -> Response:
        services.scan_delete(self.scan(id))
        return Response(status=204)


@extend_schema(tags=["scans"], parameters=[_ID])
class ScanCancelView(_OwnScansView):
    @extend_schema(operation_id="scans_cancel", summary="Cancel a scan", request=None)
    def post(self, request: Request, id: str) -> Response:
        scan = self.scan(id)
        services.scan_cancel(scan)
        return Response(self.shown(scan))


class _AnyAccept(DefaultContentNegotiation):
    """Always picks the JSON renderer, because here `format` names the file to download."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


@extend_schema(tags=["scans"], parameters=[_ID])
class ScanResultView(_OwnScansView):
    content_negotiation_class = _AnyAccept

    @extend_schema(
        operation_id="scans_result",
        summary="Download a scan's result",
        parameters=[OpenApiParameter("format", enum=RESULT_FORMATS, default="jsonl")],
        responses={
            (200, "application/x-ndjson"): OpenApiTypes.BINARY,
            (200, "text/csv"): OpenApiTypes.BINARY,
            409: OpenApiResponse(_ERROR, "The scan is not done."),
        },
    )
    def get(self, request: Request, id: str) -> StreamingHttpResponse:
        scan, format = self.scan(id), request.query_params.get("format", "jsonl")
        if format not in RESULT_FORMATS:
            raise ValidationError({"format": [f"Use one of: {', '.join(RESULT_FORMATS)}."]})
        if scan.status != ScanStatus.DONE:
            raise NotDone(f"There is no result: the scan's status is {scan.status}.")
        try:
            return result_download(scan, format, self.grant.hidden_fields)
        except FileError as error:
            raise NotFound(str(error)) from None
