"""What each API key may do, as a process holds it: immutable, and read with no query."""

import hashlib
import math
import time
from dataclasses import dataclass, replace
from datetime import datetime

from rest_framework.exceptions import PermissionDenied, ValidationError

from detection.checking.hiding import hidden_closure
from detection.limits import BUCKETS, Limit
from detection.live.caching import Cached
from detection.live.policies import PolicyRules, cached_policies
from detection.models import Client


@dataclass(frozen=True, slots=True)
class Grant:
    """One key of one client. It is `request.user` and `request.auth` in the API's views."""

    id: int
    name: str
    can_manage: bool
    expires_at: float
    default_policy: str
    allowed_policies: frozenset[str]
    hidden_fields: frozenset[str]
    limit: Limit | None
    user_limit: Limit | None
    ip_limit: Limit | None

    is_authenticated = True

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return time.time() >= self.expires_at

    def policy(self, name: str | None = None) -> PolicyRules:
        """Return the policy that a request names, or the client's own. Raises a 400 or a 403."""
        if name is None:
            name = self.default_policy
        policies = cached_policies.get()
        if name in self.allowed_policies and name not in policies:
            # A new client can be known here before its new policy is.
            policies = cached_policies.reload()
        if name in self.allowed_policies and name in policies:
            return policies[name]
        advice = f"Use one of: {', '.join(sorted(self.allowed_policies))}."
        if name in policies:
            raise PermissionDenied(f'This key may not use the policy "{name}". {advice}')
        raise ValidationError({"policy": [f"There is no such policy. {advice}"]})


def key_hash(key: str) -> str:
    # Keys are long and random, so a slow or salted hash would add nothing.
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def _limit(rate: str, algorithm: str, burst: int | None) -> Limit | None:
    # During an upgrade, an older server can choose a window and leave the burst set.
    return Limit.parse(rate, algorithm, burst if algorithm in BUCKETS else None) if rate else None


def _timestamp(moment: datetime | None) -> float:
    return moment.timestamp() if moment else math.inf


def _grant(client: Client) -> Grant:
    policies = [client.policy, *client.allowed_policies.all()]
    return Grant(
        id=client.pk,
        name=client.name,
        can_manage=client.can_manage,
        expires_at=_timestamp(client.expires_at),
        default_policy=client.policy.name,
        allowed_policies=frozenset(policy.name for policy in policies),
        hidden_fields=hidden_closure(client.hidden_fields),
        limit=_limit(client.rate, client.algorithm, client.burst),
        user_limit=_limit(client.user_rate, client.user_algorithm, client.user_burst),
        ip_limit=_limit(client.ip_rate, client.ip_algorithm, client.ip_burst),
    )


def _grants_load() -> dict[str, Grant]:
    grants = {}
    clients = Client.objects.filter(revoked_at=None).select_related("policy")
    for client in clients.prefetch_related("allowed_policies"):
        grant = grants[client.key_hash] = _grant(client)
        if client.previous_key_hash:
            until = min(grant.expires_at, _timestamp(client.previous_key_expires_at))
            grants[client.previous_key_hash] = replace(grant, expires_at=until)
    return grants


cached_grants = Cached(_grants_load)


def grant_cached(key: str) -> Grant | None:
    return cached_grants.get().get(key_hash(key))


def grant_stored(key: str) -> Grant | None:
    """Ask the database about a key, which may be newer than this process's last poll."""
    digest = key_hash(key)
    if Client.objects.filter(key_hash=digest, revoked_at=None).exists():
        return cached_grants.reload().get(digest)
    return None
