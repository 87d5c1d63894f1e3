from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.core.exceptions import ValidationError as ServiceError
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import exceptions, pagination, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lexicon import services
from lexicon.api.filters import ChangeFilter, WordFilter
from lexicon.api.messages import error_without_hidden
from lexicon.api.serializers import (
    CategorySerializer,
    ChangeSerializer,
    UndoResultSerializer,
    UndoSerializer,
    WordListSerializer,
    WordSerializer,
)
from lexicon.models import Category, Change, Word, WordList
from lexicon.selectors import LEXICON_SUBJECTS


class Pagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class _LexiconViewSet(viewsets.GenericViewSet[Any]):
    pagination_class = Pagination
    filter_backends = (DjangoFilterBackend,)
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def author(self) -> str:
        return f"api:{self.request.user}"

    def redact(self, error: ServiceError) -> ServiceError:
        return error_without_hidden(error, getattr(self.request.auth, "hidden_fields", frozenset()))

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, ServiceError):
            exc = exceptions.ValidationError(serializers.as_serializer_error(self.redact(exc)))
        elif isinstance(exc, ObjectDoesNotExist):  # deleted while this request waited for the lock
            exc = exceptions.NotFound()
        return super().handle_exception(exc)


class _ServiceViewSet(_LexiconViewSet, viewsets.ModelViewSet[Any]):
    writes: services.Writes

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.writes.create(**serializer.validated_data, author=self.author)

    def perform_update(self, serializer: Any) -> None:
        self.writes.update(serializer.instance, **serializer.validated_data, author=self.author)

    def perform_destroy(self, instance: Any) -> None:
        self.writes.delete(instance, author=self.author)


_NEW_WORD = OpenApiExample(
    "A word", {"text": "赌博", "category": "prohibited", "rank": "high"}, request_only=True
)


@extend_schema_view(create=extend_schema(examples=[_NEW_WORD]))
class WordViewSet(_ServiceViewSet):
    """Sensitive words and allow phrases."""

    queryset = Word.objects.prefetch_related("list", "category").order_by("id")
    serializer_class = WordSerializer
    filterset_class = WordFilter
    writes = services.WRITES["word"]


class WordListViewSet(_ServiceViewSet):
    """Word lists. Deleting one deletes its words."""

    queryset = WordList.objects.all()
    serializer_class = WordListSerializer
    writes = services.WRITES["list"]


class CategoryViewSet(_ServiceViewSet):
    """The built-in categories and the operator's own."""

    queryset = Category.objects.all()
    serializer_class = CategorySerializer
    writes = services.WRITES["category"]


class ChangeViewSet(_LexiconViewSet, viewsets.ReadOnlyModelViewSet[Any]):
    """The history of words, lists and categories, newest first."""

    queryset = (
        Change.objects.filter(subject__in=LEXICON_SUBJECTS)
        .prefetch_related("batch")
        .order_by("-revision")
    )
    serializer_class = ChangeSerializer
    filterset_class = ChangeFilter

    @extend_schema(
        request=UndoSerializer, responses={200: UndoResultSerializer, 409: UndoResultSerializer}
    )
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Undo a change. A 409 lists the later changes that are in the way."""
        change = self.get_object()
        options = UndoSerializer(data=request.data)
        options.is_valid(raise_exception=True)
        changes = change.batch.changes
        if not options.validated_data["whole_batch"]:
            changes = changes.filter(pk=change.pk)
        try:
            result = services.changes_undo(
                changes,
                author=self.author,
                on_conflict=options.validated_data["on_conflict"],
                redact=self.redact,
            )
        except services.UndoConflict as conflict:
            refusal = {**UndoResultSerializer(conflict.result).data, "undone": 0}
            return Response(refusal, status.HTTP_409_CONFLICT)
        return Response(UndoResultSerializer(result).data)
