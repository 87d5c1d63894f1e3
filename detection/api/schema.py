"""The OpenAPI description of the detection routes, and what all routes have in common."""

from functools import partial
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema

from detection.api import shapes
from detection.api.idempotency import HEADER, MAX_KEY_LENGTH
from detection.api.items import MAX_BATCH_ITEMS
from detection.api.lexicon_fields import HIDEABLE_NAMES
from detection.api.openai_categories import OPENAI_CATEGORIES

KEY: Any = [{"key": []}]
_ERRORS = {
    "400": "A value is wrong. The body names its field.",
    "401": "The key is missing, unknown, expired or revoked.",
    "403": "The key lacks the right.",
    "404": "There is no such thing.",
    "406": "The Accept header rules out JSON.",
    "413": "The body, a text or a batch is past its limit.",
    "415": "The body is not JSON.",
    "422": f"The {HEADER} was used for a different request.",
    "429": "A rate limit is spent. Retry-After gives the seconds to wait.",
    "503": "The database is unavailable, or the lexicon is not loaded yet.",
}
IDEMPOTENCY_KEY = OpenApiParameter(
    HEADER,
    {"type": "string", "maxLength": MAX_KEY_LENGTH},
    OpenApiParameter.HEADER,
    description="A unique value, such as a UUID. A repeat with it stores and starts nothing.",
)
_GROWING_NUMBERS = ("id", "revision", "batch", "after", "undoes")
_DRF_ERROR = {
    "type": "object",
    "description": "`detail`, or a list of messages under each field at fault.",
    "properties": {"detail": {"type": "string"}},
    "additionalProperties": True,
}

_REQUEST = {"id": "c-17", "text": "你个笨 蛋", "user": "u-1042", "highlight": True}
_HIT = {
    "word_id": 7,
    "word": "笨蛋",
    "start": 2,
    "end": 5,
    "category": "abuse",
    "rank": "low",
    "description": "",
    "via": "text",
}
_VERDICT = {
    "id": "c-17",
    "action": "mask",
    "reason": "1 low-rank hit in abuse",
    "score": None,
    "rank": "low",
    "categories": ["abuse"],
    "hits": [_HIT | {"matched": "笨 蛋"}],
    "hits_truncated": False,
    "counts": {"笨蛋": 1},
    "masked": "你个***",
    "highlighted": "你个<mark>笨 蛋</mark>",
    "revision": 42,
    "review_id": None,
}
_REVIEW = {
    "id": 311,
    "request_id": "c-18",
    "status": "approved",
    "decided_at": "2026-03-02T08:15:09.120004Z",
    "created_at": "2026-03-02T08:11:40.532871Z",
    "user": "u-1042",
    "ip": None,
    "policy": "default",
    "action": "review",
    "reason": "1 medium-rank hit in abuse",
    "score": None,
    "spot_check": False,
    "rank": "medium",
    "categories": ["abuse"],
    "hits": [_HIT | {"rank": "medium"}],
}


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = "detection.api.authentication.KeyAuthentication"
    name = "key"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `wordguard create_key`."}


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _array(items: Any, **limits: int) -> dict[str, Any]:
    return {"type": "array", "items": items, **limits}


def _by_openai_category(value: Any) -> dict[str, Any]:
    return _object(**dict.fromkeys(OPENAI_CATEGORIES, value))


def examples(request: Any, response: Any) -> list[OpenApiExample]:
    return [
        OpenApiExample("Request", request, request_only=True),
        OpenApiExample("Answer", response, response_only=True, status_codes=["200"]),
    ]


_STRING = {"type": "string"}
_STRING_OR_NULL = {"type": "string", "nullable": True}
_OPENAI_ERROR = _object(
    error=_object(message=_STRING, type=_STRING, param=_STRING_OR_NULL, code=_STRING_OR_NULL)
)
_TEXT_PART = _object(type={"type": "string", "enum": ["text"]}, text=_STRING)
_IMAGE_PART = _object(type={"type": "string", "enum": ["image_url"]})
_MODERATION_INPUT = {
    "oneOf": [
        _STRING,
        _array(_STRING, minItems=1, maxItems=MAX_BATCH_ITEMS),
        _array({"oneOf": [_TEXT_PART, _IMAGE_PART]}, minItems=1, maxItems=MAX_BATCH_ITEMS),
    ]
}
_MODERATION = _object(
    flagged={"type": "boolean"},
    categories=_by_openai_category({"type": "boolean"}),
    category_scores=_by_openai_category({"type": "number"}),
    category_applied_input_types=_by_openai_category(_array(_STRING)),
    unchecked_input_types=_array(_STRING) | {"description": "Holds `image` if one was sent."},
    wordguard={"$ref": "#/components/schemas/Verdict"},
)

