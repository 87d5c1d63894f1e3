"""/api/v1/reviews: a client's own stored texts, and what moderators made of them."""

import re
from typing import Any, cast

from django.db.models import Q, QuerySet
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from detection.api import schema
from detection.api.shapes import ReviewErasureSerializer, ReviewQuerySerializer, ReviewSerializer
from detection.checking.hiding import without_hidden
from detection.live.grants import Grant
from detection.models import Review
from detection.services.reviews import reviews_erase


class _OwnReviewsView(APIView):
    permission_classes = (IsAuthenticated,)

    @property
    def grant(self) -> Grant:
        return cast(Grant, self.request.auth)

    def reviews(self) -> QuerySet[Review]:
        return Review.objects.filter(client_id=self.grant.id).defer("text")

    def shown(self, review: Review) -> dict[str, Any]:
        return without_hidden(ReviewSerializer(review).data, self.grant.hidden_fields)


class ReviewView(_OwnReviewsView):
    @schema.review
    def get(self, request: Request, id: str) -> Response:
        review = self.reviews().filter(pk=id).first()
        if review is None:
            raise NotFound("This key has no such review. It may have passed its retention.")
        return Response(self.shown(review))


class ReviewListView(_OwnReviewsView):
    @schema.review_list
    def get(self, request: Request) -> Response:
        query = _validated(ReviewQuerySerializer, _with_plus_restored(request))
        reviews = self.reviews().filter(pk__gt=query.get("after_id", 0)).order_by("pk")
        if "status" in query:
            reviews = reviews.filter(_has_status(query["status"]))
        cursor, cursor_field = "after_id", "id"
        if "decided_after" in query:
            reviews = reviews.filter(decided_at__gt=query["decided_after"]).order_by("decided_at")
            cursor, cursor_field = "decided_after", "decided_at"
        size = query["page_size"]
        page = list(reviews[: size + 1])
        results = [self.shown(review) for review in page[:size]]
        following = None
        if len(page) > size:
            url = request.build_absolute_uri()
            following = replace_query_param(url, cursor, results[-1][cursor_field])
        return Response({"next": following, "results": results})

    @schema.review_erase
    def delete(self, request: Request) -> Response:
        user = _validated(ReviewErasureSerializer, request.query_params.dict())["user"]
        # The sample is invisible to clients, so its texts are erased but not counted.
        return Response({"erased": reviews_erase(user, client_id=self.grant.id).stored})


def _has_status(status: str) -> Q:
    """Match the texts whose `status_for_client` this is."""
    is_spot_check_waiting = Q(status=Review.Status.PENDING, spot_check_rate__isnull=False)
    if status == Review.Status.LOGGED:
        return Q(status=status) | is_spot_check_waiting
    return Q(status=status) & ~is_spot_check_waiting


def _validated(shape: type[serializers.Serializer[Any]], query: dict[str, Any]) -> dict[str, Any]:
    serializer = shape(data=query)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _with_plus_restored(request: Request) -> dict[str, Any]:
    """Return the query with the + of a time zone restored. Unescaped, it arrives as a space."""
    query: dict[str, Any] = request.query_params.dict()
    if "decided_after" in query:
        query["decided_after"] = re.sub(
            r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", query["decided_after"]
        )
    return query
