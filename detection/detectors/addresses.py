"""Finds links and e-mail addresses, with their dots and at-signs spelled out or not."""

# ruff: noqa: SIM905  (a formatted list takes a line for each short word)

import re
from collections.abc import Iterator
from typing import NamedTuple

from detection.detectors.hosts import PATH_ENDINGS, SURE_ENDINGS, WORD_ENDINGS
from lexicon.text import is_common_word


class Address(NamedTuple):
    detector: str
    start: int
    end: int
    host: str


def _bracketed(inside: str) -> str:
    return rf" ?[(\[{{<【] ?(?:{inside}) ?[)\]}}>】] ?"


_BARE = "|".join(SURE_ENDINGS + WORD_ENDINGS)
_ANY = "|".join(SURE_ENDINGS + WORD_ENDINGS + PATH_ENDINGS)
_SPELLED_DOT = _bracketed(r"\.|dot|[点點]") + r"| d[o0]t | dian | \. | ?[点點丶·•] ?"
_DOT = rf"(?:{_SPELLED_DOT}|[.。]| \.|[.。,，] ?(?=com(?:[^a-z ]|$| [^a-z]))|\. (?=c ?o ?m\b))"
_LABEL = r"[a-z0-9][a-z0-9-]{0,62}+"
_START = r"(?<![a-z0-9-])"
_END = r"(?![a-z0-9])"
_SPACED_ENDING = r"c[ .]?[o0][ .]?m|n e t|c n"

# In RE2's syntax. It must pass whatever the patterns below can match.
ADDRESS_GATE = (
    rf"(?:{_SPELLED_DOT}|[.。])(?:{_ANY}|{_SPACED_ENDING})\b|[.。,，] ?c ?o ?m\b"
    rf"|:\s?//|www|@[a-z0-9-]+\.[a-z]|\d\.\d+\.\d+\.\d+[:/]"
)

# A clause mark or a Han character ends a link: Chinese puts no space after one.
_PATH = re.compile(r"(?::\d{2,5})?(?:[/?#][!#-&*-;=?-~]{0,400}(?<![.,;:!?]))?")
_WITH_SCHEME = re.compile(
    r"(?:h[tx*]{2}ps?|ftp) ?: ?// ?(?:[!$-.0-;=a-z_~]{1,64}@)?"
    r"(?P<host>[a-z0-9_-]{1,63}(?:\.[a-z0-9_-]{1,63}){1,12}|\w{1,20}(?:\.\w{1,20}){1,3})"
)
_IP_WITH_PATH = re.compile(r"(?<![\w.])(?P<host>\d{1,3}(?:\.\d{1,3}){3})(?=:\d{2,5}\b|/[a-z])")
_PLAIN = re.compile(rf"{_START}(?P<host>{_LABEL}(?:\.{_LABEL}){{1,12}})")
_DISGUISED = re.compile(
    rf"{_START}(?P<host>(?:www{_DOT})?(?:{_LABEL}(?:\.|{_SPELLED_DOT})){{0,3}}?"
    rf"(?:{_LABEL}|(?:[a-z0-9] ){{2,30}}[a-z0-9]){_DOT}(?:{_BARE}|{_SPACED_ENDING})"
    rf"(?:{_DOT}(?:cn|hk|tw|uk|jp|au))?){_END}(?!\.[a-z])"
)
_ANY_DOT = re.compile(_DOT)
_AT = rf"(?P<at> ?@ ?|{_bracketed('at|@|艾特')}| ?(?:艾特|爱特|圈a) ?|#| at )$"
_AT_END = re.compile(_AT)
_LONGEST_AT = len(" [ at ] ")
_MAILBOX = re.compile(
    rf"{_START}[a-z0-9][a-z0-9_+-]{{0,63}}+(?:(?:\.| dot |点)[a-z0-9_+-]{{1,30}}+){{0,3}}" + _AT
)
_MAILBOX_REACH = 100
_MAIL_PROVIDER = re.compile(r"(?:\w*mail|outlook|yahoo|icloud|proton|qq|163|126|sina|sohu)\.")
_FILE_TYPES = frozenset(
    "txt pdf doc docx xls xlsx csv json xml zip rar jpg jpeg png gif svg webp mp3 mp4 exe dll apk"
    " js css html log conf crt pem key py md".split()
)
_BEFORE_AT_IN_PROSE = frozenset(
    "look it us me them out now today here online more available found free only".split()
)
_CODE_NAMES = frozenset("asp vb ado java javax system socket kotlin".split())
_PLAIN_WORDS = frozenset("the a an of in to and my your our this that first early polka".split())


