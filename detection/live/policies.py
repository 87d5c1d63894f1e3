"""Policies as a process holds them: immutable, and read with no query."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from detection.detectors import Detectors
from detection.live.caching import Cached
from detection.models import Action, Policy
from lexicon.models import WordList

SEVERITY = {action: level for level, action in enumerate(Action.values)}


class UnknownPolicy(LookupError):
    pass


@dataclass(frozen=True, slots=True)
class PolicyRules:
    name: str
    list_ids: frozenset[int] | None  # None stands for every enabled list
    inside_words: bool
    detectors: Detectors | None
    allowed_domains: list[str]
    rank_actions: Mapping[str, str]
    category_actions: Mapping[str, Mapping[str, str]]  # by slug, then by rank or "" for any
    sound_ceiling: str
    mask_character: str
    mask_replacement: str | None
    highlight_before: str
    highlight_after: str
    logged_actions: frozenset[str]
    chinese_as_words: bool = False
    text_format: str = "text"
    sample_percent: float = 0
    reviews_high_scores: bool = True
    skips_low_scores: bool = False
    # For the first two, None stands for the active version's own.
    review_score: float | None = None
    skip_score: float | None = None
    block_score: float | None = None
    refusal: str = ""

    def for_format(self, text_format: str | None) -> Self:
        """Return these rules for texts of a format. None or "" stands for the policy's own."""
        if not text_format or text_format == self.text_format:
            return self
        return replace(self, text_format=text_format)

    def uses_list(self, list_id: int) -> bool:
        return self.list_ids is None or list_id in self.list_ids

    def action_for(self, category: str, rank: str, via: str) -> str:
        action = self.rank_actions[rank]
        if exceptions := self.category_actions.get(category):
            action = exceptions.get(rank) or exceptions.get("") or action
        if via == "sound" and SEVERITY[action] > SEVERITY[self.sound_ceiling]:
            return self.sound_ceiling
        return action

    def as_json(self) -> dict[str, Any]:
        """A form to store, so that a long job is not swayed by later edits of the policy."""
        # A field at its default is left out: a worker of an earlier release may not know it.
        stored = {
            field.name: value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        }
        # Jobs add nothing to the sample of traffic, and answer no chat.
        stored.pop("sample_percent", None)
        stored.pop("refusal", None)
        return stored | {
            "list_ids": None if self.list_ids is None else sorted(self.list_ids),
            "detectors": sorted(self.detectors.names) if self.detectors else [],
            "logged_actions": sorted(self.logged_actions),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        list_ids, names = stored["list_ids"], stored["detectors"]
        rebuilt = {
            "list_ids": None if list_ids is None else frozenset(list_ids),
            "detectors": Detectors(names, stored["allowed_domains"]) if names else None,
            "logged_actions": frozenset(stored["logged_actions"]),
        }
        return cls(**{**stored, **rebuilt})


def policy_as_json(policy: Policy) -> dict[str, Any]:
    category_actions: dict[str, dict[str, str]] = {}
    for rule in policy.rules.all():
        category_actions.setdefault(rule.category.slug, {})[rule.rank] = rule.action
    return {
        "name": policy.name,
        "list_ids": _list_ids(policy),
        "inside_words": policy.inside_words,
        "chinese_as_words": policy.chinese_as_words,
        "text_format": policy.text_format,
        "detectors": [*policy.detectors, *(policy.privacy_detectors or ())],
        "allowed_domains": policy.allowed_domains,
        "rank_actions": {
            "low": policy.low_action,
            "medium": policy.medium_action,
            "high": policy.high_action,
        },
        "category_actions": category_actions,
        "sound_ceiling": policy.sound_ceiling,
        "refusal": policy.refusal,
        "mask_character": policy.mask_character,
        "mask_replacement": policy.mask_replacement or None,
        "highlight_before": policy.highlight_before,
        "highlight_after": policy.highlight_after,
        # A text cannot be reviewed unless it is stored.
        "logged_actions": sorted({*policy.logged_actions, Action.REVIEW.value}),
        "sample_percent": policy.sample_percent,
        **{name: getattr(policy, name) for name in Policy.SCORE_FIELDS},
    }


def _list_ids(policy: Policy) -> list[int] | None:
    """Return the ids of the lists that a policy uses today, enabled or not, or None for all.

    Every change to a list reloads the policies, so one with exceptions gains each new list.
    """
    if not policy.all_lists:
        return sorted(each.pk for each in policy.lists.all())
    if excluded := [each.pk for each in policy.excluded_lists.all()]:
        return sorted(WordList.objects.exclude(pk__in=excluded).values_list("pk", flat=True))
    return None


def _policies_load() -> dict[str, PolicyRules]:
    return {
        policy.name: PolicyRules.from_json(policy_as_json(policy))
        for policy in Policy.objects.prefetch_related("lists", "excluded_lists", "rules__category")
    }


cached_policies = Cached(_policies_load)


def policy_rules(name: str = Policy.DEFAULT) -> PolicyRules:
    policies = cached_policies.get()
    if name not in policies:
        raise UnknownPolicy(f'Policy "{name}" does not exist. Use one of: {", ".join(policies)}.')
    return policies[name]
