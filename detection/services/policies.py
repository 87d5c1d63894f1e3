"""The built-in policies, and recording edits to any."""

from typing import Any

from django.apps import apps as global_apps
from django.apps.registry import Apps
from django.db import connection
from django.db.models import Q

from detection.detectors import PRIVACY_DETECTORS
from detection.live.policies import cached_policies, policy_as_json
from detection.models import Action, DecisionClock, Policy
from detection.services.change_log import Recorder
from lexicon.models import Change, ChangeAction, Snapshot, WordList

BUILT_IN_POLICIES: dict[str, dict[str, Any]] = {
    Policy.DEFAULT: {},
    Policy.NICKNAME: {"inside_words": True},
    # Nobody waits for a moderator in a chat, where links, addresses and code are everyday text.
    Policy.LLM: {
        "medium_action": Action.MASK,
        "reviews_high_scores": False,
        "detectors": [],
        "privacy_detectors": list(PRIVACY_DETECTORS),
    },
}


def policies_install(apps: Apps = global_apps, **kwargs: Any) -> None:
    """Make what every database starts with. An operator's policy with a built-in name is kept.

    Nothing is recorded, because processes load the policies when they start.
    """
    if Policy._meta.db_table not in connection.introspection.table_names():
        return
    # After a migration to an earlier state, the table lacks some of the columns of today's model.
    model = apps.get_model(Policy._meta.label)
    columns = {field.name for field in model._meta.fields}
    mark = {"built_in": True} if "built_in" in columns else {}
    for name, fields in BUILT_IN_POLICIES.items():
        if fields.keys() <= columns:
            model.objects.get_or_create(name=name, defaults=fields | mark)
    DecisionClock.objects.get_or_create(pk=1)
    cached_policies.forget()


def usual_policies(default: str) -> list[str]:
    """Return the policies that a new key may name unless its maker chooses: the built-in ones.

    A key for one of the operator's own policies gets none. Nor does a key for `llm`, because the
    users of a gateway can name its key's policies.
    """
    if default not in (Policy.DEFAULT, Policy.NICKNAME):
        return []
    return list(Policy.objects.filter(built_in=True).values_list("name", flat=True))


def policy_snapshot(policy_id: int | None) -> Snapshot | None:
    policy = Policy.objects.filter(pk=policy_id).first() if policy_id else None
    if policy is None:
        return None
    snapshot = policy_as_json(policy) | {"description": policy.description}
    if policy.all_lists:
        # The history records the choice, not the lists that it comes to today.
        snapshot["list_ids"] = None
    return snapshot | {"excluded_lists": sorted(each.name for each in policy.excluded_lists.all())}


_recorder = Recorder("policy", policy_snapshot)
policy_record, policy_delete = _recorder.record, _recorder.delete


def policies_remove_list(word_list: WordList, author: str, **kwargs: Any) -> None:
    """Take a list that is being deleted out of each policy, and record that in the same batch."""
    for policy in Policy.objects.filter(
        Q(lists=word_list) | Q(excluded_lists=word_list)
    ).distinct():
        before = policy_snapshot(policy.pk)
        policy.lists.remove(word_list)
        policy.excluded_lists.remove(word_list)
        policy_record(policy, before=before, author=author)


def policies_restore_list(word_list: WordList, author: str, **kwargs: Any) -> None:
    """Put a restored list back in the policies that used or excluded it at its last deletion."""
    deletions = Change.objects.filter(
        subject="list", subject_id=word_list.pk, action=ChangeAction.DELETE
    )
    deletion = deletions.order_by("revision").last()
    if deletion is None:
        return
    for policy in Policy.objects.all():
        earlier, before = _snapshot_before(deletion, policy), policy_snapshot(policy.pk)
        if policy.all_lists and deletion.label in earlier.get("excluded_lists", ()):
            policy.excluded_lists.add(word_list)
        elif not policy.all_lists and word_list.pk in (earlier.get("list_ids") or ()):
            policy.lists.add(word_list)
        policy_record(policy, before=before, author=author)


def _snapshot_before(deletion: Change, policy: Policy) -> Snapshot:
    """Return what the history says of a policy's lists just before a list was deleted."""
    earlier = Change.objects.filter(subject="policy", subject_id=policy.pk, pk__lt=deletion.pk)
    last = earlier.order_by("revision").last()
    if last is None:
        return {}
    if last.batch_id == deletion.batch_id:
        return last.before or {}
    # Release 1.0.0 recorded no change to the policy with the deletion: its last edit has the list.
    # It also leaves exclusions in place, so those need no restoring.
    return {"list_ids": (last.after or {}).get("list_ids")}