def find_addresses(text: str) -> Iterator[Address]:
    """Find addresses. They may overlap: a host is read as written and with its dots restored."""
    for pattern in (_WITH_SCHEME, _IP_WITH_PATH):
        for match in pattern.finditer(text):
            yield _link(text, match.start(), match.end(), match["host"])
    for match in _PLAIN.finditer(text):
        if host := _plain_host(match):
            yield _address(text, match.start(), match.start() + len(host), host, spelled=False)
    for match in _DISGUISED.finditer(text):
        host = _restored(match["host"])
        if host != match["host"] and _is_disguised_host(match["host"], host):
            yield _address(text, match.start(), match.end(), host, spelled=True)


def _link(text: str, start: int, host_end: int, host: str) -> Address:
    path = _PATH.match(text, host_end)
    return Address("link", start, path.end() if path else host_end, host)


def _address(text: str, start: int, end: int, host: str, spelled: bool) -> Address:
    has_at = _AT_END.search(text, max(0, start - _LONGEST_AT), start)
    mailbox = has_at and _MAILBOX.search(text, max(0, start - _MAILBOX_REACH), start)
    if mailbox and (mailbox["at"] != " at " or _is_spoken_mailbox(mailbox[0], host, spelled)):
        return Address("email", mailbox.start(), end, host)
    return _link(text, start, end, host)


def _is_spoken_mailbox(written: str, host: str, spelled: bool) -> bool:
    """Tells "name at example dot com" from "look at example.com", which is a link."""
    is_prose = written.removesuffix(" at ") in _BEFORE_AT_IN_PROSE
    return not is_prose and (spelled or bool(_MAIL_PROVIDER.match(host)))


def _plain_host(match: re.Match[str]) -> str | None:
    """Return the host that dotted words start with; the rest may be a sentence with no space."""
    text, labels = match.string, match["host"].split(".")
    if labels[-1] in _FILE_TYPES or text.startswith(("(", "_"), match.end()):
        return None
    is_mailbox_next = text.startswith("@", match.end())
    is_announced = labels[0] == "www" or text.endswith("@", 0, match.start())
    if is_mailbox_next or (labels[0] in _CODE_NAMES and labels[1] != "com"):
        return None
    if is_announced and labels[-1].isalpha() and len(labels[-1]) > 1:
        return match["host"]
    if labels[-1] in WORD_ENDINGS + PATH_ENDINGS and _shows_a_host(match, labels):
        return match["host"]
    for last in range(len(labels) - 1, 0, -1):
        if labels[last] in SURE_ENDINGS:
            return ".".join(labels[: last + 1])
    return None


def _shows_a_host(match: re.Match[str], labels: list[str]) -> bool:
    text, name = match.string, labels[-2]
    if text.endswith(("/", "\\", "_"), 0, match.start()):
        return False
    if text.startswith("/", match.end()) or (len(labels) > 2 and name in SURE_ENDINGS):
        return True
    if labels[-1] in PATH_ENDINGS or len(name) < 3:
        return False
    if not name.isalpha():
        return not name.isdigit() or not text.startswith(" ", match.end())
    # "thanks.me too" goes on as a sentence; "main.cc" and "user.info" are code.
    return not is_common_word(name) and not re.match(r" [a-z]", text[match.end() : match.end() + 2])


def _restored(written: str) -> str:
    return _ANY_DOT.sub(".", written).replace(" ", "").replace(".c0m", ".com")


def _is_disguised_host(written: str, host: str) -> bool:
    *_, name, ending = host.split(".")
    if host.startswith("www."):
        return True
    # "The dot com bubble", "8点cc来".
    if name in _PLAIN_WORDS or name in _CODE_NAMES or (name.isdigit() and len(name) < 3):
        return False
    return ending in SURE_ENDINGS or not re.search(r"。| \.|·|•", written)
