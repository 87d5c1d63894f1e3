"""Checking the texts of a chat, for any gateway."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rest_framework.exceptions import ValidationError

from detection.api import metrics
from detection.api.errors import TooLarge
from detection.api.items import Item, text_parse
from detection.api.pipeline import items_check
from detection.checking import PolicyRules, Verdict, text_check
from detection.live.grants import Grant
from detection.live.policies import SEVERITY
from detection.models.review import MAX_LABEL_LENGTH
from detection.services.counts import counts_add
from detection.services.reviews import Submission
from detection.services.samples import is_drawn, sample_add

MAX_TEXTS = 10_000
ENGLISH_REFUSAL = "Sorry, this content is not allowed."
CHINESE_REFUSAL = "抱歉，该内容不符合使用规范。"

_HAN = re.compile("[\u4e00-\u9fff]")


def object_parse(value: Any, field: str) -> dict[str, Any]:
    """Return a JSON object. Null stands for an empty one."""
    if value is not None and not isinstance(value, dict):
        raise ValidationError({field: ["Must be an object."]})
    return value or {}


def chat_texts_parse(texts: Sequence[Any], field: str) -> list[str]:
    """Return the texts to check, with an invisible character in place of each NUL.

    An error for a NUL in a tool's output would end the conversation, or let an answer go unchecked.
    """
    if len(texts) > MAX_TEXTS:
        message = f"A request holds at most {MAX_TEXTS:,} texts; this has {len(texts):,}."
        raise TooLarge({field: [message]})
    return [
        text_parse(text.replace("\0", "\u200b") if isinstance(text, str) else text, field)
        for text in texts
    ]


def label_of(value: Any) -> str:
    """Return a gateway's name for a user, a call or an app, cut to fit. Returns "" for none."""
    if type(value) not in (str, int):
        return ""
    return str(value).replace("\0", "")[:MAX_LABEL_LENGTH]


def chat_rules(grant: Grant, name: Any = None) -> PolicyRules:
    """Return the named policy if the key may use it, and else the key's own, for plain text."""
    is_allowed = isinstance(name, str) and name in grant.allowed_policies
    return grant.policy(name if is_allowed else None).for_format("text")


def turn_check(
    grant: Grant, rules: PolicyRules, texts: Sequence[str], request_id: str, user: str = ""
) -> list[Verdict]:
    """Charge, judge, count and sample a new turn's texts. Storing one is left to the caller."""
    unstored = replace(rules, logged_actions=frozenset(), sample_percent=0)
    verdicts, _ = items_check(grant, [Item(text, unstored, request_id, user) for text in texts])
    for text in texts if rules.sample_percent else ():
        # Judged again, because the sample leaves out what the real rules store.
        if is_drawn(verdict := text_check(text, rules)):
            sample_add(Submission(verdict, grant.id, request_id, user))
    return verdicts


def to_store(verdicts: Sequence[Verdict], rules: PolicyRules) -> Verdict | None:
    """Return the strictest of the verdicts that the policy stores."""
    logged = [each for each in verdicts if each.action in rules.logged_actions and each.text]
    return max(logged, key=lambda verdict: SEVERITY[verdict.action], default=None)


def is_refused(verdict: Verdict, grant: Grant) -> bool:
    """Say whether a chat must stop. It cannot wait for a review, nor use a mask that is hidden."""
    if verdict.action == "mask":
        return "masked" in grant.hidden_fields
    return verdict.action != "pass"


def refusal_for(verdict: Verdict) -> str:
    """Return the sentence for the end user, which tells nothing of the hits."""
    return verdict.rules.refusal or (
        CHINESE_REFUSAL if _HAN.search(verdict.text) else ENGLISH_REFUSAL
    )


def answer_count(verdict: Verdict, grant: Grant) -> None:
    """Count an answer when it is first stored. Nothing else tells a new answer from a repeat."""
    counts_add([verdict], grant)
    metrics.verdicts_observe([verdict])
