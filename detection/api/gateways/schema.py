"""The OpenAPI description of the gateways' routes."""

from typing import Any

from drf_spectacular.utils import extend_schema

from detection.api.gateways.chats import MAX_TEXTS
from detection.api.schema import KEY, examples

DIFY_POINTS = ("ping", "app.moderation.input", "app.moderation.output")
LITELLM_INPUT_TYPES = ("request", "response")

_STRING = {"type": "string"}
_ANY_OBJECT = {"type": "object", "additionalProperties": True}


def _object(*required: str, **properties: Any) -> dict[str, Any]:
    shape = {"type": "object", "properties": properties}
    return shape | {"required": list(required)} if required else shape


def _choice(*values: str) -> dict[str, Any]:
    return _STRING | {"enum": list(values)}


def _array(items: Any) -> dict[str, Any]:
    return {"type": "array", "items": items}


def _or_null(shape: dict[str, Any], **more: Any) -> dict[str, Any]:
    return shape | {"nullable": True} | more


dify = extend_schema(
    operation_id="dify",
    summary="Moderate a Dify app's input or output",
    description="The endpoint of an API extension in Dify. It uses the key's default policy.",
    tags=["gateways"],
    auth=KEY,
    request={
        "application/json": _object(
            "point",
            point=_choice(*DIFY_POINTS),
            params=_or_null(
                _object(
                    app_id=_STRING,
                    inputs=_or_null(_ANY_OBJECT),
                    query=_or_null(_STRING),
                    text=_STRING | {"description": "Required for `app.moderation.output`."},
                )
            ),
        )
    },
    responses={
        200: _object(
            result=_choice("pong") | {"description": "The whole answer to `ping`."},
            flagged={"type": "boolean"},
            action=_choice("direct_output", "overridden"),
            preset_response=_STRING,
            inputs=_ANY_OBJECT,
            query=_STRING,
            text=_STRING,
        )
    },
    examples=examples(
        {"point": "app.moderation.output", "params": {"app_id": "a-1", "text": "你个笨蛋"}},
        {"flagged": True, "action": "overridden", "text": "你个**"},
    ),
)
litellm = extend_schema(
    operation_id="litellm_guardrail",
    summary="Guard a request or a response of LiteLLM",
    description="The route that LiteLLM's `generic_guardrail_api` calls. Other fields are ignored.",
    tags=["gateways"],
    auth=KEY,
    request={
        "application/json": _object(
            "input_type",
            input_type=_choice(*LITELLM_INPUT_TYPES),
            texts=_or_null(_array(_STRING), maxItems=MAX_TEXTS),
            structured_messages=_or_null(_array(_ANY_OBJECT)),
            litellm_call_id=_or_null(_STRING),
            request_data=_or_null(_object(user_api_key_end_user_id=_or_null(_STRING))),
            additional_provider_specific_params=_or_null(
                _object(policy=_STRING | {"description": "Ignored unless the key may name it."})
            ),
        )
    },
    responses={
        200: _object(
            "action",
            action=_choice("NONE", "GUARDRAIL_INTERVENED", "BLOCKED"),
            blocked_reason=_STRING,
            texts=_array(_STRING),
            stream_holdback_chars=_array({"type": "integer"}),
        )
    },
    examples=examples(
        {"input_type": "request", "texts": ["你个笨蛋"]},
        {"action": "GUARDRAIL_INTERVENED", "texts": ["你个**"]},
    ),
)
