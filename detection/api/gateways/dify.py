"""POST /api/v1/dify: Dify's moderation extension."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpResponse
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from detection.api.detect import DirectAPIView
from detection.api.direct import direct_view
from detection.api.gateways import chats, schema, storing
from detection.api.throttling import items_charge
from detection.checking import Verdict, prefix_check, text_check
from detection.live.grants import Grant
from detection.services.reviews import Submission

# Dify's MODERATION_BUFFER_SIZE. It posts a shorter answer only when that is complete.
SHORTEST_UNFINISHED_ANSWER = 300
MAX_DEPTH = 20

_NOT_FLAGGED = {"flagged": False, "action": "direct_output"}
_OVERRIDDEN = {"flagged": True, "action": "overridden"}


@direct_view("dify")
def dify(grant: Grant, data: Any, idempotency_key: str) -> dict[str, Any]:
    data = chats.object_parse(data, "non_field_errors")
    point = data.get("point")
    if point not in schema.DIFY_POINTS:
        raise ValidationError({"point": [f"Must be one of: {', '.join(schema.DIFY_POINTS)}."]})
    if point == "ping":
        items_charge(grant, ())
        return {"result": "pong"}
    moderate = _moderate_input if point == "app.moderation.input" else _moderate_output
    params = chats.object_parse(data.get("params"), "params")
    return moderate(grant, params, chats.label_of(params.get("app_id")))


def _moderate_input(grant: Grant, params: dict[str, Any], app_id: str) -> dict[str, Any]:
    inputs = chats.object_parse(params.get("inputs"), "params.inputs")
    query = params.get("query")
    texts = chats.chat_texts_parse(["" if query is None else query], "params.query")
    texts += chats.chat_texts_parse(list(_strings_in(inputs)), "params.inputs")
    distinct = list(dict.fromkeys(filter(None, texts)))
    rules = chats.chat_rules(grant)
    verdicts = chats.turn_check(grant, rules, distinct, app_id)
    if verdict := chats.to_store(verdicts, rules):
        storing.text_store(Submission(verdict, grant.id, app_id))
    if refused := next((each for each in verdicts if chats.is_refused(each, grant)), None):
        return _refusal(refused)
    if all(verdict.action == "pass" for verdict in verdicts):
        return _NOT_FLAGGED
    # Dify replaces all of `inputs` and `query` with what it gets back.
    masked = {verdict.text: verdict.masked for verdict in verdicts}
    in_order = (masked.get(text, text) for text in texts)
    return _OVERRIDDEN | {
        "query": next(in_order),
        "inputs": _with_strings(inputs, lambda: next(in_order)),
    }


def _moderate_output(grant: Grant, params: dict[str, Any], app_id: str) -> dict[str, Any]:
    (text,) = chats.chat_texts_parse([params.get("text")], "params.text")
    rules = chats.chat_rules(grant)
    items_charge(grant, ())
    verdict = text_check(text, rules)
    is_final = len(text) < SHORTEST_UNFINISHED_ANSWER or verdict.score_effect == "high"
    if verdict.action in ("review", "block") and not is_final:
        # A refusal cannot be taken back, and the last word may be half of an innocent one.
        verdict = prefix_check(text, rules)
    submission = Submission(verdict, grant.id, app_id)
    if chats.to_store([verdict], rules) and storing.answer_store(submission):
        chats.answer_count(verdict, grant)
    if chats.is_refused(verdict, grant):
        return _refusal(verdict)
    return _NOT_FLAGGED if verdict.action == "pass" else _OVERRIDDEN | {"text": verdict.masked}


def _refusal(verdict: Verdict) -> dict[str, Any]:
    sentence = chats.refusal_for(verdict)
    return {"flagged": True, "action": "direct_output", "preset_response": sentence}


def _children(value: Any) -> dict[Any, Any]:
    """Return the values inside a list or an object. A file's describe it, and are no text."""
    if isinstance(value, dict):
        return {} if "dify_model_identity" in value else value
    return dict(enumerate(value)) if isinstance(value, list) else {}


def _strings_in(value: Any, depth: int = 0) -> Iterator[str]:
    if depth > MAX_DEPTH:
        raise ValidationError({"params.inputs": [f"Values nest at most {MAX_DEPTH} deep."]})
    if isinstance(value, str):
        yield value
    for child in _children(value).values():
        yield from _strings_in(child, depth + 1)


def _with_strings(value: Any, next_string: Callable[[], str]) -> Any:
    """Return a value with its strings replaced, in the order of `_strings_in`."""
    if isinstance(value, str):
        return next_string()
    for name, child in _children(value).items():
        value[name] = _with_strings(child, next_string)
    return value


class DifyView(DirectAPIView):
    @schema.dify
    def post(self, request: Request) -> HttpResponse:
        return dify(request._request)
