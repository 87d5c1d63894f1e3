"""Encodes a broadcast as a signature, a space, and ASCII JSON: a NUL would cut the body."""

import hmac
import json
from typing import NamedTuple

from detection.live import Step

# The client refuses more than 131,072 bytes.
_LONGEST_BODY = 100_000


class Message(NamedTuple):
    """Says that `revision` exists. Without the change itself, processes read the database."""

    revision: int
    change: Step | None = None

    @property
    def tag(self) -> str:
        if self.change is None:
            return "sync"
        if self.change.before is None:
            return "add"
        return "delete" if self.change.after is None else "modify"

    def encode(self, key: str) -> bytes:
        change = self.change._asdict() if self.change else None
        payload = json.dumps({"revision": self.revision, "change": change}).encode()
        if len(payload) > _LONGEST_BODY:
            return Message(self.revision).encode(key)
        return _signature(payload, key) + b" " + payload

    @classmethod
    def decode(cls, body: bytes, key: str) -> "Message":
        """Read a message. Raise ValueError for anything that this installation did not send."""
        signature, _, payload = body.partition(b" ")
        if not hmac.compare_digest(signature, _signature(payload, key)):
            raise ValueError("its signature is not this installation's")
        try:
            fields = json.loads(payload)
            sent = fields["change"] or {}
            # During an upgrade, the publisher may know fewer fields or more.
            known = {name: sent[name] for name in Step._fields if name in sent}
            return cls(int(fields["revision"]), Step(**known) if sent else None)
        except (KeyError, TypeError) as error:
            raise ValueError("it lacks a field") from error


def _signature(payload: bytes, key: str) -> bytes:
    return hmac.new(key.encode(), payload, "sha256").hexdigest().encode()
