"""POST /beta/litellm_basic_guardrail_api: LiteLLM's generic guardrail."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.http import HttpResponse
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from detection import live
from detection.api.detect import DirectAPIView
from detection.api.direct import direct_view
from detection.api.gateways import chats, schema, storing
from detection.api.throttling import items_charge
from detection.checking import PolicyRules, Verdict, prefix_check, text_check
from detection.live.grants import Grant
from detection.services.reviews import Submission


class Call(NamedTuple):
    """One call to a model. LiteLLM posts its request once, and its response many times."""

    grant: Grant
    rules: PolicyRules
    id: str
    user: str

    def submission(self, verdict: Verdict) -> Submission:
        return Submission(verdict, self.grant.id, self.id or None, self.user)


@direct_view("litellm")
def litellm(grant: Grant, data: Any, idempotency_key: str) -> dict[str, Any]:
    data = chats.object_parse(data, "non_field_errors")
    if data.get("input_type") not in schema.LITELLM_INPUT_TYPES:
        raise ValidationError({"input_type": ["Must be one of: request, response."]})
    texts = chats.chat_texts_parse(_list_parse(data, "texts"), "texts")
    about = chats.object_parse(data.get("request_data"), "request_data")
    options = "additional_provider_specific_params"
    call = Call(
        grant,
        chats.chat_rules(grant, chats.object_parse(data.get(options), options).get("policy")),
        chats.label_of(data.get("litellm_call_id")),
        chats.label_of(about.get("user_api_key_end_user_id")),
    )
    if data["input_type"] == "response":
        return _check_response(call, texts)
    newest = _newest_turn(data.get("texts") or [], _list_parse(data, "structured_messages"))
    return _check_request(call, texts, newest)


def _list_parse(data: dict[str, Any], field: str) -> list[Any]:
    value = data.get(field)
    if value is not None and not isinstance(value, list):
        raise ValidationError({field: ["Must be a list."]})
    return value or []


def _check_request(call: Call, texts: list[str], newest: list[int]) -> dict[str, Any]:
    """Judge the newest turn. The earlier ones come again with every turn, and are only masked."""
    turn = [texts[index] for index in newest]
    verdicts = chats.turn_check(call.grant, call.rules, turn, call.id, call.user)
    if verdict := chats.to_store(verdicts, call.rules):
        (storing.call_store if call.id else storing.text_store)(call.submission(verdict))
    if refused := next((each for each in verdicts if chats.is_refused(each, call.grant)), None):
        return _blocked(refused)
    judged, lexicon = dict(zip(newest, verdicts, strict=True)), live.current()
    shown = [
        _shown(judged.get(index) or text_check(text, call.rules, lexicon), call.grant)
        for index, text in enumerate(texts)
    ]
    if shown == texts:
        return {"action": "NONE"}
    return {"action": "GUARDRAIL_INTERVENED", "texts": shown}


def _check_response(call: Call, texts: list[str]) -> dict[str, Any]:
    """Judge the answers so far. Nothing marks the last post, so each of them may go on."""
    grant, lexicon = call.grant, live.current()
    items_charge(grant, ())
    verdicts = [prefix_check(text, call.rules, lexicon) for text in texts]
    decided = [verdict for verdict in verdicts if _is_decided(verdict)]
    if verdict := chats.to_store(decided, call.rules):
        store = storing.call_store if call.id else storing.answer_store
        if store(call.submission(verdict)):
            chats.answer_count(verdict, grant)
    if refused := next((each for each in decided if chats.is_refused(each, grant)), None):
        return _blocked(refused)
    shown = [_shown(verdict, grant) for verdict in verdicts]
    # LiteLLM releases what is held back when the answer ends.
    held = [
        len(text) - (0 if "masked_settled" in grant.hidden_fields else verdict.masked_settled or 0)
        for text, verdict in zip(shown, verdicts, strict=True)
    ]
    if shown == texts:
        return {"action": "NONE", "stream_holdback_chars": held}
    return {"action": "GUARDRAIL_INTERVENED", "texts": shown, "stream_holdback_chars": held}


def _is_decided(verdict: Verdict) -> bool:
    """Say whether an answer is clean, or has a hit that no later text can take away."""
    ends = [hit.end for hit in verdict.hits if hit.action != "pass"]
    return min(ends, default=0) <= (verdict.settled or 0)


def _shown(verdict: Verdict, grant: Grant) -> str:
    """Return the masked text. For a key that may not see masks, a sentence replaces all of it."""
    masked = verdict.masked
    if "masked" in grant.hidden_fields and masked != verdict.text:
        return chats.refusal_for(verdict)
    return masked


def _blocked(verdict: Verdict) -> dict[str, Any]:
    return {"action": "BLOCKED", "blocked_reason": chats.refusal_for(verdict)}


def _newest_turn(texts: list[str], messages: list[Any]) -> list[int]:
    """Return the positions of the texts that are new in this call. With no messages, all are."""
    if not messages:
        return list(range(len(texts)))
    wanted = Counter(_newest_texts(messages))
    positions = []
    for index in reversed(range(len(texts))):
        if wanted[texts[index]]:
            wanted[texts[index]] -= 1
            positions.append(index)
    if wanted and texts and not positions:
        # For another API than OpenAI's, the messages are a translation and may be worded otherwise.
        return [len(texts) - 1]
    return positions[::-1]


def _newest_texts(messages: list[Any]) -> Iterator[str]:
    """Yield the texts from the last user message on, or of the tools' results if they are later.

    A refused message gets no reply, so the user message before the last one can be an old turn.
    """
    for message in reversed(messages):
        if not isinstance(message, dict):
            raise ValidationError({"structured_messages": ["Each message must be an object."]})
        if message.get("role") == "assistant" and message.get("tool_calls"):
            return
        content = message.get("content")
        for part in content if isinstance(content, list) else [content]:
            text = part.get("text") if isinstance(part, dict) else part
            if isinstance(text, str):
                yield text
        if message.get("role") == "user":
            return


class LiteLLMView(DirectAPIView):
    @schema.litellm
    def post(self, request: Request) -> HttpResponse:
        return litellm(request._request)
