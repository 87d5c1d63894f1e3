"""Answers the usual detect request on the event loop, with no thread and no Django request.

Those cost several times as much as checking a short text. Whatever might wait for the database or
Redis before its verdict, and every request that gets an error, is left to the ordinary view.
"""

import time
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import orjson
from django.conf import settings
from django.db import Error as DatabaseError
from rest_framework.exceptions import APIException

from detection import live
from detection.api import metrics
from detection.api.authentication import sent_key
from detection.api.bodies import parse_json
from detection.api.group_commit import GroupWriter
from detection.api.items import Item, item_parse
from detection.api.pipeline import JudgedPosts
from detection.api.throttling import items_charge
from detection.live.grants import Grant, cached_grants, key_hash
from detection.live.policies import cached_policies

# The costliest text of this size takes some milliseconds, for which other requests wait.
INLINE_BODY_BYTES = 4096
_PATHS = ("/api/v1/detect", "/api/v1/detect/")


def is_inline(meta: Mapping[str, Any], body: bytes) -> bool:
    return (
        meta["PATH_INFO"] in _PATHS
        and meta["REQUEST_METHOD"] == "POST"
        and len(body) <= INLINE_BODY_BYTES
        and "HTTP_IDEMPOTENCY_KEY" not in meta
    )


class InlineDetector:
    """Belongs to one event loop."""

    def __init__(self, spare_threads: Executor) -> None:
        self._writer = GroupWriter(spare_threads)

    async def answer(self, meta: Mapping[str, Any], body: bytes) -> bytes | None:
        """Return the JSON of a 200, or None to decline. Raises a 503 if a review is not stored.

        A request that is declined has changed nothing.
        """
        started, status = time.perf_counter(), 500
        try:
            grant, item = _accepted(meta, body)
        except Exception:  # The view meets the same error, and reports and counts it.
            return None
        try:
            answer = orjson.dumps(await self._check(grant, item))
            status = 200
        except APIException as error:
            status = error.status_code
            raise
        finally:
            metrics.request_observe("detect", status, time.perf_counter() - started)
        return answer

    async def _check(self, grant: Grant, item: Item) -> dict[str, Any]:
        posts = JudgedPosts(grant, [item], live.current())
        if posts.submissions:
            try:
                posts.note_stored([(0, await self._writer.store(posts.submissions[0]))])
            except DatabaseError as error:
                posts.note_unstored(error)
        posts.count()
        return posts.answers[0]


class _Declined(Exception):
    pass


def _accepted(meta: Mapping[str, Any], body: bytes) -> tuple[Grant, Item]:
    """Read and charge a request from memory alone, or raise."""
    grant = (cached_grants.peek() or {}).get(key_hash(sent_key(meta)))
    policies = cached_policies.peek() or {}
    if not (grant and live.is_ready() and grant.allowed_policies <= policies.keys()):
        raise _Declined
    item = item_parse(parse_json(body), grant, grant.policy())
    may_count_in_redis = grant.limit or item.user or item.ip
    if grant.has_expired or item.partial or (may_count_in_redis and settings.WORDGUARD_REDIS_URL):
        raise _Declined
    items_charge(grant, [item])
    return grant, item
