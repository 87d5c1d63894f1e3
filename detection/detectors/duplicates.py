"""The same user posting the same text again and again."""

import re
from hashlib import blake2b

from detection.detectors.catalogue import Finding
from detection.limits import Limit, Limiter

_REPEATS_ALLOWED = Limit(3, 600, "sliding_window")
# "ok" and 好的 come up many times in an honest chat.
_SHORT_REPEATS_ALLOWED = Limit(5, 60, "sliding_window")
_SHORT = 4
_NOISE = re.compile(r"[\W_]+")


class DuplicatePosts:
    """Counts through `limiter`, so across processes when that has Redis. Keeps only hashes."""

    def __init__(self, limiter: Limiter) -> None:
        self._limiter = limiter

    def check(self, client: object, user: str, text: str) -> Finding | None:
        """Count this post. Case, spaces and punctuation do not make a text new."""
        content = _NOISE.sub("", text).casefold() or text.strip()
        if not content:
            return None
        post = f"{client}:{len(user)}:{user}:{content}".encode(errors="surrogatepass")
        limit = _SHORT_REPEATS_ALLOWED if len(content) <= _SHORT else _REPEATS_ALLOWED
        if self._limiter.hit(f"post:{blake2b(post, digest_size=16).hexdigest()}", limit).allowed:
            return None
        return Finding("duplicate", 0, len(text))
