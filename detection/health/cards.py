"""What the health pages show of one word: its examples and the remedies on offer."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from detection.health.examples import SAMPLED, Example
from detection.health.models import Remedy
from detection.health.phrases import suggested_phrases
from detection.health.ranking import Diagnosis
from detection.health.remedies import field_remedies
from detection.models import Review
from lexicon.models import Match, Rank

_SOURCES = {**dict(Review.Status.choices), SAMPLED: gettext_lazy("From the sample")}


def card(diagnosis: Diagnosis, *, examples_shown: int, may_change: bool) -> dict[str, Any]:
    word = diagnosis.word
    remedies = field_remedies(word) if may_change else {}
    # An allow phrase is checked on its own, where a combination has only one of its parts.
    takes_phrases = bool(remedies) and word.match != Match.COMBO
    examples = sorted(diagnosis.examples, key=lambda example: _order(example, diagnosis))
    distinct = {example[:3]: example for example in reversed(examples)}
    shown = [example for example in examples if distinct[example[:3]] is example]
    return {
        "diagnosis": diagnosis,
        "word": word,
        "figures": diagnosis.figures,
        "examples": [(example, _SOURCES[example.status]) for example in shown[:examples_shown]],
        "takes_phrases": takes_phrases,
        "phrases": suggested_phrases(word, diagnosis.entry, examples) if takes_phrases else [],
        "remedies": [_offer(kind, fields, diagnosis) for kind, fields in remedies.items()],
    }


def _order(example: Example, diagnosis: Diagnosis) -> tuple[bool, bool, bool]:
    """Put the examples that are likeliest to be false first."""
    is_doubtful = example.via == "sound" or example in diagnosis.inside_longer_words
    return example.status != Review.Status.APPROVED, example.is_rejected, not is_doubtful


def _offer(kind: str, fields: dict[str, Any], diagnosis: Diagnosis) -> dict[str, Any]:
    """Return a remedy's label, and how many examples it would stop where that is in doubt."""
    stopped = None
    if kind == Remedy.Kind.MATCH:
        label, stopped = _("Match as a word"), diagnosis.inside_longer_words
    elif kind == Remedy.Kind.SOUND:
        label = _("Turn sound off")
        stopped = [example for example in diagnosis.examples if example.via == "sound"]
    elif kind == Remedy.Kind.RANK:
        label = _("Lower the rank to %(rank)s") % {"rank": Rank(fields["rank"]).label}
    else:
        label = _("Disable")
    return {
        "kind": kind,
        "label": label,
        "stops": len(stopped) if diagnosis.examples and stopped is not None else None,
        "rejected": sum(example.is_rejected for example in stopped or ()),
    }


def remedy_description(remedy: Remedy) -> str:
    descriptions = {
        Remedy.Kind.ALLOW: _("Allowed “%(phrase)s” for “%(word)s”."),
        Remedy.Kind.MATCH: _("“%(word)s” now matches only as a word."),
        Remedy.Kind.SOUND: _("“%(word)s” no longer matches by sound."),
        Remedy.Kind.RANK: _("Lowered the rank of “%(word)s”."),
        Remedy.Kind.DISABLE: _("Disabled “%(word)s”."),
        Remedy.Kind.EDIT: _("Edited “%(word)s”."),
    }
    return descriptions[Remedy.Kind(remedy.kind)] % {"word": remedy.word, "phrase": remedy.phrase}
