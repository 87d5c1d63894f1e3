"""Domain names: which endings make one, and the operator's allow list."""

# ruff: noqa: SIM905  (a formatted list takes a line for each short word)

import re
from collections.abc import Collection

# A name before one of these is a host whatever it is.
SURE_ENDINGS = "com net org cn edu gov xyz biz vip io ru hk tw uk jp kr tk icu".split()
# These are also words, or file types, so the name or a path must show that a host is meant.
WORD_ENDINGS = (
    "co cc tv me info top site shop store online club live win bet link fun pro ly gg gl gd de fr"
    " us eu ca au br nl ch es sg vn ph pw ws ml ga cf gq la wang xin ltd tech work asia mobi cloud"
    " space website click buzz cyou casino porn sex xxx"
).split()
# Mostly file types and short words: only a path makes these a host.
PATH_ENDINGS = "ai app dev sh so to in it im is be am at id fm one page zip".split()

_LABEL = re.compile(r"(?!-)[a-z0-9-]{1,63}(?<!-)")


def clean_domain(domain: str) -> str:
    """Return the allow list's form of a domain or URL. Raise ValueError if it is neither."""
    host = re.sub(r"^[a-z]+://|^\*?\.|(?::\d+)?(?:[/?#].*)?$", "", domain.strip().lower())
    try:
        host = host.removesuffix(".").encode("idna").decode()
    except UnicodeError:
        host = ""
    labels = host.split(".")
    if len(labels) < 2 or not all(map(_LABEL.fullmatch, labels)):
        raise ValueError(f'"{domain}" is not a domain. Write it as example.com.')
    return host


def is_allowed(host: str, allowed: Collection[str]) -> bool:
    labels = host.split(".")
    return any(".".join(labels[first:]) in allowed for first in range(len(labels)))
