"""Writing policies. Each write is a change in the log, which is how processes learn of it."""

from typing import Any

from django.db import connection

from detection.checking.rules import cached_policies, policy_as_json
from detection.models import DecisionClock, Policy
from lexicon.models import Snapshot
from lexicon.services import change_record, journal

BUILT_IN_POLICIES: dict[str, dict[str, Any]] = {
    Policy.DEFAULT: {},
    Policy.NICKNAME: {"inside_words": True},
}


def policies_install(**kwargs: Any) -> None:
    """Make what every database starts with. No process follows it yet, so nothing is recorded."""
    if Policy._meta.db_table not in connection.introspection.table_names():
        return
    for name, fields in BUILT_IN_POLICIES.items():
        Policy.objects.get_or_create(name=name, defaults=fields)
    DecisionClock.objects.get_or_create(pk=1)
    cached_policies.forget()


def policy_snapshot(policy_id: int | None) -> Snapshot | None:
    policy = Policy.objects.filter(pk=policy_id).first() if policy_id else None
    return policy_as_json(policy) | {"description": policy.description} if policy else None


def policy_record(policy: Policy, *, before: Snapshot | None, author: str) -> None:
    """Record a policy as it now stands, in the transaction that saved it and its rules."""
    after = policy_snapshot(policy.pk)
    if after != before:
        change_record(
            subject="policy",
            subject_id=policy.pk,
            label=policy.name,
            before=before,
            after=after,
            author=author,
        )


def policy_delete(policy: Policy, *, author: str) -> None:
    with journal(author):
        before = policy_snapshot(policy.pk)
        Policy.objects.filter(pk=policy.pk).delete()
        policy_record(policy, before=before, author=author)
