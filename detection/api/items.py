"""Validating detect requests. A serializer would cost many times the scan itself."""

import ipaddress
from dataclasses import dataclass
from typing import Any

from rest_framework.exceptions import ValidationError

from detection.api.errors import TooLarge
from detection.checking import PolicyRules
from detection.engine.markup import FORMATS
from detection.engine.selection import SELECTIONS
from detection.live.grants import Grant
from detection.models.review import MAX_LABEL_LENGTH

MAX_TEXT_LENGTH = 2_000_000
MAX_BATCH_ITEMS = 1000
OFFSETS = ("codepoints", "utf16")

_REQUIRED = "This field is required."
_HOLDS_NUL = "Null characters are not allowed."


@dataclass(slots=True)
class Item:
    text: str
    rules: PolicyRules
    id: str | int | None = None
    user: str = ""
    ip: str | None = None
    highlight: bool = False
    select: str = "all"
    utf16: bool = False
    format: str | None = None
    partial: bool = False  # the text may go on


def item_parse(data: Any, grant: Grant, default_rules: PolicyRules) -> Item:
    if type(data) is not dict:
        raise ValidationError({"non_field_errors": ['Expected an object such as {"text": "…"}.']})
    item = Item(text_parse(data.get("text"), "text"), default_rules)
    if len(data) > 1:
        _options_parse(item, data, grant)
    return item


def text_parse(text: Any, field: str) -> str:
    if type(text) is not str:
        raise ValidationError({field: [_REQUIRED if text is None else "Must be a string."]})
    if len(text) > MAX_TEXT_LENGTH:
        message = f"A text holds at most {MAX_TEXT_LENGTH:,} characters; this has {len(text):,}."
        raise TooLarge({field: [message]})
    if "\0" in text:
        raise ValidationError({field: [_HOLDS_NUL]})
    return text


def batch_parse(data: Any, grant: Grant) -> list[Item]:
    entries = data.get("items") if type(data) is dict else None
    if type(entries) is not list:
        raise ValidationError({"items": [_REQUIRED if entries is None else "Must be a list."]})
    batch_size_check(len(entries), "items")
    default_rules = grant.policy()
    items, errors = [], {}
    for index, entry in enumerate(entries):
        try:
            items.append(item_parse(entry, grant, default_rules))
        except ValidationError as error:
            errors[str(index)] = error.detail
        except TooLarge as error:
            raise TooLarge({"items": {str(index): error.detail}}) from None
    if errors:
        raise ValidationError({"items": errors})
    return items


def batch_size_check(size: int, field: str) -> None:
    if size > MAX_BATCH_ITEMS:
        message = f"A batch holds at most {MAX_BATCH_ITEMS:,} items; this has {size:,}."
        raise TooLarge({field: [message]})


def parse_address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """Read an IP address, without its zone and as IPv4 if it is one. Returns None if invalid."""
    try:
        address = ipaddress.ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _options_parse(item: Item, data: dict[str, Any], grant: Grant) -> None:
    """Null stands for a field left out, since many JSON writers send it so."""
    errors = {}
    for field, value in data.items():
        if value is None or field == "text":
            continue
        try:
            _option_set(item, field, value, grant)
        except ValueError as error:
            errors[field] = [str(error)]
    if errors:
        raise ValidationError(errors)
    if item.format:
        item.rules = item.rules.for_format(item.format)


def _option_set(item: Item, field: str, value: Any, grant: Grant) -> None:
    if field == "id":
        item.id = value if type(value) is int else _label(value, "a string or an integer")
    elif field == "user":
        item.user = _label(value, "a string")
    elif field == "ip":
        item.ip = _address(value)
    elif field == "policy":
        item.rules = grant.policy(_label(value, "a string"))
    elif field == "highlight":
        item.highlight = _flag(value)
    elif field == "partial":
        item.partial = _flag(value)
    elif field == "select":
        item.select = _choice(value, SELECTIONS)
    elif field == "format":
        item.format = _choice(value, FORMATS)
    elif field == "offsets":
        item.utf16 = _choice(value, OFFSETS) == "utf16"


def _flag(value: Any) -> bool:
    if type(value) is not bool:
        raise ValueError("Must be true or false.")
    return value


def _label(value: Any, expected: str) -> str:
    if type(value) is not str:
        raise ValueError(f"Must be {expected}.")
    if len(value) > MAX_LABEL_LENGTH:
        raise ValueError(f"Must have at most {MAX_LABEL_LENGTH} characters.")
    if "\0" in value:
        raise ValueError(_HOLDS_NUL)
    return value


def _address(value: Any) -> str:
    address = parse_address(value) if type(value) is str else None
    if address is None:
        raise ValueError("Must be an IPv4 or IPv6 address.")
    return str(address)


def _choice(value: Any, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise ValueError(f"Must be one of: {', '.join(choices)}.")
    return str(value)
