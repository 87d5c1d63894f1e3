"""API keys, and the right to manage the lexicon."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from detection.api.errors import database
from detection.api.lexicon_fields import hidden_field_asked_for
from detection.api.throttling import failed_key_charge
from detection.live.grants import Grant, grant_cached, grant_stored
from lexicon.outages import DATABASE_FAILURES

if TYPE_CHECKING:
    from rest_framework.views import APIView

CHALLENGE = 'Bearer realm="api"'


def sent_key(meta: Mapping[str, Any]) -> str:
    """Return the bearer token, or else x-api-key, which beside a token may be a proxy's own."""
    scheme, _, token = meta.get("HTTP_AUTHORIZATION", "").partition(" ")
    bearer = token.strip() if scheme.lower() == "bearer" else ""
    return str(bearer or meta.get("HTTP_X_API_KEY", "").strip())


def authenticate(meta: Mapping[str, Any]) -> Grant:
    """Return the key's grant. A bad key raises a 401, or a 429 after many from its address."""
    key = sent_key(meta)
    if not key:
        raise NotAuthenticated(
            "Send an API key in the header Authorization: Bearer KEY, or in x-api-key: KEY."
        )
    grant = grant_cached(key)
    if grant and not grant.has_expired:
        return grant
    failed_key_charge(meta)
    if grant is None:
        with suppress(*DATABASE_FAILURES), database.attempt():
            grant = grant_stored(key)
    if grant is None:
        raise AuthenticationFailed("This API key is unknown or revoked.")
    if grant.has_expired:
        raise AuthenticationFailed("This API key has expired.")
    return grant


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Grant, Grant]:
        grant = authenticate(request.META)
        return grant, grant

    def authenticate_header(self, request: Request) -> str:
        return CHALLENGE


class CanManage(BasePermission):
    message = "This needs a key that may manage the lexicon: wordguard create_key NAME --manage."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        grant = request.auth
        if not (isinstance(grant, Grant) and grant.can_manage):
            return False
        if field := hidden_field_asked_for(request, grant.hidden_fields):
            raise PermissionDenied(f'This would reveal "{field}", which is hidden from this key.')
        return True
