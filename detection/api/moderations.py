"""POST /v1/moderations, in OpenAI's format."""

import uuid
from typing import Any

from django.http import HttpResponse
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from detection.api import schema
from detection.api.detect import DirectAPIView
from detection.api.direct import direct_view
from detection.api.items import Item, batch_size_check, text_parse
from detection.api.openai_categories import OPENAI_CATEGORIES, OTHER_CATEGORY, openai_category
from detection.api.pipeline import items_check
from detection.checking import Verdict
from detection.live.grants import Grant

MODEL = "wordguard"
SCORES = {"low": 0.6, "medium": 0.8, "high": 1.0}

_ONLY_IMAGES = "Images are not supported: Wordguard checks text only, and this input has none."
_ERROR_KINDS = {
    401: ("invalid_request_error", "invalid_api_key"),
    429: ("rate_limit_error", "rate_limit_exceeded"),
    503: ("server_error", None),
}


def error_body(error: APIException) -> dict[str, Any]:
    detail: Any = error.detail
    path = []
    while isinstance(detail, dict | list):
        if isinstance(detail, dict):
            field = next(iter(detail))
            path.append(field)
            detail = detail[field]
        else:
            detail = detail[0]
    param = ".".join(path) if path not in ([], ["detail"]) else None
    kind, code = _ERROR_KINDS.get(error.status_code, ("invalid_request_error", None))
    message = f"{param}: {detail}" if param else str(detail)
    return {"error": {"message": message, "type": kind, "param": param, "code": code}}


@direct_view("moderations", error_body)
def moderations(grant: Grant, data: Any, idempotency_key: str) -> dict[str, Any]:
    texts, has_image = _texts(data.get("input") if isinstance(data, dict) else None)
    model = data.get("model")
    if model is not None and not isinstance(model, str):
        raise ValidationError({"model": ["Must be a string."]})
    # Existing code names one of OpenAI's models, which stands for the client's own policy.
    rules = grant.policy(model if model in grant.allowed_policies else None)
    verdicts, answers = items_check(grant, [Item(text, rules) for text in texts], idempotency_key)
    return {
        "id": f"modr-{uuid.uuid4().hex}",
        "model": MODEL,
        "results": [
            _result(verdict, grant.hidden_fields, has_image) | {"wordguard": answer}
            for verdict, answer in zip(verdicts, answers, strict=True)
        ],
    }


def _texts(given: Any) -> tuple[list[str], bool]:
    """Return the texts to check, and whether there is an image beside them.

    As at OpenAI, each string is one text, while parts make up one.
    """
    if given is None or isinstance(given, str):
        return [text_parse(given, "input")], False
    if isinstance(given, list) and given:
        batch_size_check(len(given), "input")
        if all(isinstance(each, str) for each in given):
            return [text_parse(text, "input") for text in given], False
        if all(isinstance(each, dict) for each in given):
            texts = [_part_text(part) for part in given if part.get("type") != "image_url"]
            if not texts:  # "not flagged" would be taken for a verdict on the image
                raise ValidationError({"input": [_ONLY_IMAGES]})
            return [text_parse("\n".join(texts), "input")], len(texts) < len(given)
    raise ValidationError({"input": ["Must be a string, or a list of strings or of text parts."]})


def _part_text(part: dict[str, Any]) -> str:
    if part.get("type") != "text" or not isinstance(part.get("text"), str):
        raise ValidationError({"input": ['A part must look like {"type": "text", "text": "…"}.']})
    return str(part["text"])


def _result(verdict: Verdict, hidden: frozenset[str], has_image: bool) -> dict[str, Any]:
    scores = dict.fromkeys(OPENAI_CATEGORIES, 0.0)
    for category, score in _scores(verdict, hidden):
        # A narrower category, such as sexual/minors, also counts as its parent.
        for name in (category, category.partition("/")[0]):
            scores[name] = max(scores[name], 1.0 if "rank" in hidden else score)
    return {
        "flagged": verdict.action != "pass",
        "categories": {name: score > 0 for name, score in scores.items()},
        "category_scores": scores,
        "category_applied_input_types": {name: ["text"] for name in scores},
        "unchecked_input_types": ["image"] if has_image else [],
    }


def _scores(verdict: Verdict, hidden: frozenset[str]) -> list[tuple[str, float]]:
    """Return a score for each cause of a verdict, under OpenAI's category.

    Some gateways read only the scores, so a flagged text has one, and a blocked text has a 1.
    """
    causes = {(hit.category, hit.rank, hit.action) for hit in verdict.hits if hit.action != "pass"}
    if verdict.score_effect == "high":
        causes.add(("", "medium", verdict.action))
    scores = []
    for slug, rank, action in causes:
        category = None if "category" in hidden else openai_category(slug)
        score = 1.0 if action == "block" else SCORES[rank]
        scores.append((category or OTHER_CATEGORY, score))
    return scores


class ModerationsView(DirectAPIView):
    @schema.moderations
    def post(self, request: Request) -> HttpResponse:
        return moderations(request._request)

    def handle_exception(self, exc: Exception) -> Response:
        response = super().handle_exception(exc)
        if isinstance(exc, APIException):
            response.data = error_body(exc)
        return response
