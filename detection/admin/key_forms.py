"""Making a form that issues an API key safe to send twice, as a reload or a double click does.

The key is computed from the form's data and the secret key, so a repeat arrives at the same key
although that is stored nowhere. The form's CSRF token supplies the randomness: Django masks it
anew for every page. The session remembers the forms that were sent, by their keys' hashes. It
outlives those forms, because logging in again invalidates their CSRF tokens.
"""

import time

from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from detection.live.grants import key_hash
from detection.models import Client
from detection.services.clients import KEY_MARK, KEY_RANDOM_LENGTH, key_generate

# After this, someone at an unattended browser cannot read the key by going back to its page.
SHOWN_SECONDS = 120


class KeySubmission:
    """One POST of a form that issues a key. Use it inside a `journal`, which orders repeats."""

    def __init__(self, request: HttpRequest) -> None:
        self.key = _key_for(request)
        self._session = request.session
        self._session_name = f"key-issued:{key_hash(self.key)}"
        # The second request of a double click may have read the session before the first saved it.
        self._client = Client.objects.filter(key_hash=key_hash(self.key)).first()

    @property
    def is_repeat(self) -> bool:
        return self._client is not None or self._session_name in self._session

    def client_to_show(self) -> Client | None:
        """Return the client that got this key, if that was a moment ago and it still has it."""
        age = time.time() - self._session.get(self._session_name, time.time())
        client = self._client
        return client if client and not client.revoked_at and age < SHOWN_SECONDS else None

    def remember(self) -> None:
        self._session.setdefault(self._session_name, time.time())


def _key_for(request: HttpRequest) -> str:
    if not request.POST.get("csrfmiddlewaretoken"):
        return key_generate()
    form = repr((request.path, sorted(request.POST.lists())))
    digest = salted_hmac("wordguard.api-key", form, algorithm="sha256").hexdigest()
    return KEY_MARK + digest[:KEY_RANDOM_LENGTH]
