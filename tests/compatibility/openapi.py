"""Changes to an OpenAPI document that break a caller.

A request may come to accept more. An answer may gain fields and enum values, but not types.
"""

import math

_LOWER_BOUNDS = ("minimum", "minLength", "minItems")
_UPPER_BOUNDS = ("maximum", "maxLength", "maxItems")


def breaking_changes(old, new):
    old, new = _operations(old), _operations(new)
    for name, was in old.items():
        faults = _operation_faults(was, new[name]) if name in new else ["is gone"]
        yield from (f"{name} {fault}" for fault in faults)


def _operations(document):
    return {
        f"{method.upper()} {path}": _inlined(operation, document)
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def _inlined(node, document):
    if isinstance(node, list):
        return [_inlined(each, document) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _root, _components, kind, name = node["$ref"].split("/")
        return _inlined(document["components"][kind][name], document)
    node = {key: _inlined(value, document) for key, value in node.items()}
    for part in node.pop("allOf", ()):
        node = part | node
    return node


def _operation_faults(old, new):
    # Generated clients name their methods after it.
    if old["operationId"] != new["operationId"]:
        yield "has another operationId"
    if any(way not in new.get("security", [{}]) for way in old.get("security", [{}])):
        yield "needs other credentials"
    yield from _faults(_parameters(old), _parameters(new), "parameters", sent=True)
    was, now = old.get("requestBody", {}), new.get("requestBody", {})
    if now.get("required") and not was.get("required"):
        yield "needs a body"
    yield from _content_faults(was, now, "body", sent=True)
    for status, answer in old["responses"].items():
        if status in new["responses"]:
            yield from _content_faults(answer, new["responses"][status], status, sent=False)
        elif status < "400":
            yield f"no longer answers {status}"


def _parameters(operation):
    named = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _content_faults(old, new, where, sent):
    for media_type, content in old.get("content", {}).items():
        if now := new.get("content", {}).get(media_type):
            yield from _faults(content["schema"], now["schema"], where, sent)
        else:
            yield f"{where} is no longer {media_type}"


def _faults(old, new, where, sent):
    """`sent` is true for what the caller sends, and false for what it reads."""
    olds, news = _alternatives(old), _alternatives(new)
    # All that could be sent must still be accepted; all that can be read must have been possible.
    for each in olds if sent else news:
        pairs = [(each, now) for now in news] if sent else [(was, each) for was in olds]
        yield from min((list(_shape_faults(*pair, where, sent)) for pair in pairs), key=len)


def _alternatives(schema):
    parts = schema.get("oneOf") or schema.get("anyOf")
    found = [each for part in parts for each in _alternatives(part)] if parts else [schema]
    return [*found, {"type": "null"}] if schema.get("nullable") else found


def _shape_faults(old, new, where, sent):
    narrow, wide = (old, new) if sent else (new, old)
    types = (narrow.get("type"), wide.get("type"))
    if types[1] not in (None, types[0]) and types != ("integer", "number"):
        yield f"{where} was {old.get('type')} and is {new.get('type')}"
        return
    # No integer of the API has ever been wider than int64.
    if wide.get("format") not in (None, "int64", narrow.get("format")):
        yield f"{where} has another format"
    for name in sorted(set(wide.get("required", ())) - set(narrow.get("required", ()))):
        yield f"{where}.{name} is {'now required' if sent else 'no longer certain'}"
    for name, was in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _faults(was, new["properties"][name], f"{where}.{name}", sent)
        else:
            yield f"{where}.{name} is gone"
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            yield from _faults(old[key], new[key], f"{where}[]", sent)
    if sent:
        yield from (f"{where} has a stricter {key}" for key in _stricter(old, new))
        if "default" in old and old["default"] != new.get("default"):
            yield f"{where} has another default"


def _stricter(old, new):
    yield from (key for key in _LOWER_BOUNDS if new.get(key, -math.inf) > old.get(key, -math.inf))
    yield from (key for key in _UPPER_BOUNDS if new.get(key, math.inf) < old.get(key, math.inf))
    if "enum" in new and not ("enum" in old and set(old["enum"]) <= set(new["enum"])):
        yield "enum"
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "pattern"
