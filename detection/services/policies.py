"""The built-in policies, and recording edits to any."""

from typing import Any

from django.apps import apps as global_apps
from django.apps.registry import Apps
from django.db import connection

from detection.live.policies import cached_policies, policy_as_json
from detection.models import DecisionClock, Policy
from detection.services.change_log import Recorder
from lexicon.models import Change, ChangeAction, Snapshot, WordList

BUILT_IN_POLICIES: dict[str, dict[str, Any]] = {
    Policy.DEFAULT: {},
    Policy.NICKNAME: {"inside_words": True},
}


def policies_install(apps: Apps = global_apps, **kwargs: Any) -> None:
    """Make what every database starts with. No process follows it yet, so nothing is recorded."""
    if Policy._meta.db_table not in connection.introspection.table_names():
        return
    # After a migration to an earlier state, the table lacks some of the columns of today's model.
    policies = apps.get_model(Policy._meta.label).objects
    for name, fields in BUILT_IN_POLICIES.items():
        policies.get_or_create(name=name, defaults=fields)
    DecisionClock.objects.get_or_create(pk=1)
    cached_policies.forget()


def policy_snapshot(policy_id: int | None) -> Snapshot | None:
    policy = Policy.objects.filter(pk=policy_id).first() if policy_id else None
    return policy_as_json(policy) | {"description": policy.description} if policy else None


_recorder = Recorder("policy", policy_snapshot)
policy_record, policy_delete = _recorder.record, _recorder.delete


def policies_remove_list(word_list: WordList, author: str, **kwargs: Any) -> None:
    """Take a list that is being deleted out of each policy, and record that in the same batch."""
    for policy in Policy.objects.filter(lists=word_list):
        before = policy_snapshot(policy.pk)
        policy.lists.remove(word_list)
        policy_record(policy, before=before, author=author)


def policies_restore_list(word_list: WordList, author: str, **kwargs: Any) -> None:
    """Put a restored list back in the policies that used it when it was last deleted."""
    deletions = Change.objects.filter(
        subject="list", subject_id=word_list.pk, action=ChangeAction.DELETE
    )
    deletion = deletions.order_by("revision").last()
    for policy in Policy.objects.filter(all_lists=False):
        if deletion and word_list.pk in _list_ids_before(deletion, policy):
            before = policy_snapshot(policy.pk)
            policy.lists.add(word_list)
            policy_record(policy, before=before, author=author)


def _list_ids_before(deletion: Change, policy: Policy) -> list[int]:
    """Return the lists that the history says a policy used just before a list was deleted."""
    earlier = Change.objects.filter(subject="policy", subject_id=policy.pk, pk__lt=deletion.pk)
    last = earlier.order_by("revision").last()
    if last is None:
        return []
    # Release 1.0.0 recorded no change to the policy with the deletion: its last edit has the list.
    snapshot = last.before if last.batch_id == deletion.batch_id else last.after
    return (snapshot or {}).get("list_ids") or []