_detection = partial(extend_schema, tags=["detection"], auth=KEY, parameters=[IDEMPOTENCY_KEY])
detect = _detection(
    operation_id="detect",
    summary="Check a text",
    request=shapes.DetectRequestSerializer,
    responses=shapes.VerdictSerializer,
    examples=examples(_REQUEST, _VERDICT),
)
detect_batch = _detection(
    operation_id="detect_batch",
    summary="Check up to 1,000 texts",
    description="Results keep the items' order. One bad item refuses the whole batch.",
    request=shapes.BatchRequestSerializer,
    responses=shapes.BatchVerdictsSerializer,
    examples=examples({"items": [_REQUEST]}, {"results": [_VERDICT]}),
)
moderations = _detection(
    operation_id="moderations",
    summary="Check texts in OpenAI's moderation format",
    description="A `model` that is the name of one of the key's policies chooses that policy.",
    request={
        "application/json": _object(input=_MODERATION_INPUT, model=_STRING_OR_NULL)
        | {"required": ["input"]}
    },
    responses={
        200: _object(id=_STRING, model=_STRING, results=_array(_MODERATION)),
        **{
            int(status): OpenApiResponse(_OPENAI_ERROR, _ERRORS[status])
            for status in ("400", "401", "413", "415", "422", "429", "503")
        },
    },
    examples=[OpenApiExample("Request", {"input": ["你个笨蛋", "hello"]}, request_only=True)],
)
review = extend_schema(
    operation_id="reviews_retrieve",
    summary="Read the decision on a text",
    tags=["reviews"],
    parameters=[OpenApiParameter("id", int, OpenApiParameter.PATH)],
    responses=shapes.ReviewSerializer,
    examples=[OpenApiExample("Approved", _REVIEW, response_only=True)],
)
review_list = extend_schema(
    operation_id="reviews_list",
    summary="Poll for decisions",
    tags=["reviews"],
    parameters=[shapes.ReviewQuerySerializer],
    responses=shapes.ReviewPageSerializer,
    examples=[OpenApiExample("One decision", {"next": None, "results": [_REVIEW]})],
)
review_erase = extend_schema(
    operation_id="reviews_erase",
    summary="Erase one user's stored texts",
    tags=["reviews"],
    parameters=[shapes.ReviewErasureSerializer],
    responses={200: shapes.ErasedSerializer},
)


def drop_trailing_slashes(endpoints: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Describe each route once, without its optional trailing slash."""
    return [(path.rstrip("/"), *rest) for path, *rest in endpoints]


def add_errors(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Describe the errors that any route can give."""
    result["components"]["schemas"]["Error"] = _DRF_ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for path, operations in result["paths"].items():
        for operation in operations.values():
            parameters = {each["name"] for each in operation.get("parameters", ())}
            for status, description in _ERRORS.items():
                needs_key = status == "422" and HEADER not in parameters
                needs_body = status in ("413", "415") and "requestBody" not in operation
                always_found = status == "404" and "{" not in path and "requestBody" in operation
                if not (needs_key or needs_body or always_found or path.startswith("/v1/")):
                    operation["responses"].setdefault(
                        status, {"description": description, "content": content}
                    )
    return result


def add_key_header(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Offer x-api-key wherever a bearer key is taken."""
    header = {"type": "apiKey", "in": "header", "name": "x-api-key"}
    result["components"]["securitySchemes"]["keyHeader"] = header
    for operations in result["paths"].values():
        for operation in operations.values():
            if operation.get("security") == KEY:
                operation["security"] = [*KEY, {"keyHeader": []}]
    return result


def loosen_hidden_fields(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Mark as optional each field that can be hidden from a key."""
    for name, shape in result["components"]["schemas"].items():
        if "required" in shape and not name.endswith("Request"):
            shape["required"] = [each for each in shape["required"] if each not in HIDEABLE_NAMES]
    return result


def correct_field_types(result: Any, **context: Any) -> Any:
    """Correct what drf-spectacular makes of a model's integers and validators."""
    if isinstance(result, dict):
        # Generated clients would use 32 bits, which ids and revisions pass after a restore.
        for name, field in result.get("properties", {}).items():
            _widen(name, field)
        if "in" in result:
            _widen(result["name"], result.get("schema", {}))
        # A field that may be blank comes out as `oneOf` two schemas that both fit "".
        if {"type": "string", "maxLength": 0} in result.get("oneOf", ()):
            result["anyOf"] = result.pop("oneOf")
        # It overlooks `inverse_match`, and would demand the very characters that we refuse.
        if "\0" in result.get("pattern", ""):
            del result["pattern"]
    if isinstance(result, dict | list):
        for child in result.values() if isinstance(result, dict) else result:
            correct_field_types(child)
    return result


def _widen(name: str, field: dict[str, Any]) -> None:
    if field.get("type") == "integer" and name.rpartition("_")[2] in _GROWING_NUMBERS:
        field["format"] = "int64"
