"""The same user posting the same text again and again."""

import re
from hashlib import blake2b

from detection.detectors.catalogue import Finding
from detection.limits import Charge, Limit, Limiter

_REPEATS_ALLOWED = Limit(3, 600, "sliding_window")
# "ok" and 好的 come up many times in an honest chat.
_SHORT_REPEATS_ALLOWED = Limit(5, 60, "sliding_window")
_SHORT = 4
_NOISE = re.compile(r"[\W_]+")


class DuplicatePosts:
    """Counts through `limiter`, so across processes when that has Redis. Keeps only hashes."""

    def __init__(self, limiter: Limiter) -> None:
        self._limiter = limiter

    def check(self, client: object, user: str, text: str, post_id: str = "") -> Finding | None:
        """Count this post. Case, spaces and punctuation do not make a text new.

        A post that comes again with the same `post_id` is a retry, and counts once.
        """
        content = _NOISE.sub("", text).casefold() or text.strip()
        if not content:
            return None
        post = _digest(f"{client}:{len(user)}:{user}:{content}")
        limit = _SHORT_REPEATS_ALLOWED if len(content) <= _SHORT else _REPEATS_ALLOWED
        charges = [Charge(f"post:{post}", limit)]
        if post_id:
            once = Limit(1, limit.period, "fixed_window")
            charges.append(Charge(f"post:{_digest(post + post_id)}", once))
        if self._limiter.hit_all(charges).allowed:
            return None
        if post_id and not self._limiter.peek(*charges[1]).allowed:  # admitted the first time
            return None
        return Finding("duplicate", 0, len(text))


def _digest(text: str) -> str:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=16).hexdigest()
