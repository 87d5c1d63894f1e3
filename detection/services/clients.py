"""Writing API clients and their keys."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.forms.models import model_to_dict
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from detection.checking.hiding import HIDEABLE_FIELDS
from detection.live.grants import key_hash
from detection.models import Client, Policy
from detection.services.change_log import Recorder
from detection.services.policies import usual_policies
from lexicon.models import Snapshot
from lexicon.services import journal

KEY_MARK = "wg_"
KEY_RANDOM_LENGTH = 48
KEY_SHOWN_LENGTH = 9


def client_create(
    *,
    name: str,
    author: str,
    policy: str = Policy.DEFAULT,
    allowed_policies: Iterable[str] | None = None,
    **fields: Any,
) -> tuple[Client, str]:
    """Create a client, and return it with its only copy of the key. Raises ValidationError."""
    client = Client(name=name.strip(), policy=_policy_named(policy), **fields)
    key = key_assign(client)
    _validate(client)
    if allowed_policies is None:
        allowed_policies = usual_policies(policy)
    allowed = [_policy_named(each) for each in allowed_policies]
    with journal(author):
        client.save()
        client.allowed_policies.set(allowed)
        client_record(client, before=None, author=author)
    return client, key


def client_rotate(
    client: Client, *, author: str, overlap: timedelta = timedelta(), key: str | None = None
) -> str:
    """Give a client a new key. The present one works on for `overlap`; any older one stops."""
    with _editing(client, author):
        if client.revoked_at:
            raise ValidationError(_("A revoked client cannot get a new key."))
        client.previous_key_hash = client.key_hash if overlap else ""
        client.previous_key_expires_at = timezone.now() + overlap if overlap else None
        return key_assign(client, key)


def client_revoke(client: Client, *, author: str) -> None:
    """Stop a client's keys for good. Its stored texts and counts remain."""
    with _editing(client, author):
        client.revoked_at = client.revoked_at or timezone.now()


def key_generate() -> str:
    return KEY_MARK + get_random_string(KEY_RANDOM_LENGTH)


def key_assign(client: Client, key: str | None = None) -> str:
    key = key or key_generate()
    client.key_prefix, client.key_hash = key[:KEY_SHOWN_LENGTH], key_hash(key)
    return key


def client_snapshot(client_id: int | None) -> Snapshot | None:
    """Return a client's fields without its keys' hashes, since many can read the history."""
    client = Client.objects.filter(pk=client_id).first() if client_id else None
    if client is None:
        return None
    values = model_to_dict(client) | {
        "policy": client.policy.name,
        "allowed_policies": [policy.name for policy in client.allowed_policies.all()],
        "key_prefix": client.key_prefix,
        "revoked_at": client.revoked_at,
    }
    return {
        name: value.isoformat() if isinstance(value, datetime) else value
        for name, value in values.items()
    }


_recorder = Recorder("client", client_snapshot)
client_record, client_delete = _recorder.record, _recorder.delete


@contextmanager
def _editing(client: Client, author: str) -> Iterator[None]:
    with journal(author):
        # Under the writers' lock, so that saving cannot undo someone else's revocation.
        client.refresh_from_db()
        before = client_snapshot(client.pk)
        yield
        client.save()
        client_record(client, before=before, author=author)


def _policy_named(name: str) -> Policy:
    policies = {policy.name: policy for policy in Policy.objects.all()}
    if name not in policies:
        message = f'Policy "{name}" does not exist. Use one of: {", ".join(policies)}.'
        raise ValidationError({"policy": message})
    return policies[name]


def _validate(client: Client) -> None:
    if not client.name.isprintable():
        raise ValidationError({"name": "A name may hold only printable characters."})
    for name in client.hidden_fields:
        if name not in HIDEABLE_FIELDS:
            message = f'"{name}" cannot be hidden. Use any of: {", ".join(HIDEABLE_FIELDS)}.'
            raise ValidationError({"hidden_fields": message})
    client.full_clean()
