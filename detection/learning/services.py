"""Everything that writes the scorer's versions and state. Processes follow it in the change log."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from detection.engine.features import Features
from detection.engine.weights import UnreadableWeights
from detection.learning.models import SUBJECT, LearningState, Scorer
from detection.scans.models import Scan
from lexicon.services import change_record, journal

MAX_BARRED_TERMS = 500
MAX_TERM_LENGTH = 40
KEPT_VERSIONS = 20
# Of those that have been active, which an administrator may want back.
KEPT_ACTIVATED = 5


def scorer_activate(version: int | None, *, author: str) -> None:
    """Have every process serve this version, or with None no scorer."""
    with _editing(author) as state:
        if (version or 0) < (state.active_id or 0):
            state.trains_nightly = False  # or the next night would undo the step back
        if version is not None:
            _check_readable(version)
            Scorer.objects.filter(pk=version).update(activated_at=timezone.now())
        state.active_id = version


def scorer_activate_in_place_of(scorer: Scorer, rival: int | None, *, author: str) -> bool:
    """Activate a version, unless the active one is no longer the one that it beat."""
    with journal(author):
        state = LearningState.load()
        if is_unchanged := state.trains_nightly and state.active_id == rival:
            scorer_activate(scorer.pk, author=author)
    return is_unchanged


def scorer_delete(version: int, *, author: str) -> None:
    with journal(author):
        if LearningState.load().active_id == version:
            raise ValidationError(_("The active version cannot be deleted."))
        was_active = Scorer.objects.filter(pk=version).exclude(activated_at=None).exists()
        if was_active and Scan.active().exists():
            raise ValidationError(_("A running scan may use this version. Delete it afterwards."))
        Scorer.objects.filter(pk=version).only("pk").delete()


def scorers_prune() -> None:
    """Delete all but the newest versions and the last few that were active."""
    with journal("pruning"):
        ids = Scorer.objects.values_list("pk", flat=True)
        activated = ids.exclude(activated_at=None).order_by("-activated_at")
        kept = {*ids[:KEPT_VERSIONS], *activated[:KEPT_ACTIVATED], LearningState.load().active_id}
        Scorer.objects.exclude(pk__in=kept - {None}).only("pk").delete()


def term_bar(term: str, *, author: str) -> None:
    """Have the active version, and all later ones, read texts as if this term were not there."""
    term, features = " ".join(term.split()), Features()
    if len(term) > MAX_TERM_LENGTH or not term.isprintable() or not features.letters_of(term):
        message = _("A term needs a letter or a digit, and holds at most %(limit)d characters.")
        raise ValidationError(message % {"limit": MAX_TERM_LENGTH})
    with _editing(author) as state:
        if features.letters_of(term) in map(features.letters_of, state.barred_terms):
            return
        if len(state.barred_terms) >= MAX_BARRED_TERMS:
            message = _("At most %(limit)d terms can be barred.")
            raise ValidationError(message % {"limit": MAX_BARRED_TERMS})
        state.barred_terms.append(term)


def term_unbar(term: str, *, author: str) -> None:
    with _editing(author) as state:
        state.barred_terms = [each for each in state.barred_terms if each != term]


def learning_configure(
    *, trains_nightly: bool, false_hits: float, daily_spot_checks: int, author: str
) -> None:
    with _editing(author) as state:
        state.trains_nightly, state.false_hits = trains_nightly, false_hits
        state.daily_spot_checks = daily_spot_checks


@contextmanager
def _editing(author: str) -> Iterator[LearningState]:
    with journal(author):
        state = LearningState.load()
        before = state.snapshot()
        yield state
        state.save()
        if (after := state.snapshot()) != before:
            change_record(
                subject=SUBJECT,
                subject_id=state.pk,
                label=f"#{after['version'] or before['version'] or '–'}",
                before=before,
                after=after,
                author=author,
            )


def _check_readable(version: int) -> None:
    try:
        Scorer.objects.get(pk=version).weights()
    except Scorer.DoesNotExist:
        raise ValidationError(_("This version has been deleted.")) from None
    except UnreadableWeights as error:
        message = _("This version cannot be read. %(reason)s")
        raise ValidationError(message % {"reason": error}) from error
