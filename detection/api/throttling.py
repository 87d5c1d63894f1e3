"""Which rate limits a request is charged to."""

import ipaddress
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from django.conf import settings
from rest_framework.exceptions import Throttled
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from detection.api.items import Item, parse_address
from detection.detectors import DuplicatePosts
from detection.limits import Charge, Limit, Limiter
from detection.live.grants import Grant

if TYPE_CHECKING:
    from rest_framework.views import APIView

_WHOSE = {"client": "this key", "user": "this user", "ip": "this address"}


class BatchExceedsLimit(Throttled):
    # OpenAI's clients would otherwise sit out Retry-After, twice, to be refused again.
    headers = {"X-Should-Retry": "false"}


@cache
def limiter() -> Limiter:
    return Limiter(settings.WORDGUARD_REDIS_URL or None)


@cache
def duplicate_posts() -> DuplicatePosts:
    # With a limiter of its own, so that a flood of posts cannot push rate limits out of memory.
    return DuplicatePosts(Limiter(settings.WORDGUARD_REDIS_URL or None))


def items_charge(grant: Grant, items: Sequence[Item]) -> None:
    """Charge each text to its client, user and address: all of them, or none and raise a 429."""
    charges = []
    if grant.limit:
        charges.append(Charge(f"client:{grant.id}", grant.limit, len(items) or 1))
    if grant.user_limit:
        for user, cost in Counter(item.user for item in items if item.user).items():
            charges.append(Charge(f"user:{grant.id}:{user}", grant.user_limit, cost))
    if grant.ip_limit:
        for network, cost in Counter(_network(item.ip) for item in items if item.ip).items():
            charges.append(Charge(f"ip:{grant.id}:{network}", grant.ip_limit, cost))
    if not charges:
        return
    decision = limiter().hit_all(charges)
    if not decision.allowed:
        refused = next(charge for charge in charges if charge.key == decision.key)
        raise _over_limit(refused, decision.retry_after)


def _over_limit(charge: Charge, wait: float) -> Throttled:
    scope = charge.key.partition(":")[0]
    limit = charge.limit
    detail = f"The limit for {_WHOSE[scope]} is {limit.count} in {limit.period:g} seconds"
    detail += f", with a burst of {limit.burst}." if limit.burst else "."
    if math.isinf(wait):
        detail += f" A batch that costs {charge.cost} can never fit: split it."
        error: Throttled = BatchExceedsLimit(max(1, limit.period))
    else:
        error = Throttled(max(1, wait))
    error.detail = {"detail": detail, "limit": scope}  # type: ignore[dict-item]
    return error


class ClientThrottle(BaseThrottle):
    """Charges the client one for a request that checks no text."""

    def allow_request(self, request: Request, view: "APIView") -> bool:
        if isinstance(request.auth, Grant):
            items_charge(request.auth, ())
        return True


def failed_key_charge(meta: Mapping[str, Any]) -> None:
    """Count a key that this process does not accept against its sender's address."""
    if not settings.WORDGUARD_FAILED_KEY_RATE:
        return
    limit = Limit.parse(settings.WORDGUARD_FAILED_KEY_RATE)
    decision = limiter().hit(f"failed-key:{_network(caller_address(meta))}", limit)
    if not decision.allowed:
        raise Throttled(max(1, decision.retry_after), "Too many wrong keys from this address.")


def caller_address(meta: Mapping[str, Any]) -> str:
    """Return the nearest address that is not our proxy. Anything before it may be forged."""
    proxies = _networks(tuple(settings.WORDGUARD_TRUSTED_PROXIES))
    hops = meta.get("HTTP_X_FORWARDED_FOR", "").split(",")
    address = parse_address(meta.get("REMOTE_ADDR", ""))
    while address and hops and any(address in proxy for proxy in proxies):
        earlier = parse_address(_without_port(hops.pop().strip()))
        if earlier is None:
            break
        address = earlier
    return str(address or "")


def _without_port(hop: str) -> str:
    if hop.startswith("["):
        return hop[1:].partition("]")[0]
    return hop.partition(":")[0] if hop.count(":") == 1 else hop


def _network(address: str) -> str:
    """Return an IPv4 address as it is, and for IPv6 its /64, which one subscriber controls."""
    return str(ipaddress.ip_network((address, 64), strict=False)) if ":" in address else address


@cache
def _networks(proxies: tuple[str, ...]) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    return [ipaddress.ip_network(proxy.strip(), strict=False) for proxy in proxies]
