"""The sentences in which the console and the command describe an import's report."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lexicon.files.records import excerpt
from lexicon.pages import local_time
from lexicon.risk import percent

SYNTAX_TITLES = {
    "wildcards": gettext_lazy("Wildcards (scam*)"),
    "combos": gettext_lazy("Combos (a+b, a|b)"),
    "comments": gettext_lazy("Comments (#, //)"),
}
_NOTICED = {
    "wildcards": gettext_lazy(
        "Rows that look like wildcards: %(count)s. Unless they are converted, "
        "their * does not stand for other characters."
    ),
    "combos": gettext_lazy(
        'Rows that seem to use + for "and" or | for "or": %(count)s. Unless they are converted, '
        "each is one word, which hits only where all of it is written."
    ),
    "comments": gettext_lazy(
        "Rows that look like comments: %(count)s. Unless they are converted, "
        "the comments are listed as words."
    ),
}
_CONVERTED = {
    "wildcards": gettext_lazy("Rows converted to wildcards: %(count)s."),
    "combos": gettext_lazy("Rows converted to combos or separate words: %(count)s."),
    "comments": gettext_lazy("Comments left out: %(count)s."),
}


def syntax_notice(name: str, found: dict[str, Any]) -> str:
    return (_CONVERTED if found["converted"] else _NOTICED)[name] % {"count": f"{found['count']:,}"}


def unconverted(syntax: dict[str, dict[str, Any]]) -> list[str]:
    return [name for name, found in syntax.items() if not found["converted"]]


def estimate_notice(risk: dict[str, Any]) -> str:
    shares = {"share": percent(risk["share"]), "rest": percent(risk["share_without_risky"])}
    if not risk["count"]:
        return _("This file would hit an estimated %(share)s of everyday texts.") % shares
    message = _(
        "This file would hit an estimated %(share)s of everyday texts, "
        "or %(rest)s without its risky entries."
    )
    return message % shares


def risk_notes(risk: dict[str, Any]) -> list[str]:
    """Say which risky entries the import leaves as they are."""
    messages = {
        "listed": _("Risky entries that are already listed and stay enabled: %(count)s."),
        "left_disabled": _(
            "Risky entries that are already listed and stay disabled: %(count)s. "
            "You can enable them on the Words page."
        ),
    }
    return [text % {"count": f"{risk[name]:,}"} for name, text in messages.items() if risk[name]]


def traffic_notice(traffic: dict[str, Any]) -> str:
    searched = traffic["searched"]
    if not searched:
        return _(
            "This preview cannot tell what the file would hit on your site, because no traffic "
            "has been sampled. An administrator can turn on sampling in a policy."
        )
    since = datetime.fromisoformat(traffic["since"])
    hit, rest = traffic["hit"], traffic["hit_after_holding"]
    notice = _(
        "Sampled texts searched: %(searched)s, from %(since)s on. "
        "The file hits %(hit)s of them (%(share)s)."
    ) % {
        "searched": f"{searched:,}",
        "since": local_time(since),
        "hit": f"{hit:,}",
        "share": f"{hit / searched:.1%}",
    }
    if rest == hit:
        return notice
    held = _("With the risky entries held back, it hits %(hit)s (%(share)s).")
    return f"{notice} {held % {'hit': f'{rest:,}', 'share': f'{rest / searched:.1%}'}}"


def trial_notice(list_names: list[str]) -> str:
    if not list_names:
        return ""
    message = _("These words change no answer while their list is on trial: %(names)s.")
    return message % {"names": ", ".join(map(excerpt, list_names[:10]))}
