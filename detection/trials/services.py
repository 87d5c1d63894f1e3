"""Starting and ending trials, and adding each process's tallies to them."""

import logging
from collections import Counter
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import Error as DatabaseError
from django.db import transaction
from django.utils.translation import gettext as _

from detection.models import SampledText
from detection.services.erasures import texts_not_erased
from detection.services.reviews import turn_to_write
from detection.trials.examples import ExampleKey, Quota, WaitingExample
from detection.trials.models import Example, Trial
from detection.trials.tallies import Tally, trimmed, waiting
from lexicon import services
from lexicon.models import WordList
from lexicon.selectors import current_revision

logger = logging.getLogger(__name__)


def trial_follow_save(instance: WordList, created: bool, raw: bool, **kwargs: Any) -> None:
    """Start or end a list's trial, in the transaction that saves the list."""
    if raw:
        return
    # A new list may have the id of one that release 1.0 deleted.
    if created or not instance.trial:
        _end(instance.pk)
    if instance.trial:
        # The counter is saved last, so the next revision is the first of this transaction.
        defaults = {"first_revision": current_revision() + 1}
        Trial.objects.get_or_create(word_list_id=instance.pk, defaults=defaults)


def trial_follow_delete(instance: WordList, **kwargs: Any) -> None:
    _end(instance.pk)


def trial_make_live(word_list: WordList, *, author: str) -> None:
    with services.journal(author):
        _require_on_trial(word_list)
        services.list_update(word_list, enabled=True, trial=False, author=author)


def trial_restart(word_list: WordList, *, author: str) -> None:
    """Delete a trial's counts and examples, and count from now. The list does not change."""
    with services.journal(author):
        _require_on_trial(word_list)
        _end(word_list.pk)
        Trial.objects.create(word_list=word_list, first_revision=current_revision())


def trials_flush() -> None:
    """Add what this process has counted. If the database fails, it waits for the next flush."""
    tallies = waiting.take()
    try:
        while tallies:
            with turn_to_write(), transaction.atomic():
                _write(tallies[-1])
            tallies.pop()
    except DatabaseError as error:
        waiting.give_back(tallies)
        # The database's own message can quote a text.
        logger.warning("Could not add to the counts of trials: %s", type(error).__name__)


def _require_on_trial(word_list: WordList) -> None:
    if not WordList.objects.filter(pk=word_list.pk, trial=True).exists():
        raise ValidationError(_("This list is not on trial."))


def _end(list_id: int) -> None:
    if trial := Trial.objects.select_for_update().filter(word_list_id=list_id).first():
        SampledText.objects.filter(trial_example__trial=trial).delete()
        trial.delete()


def _write(tally: Tally) -> None:
    trial = Trial.objects.select_for_update().filter(word_list_id=tally.state.id).first()
    if trial is None or tally.revision < trial.first_revision:
        return
    trial.checked += tally.checked
    trial.outcomes = _rows(_counts(trial.outcomes) + tally.outcomes)
    trial.entries = _rows(trimmed(_counts(trial.entries) + tally.entries))
    trial.save()
    if tally.examples:
        _examples_add(trial, tally.examples)


def _counts(rows: list[list[Any]]) -> Counter[Any]:
    return Counter({tuple(key): count for *key, count in rows})


def _rows(counts: Counter[Any]) -> list[list[Any]]:
    return [[*key, count] for key, count in counts.items()]


def _examples_add(trial: Trial, offered: list[WaitingExample]) -> None:
    quota = Quota()
    for row in trial.examples.values_list("before", "after", "word_id", "text__text"):
        quota.admit(ExampleKey(*row))
    admitted = [(each, _text_row(each)) for each in offered if quota.admit(each.key)]
    if not admitted:
        return
    allowed = set(map(id, texts_not_erased([text for _example, text in admitted])))
    for example, text in admitted:
        if id(text) in allowed:
            text.save()
            before, after, word_id, _text = example.key
            Example.objects.create(
                trial=trial,
                text=text,
                before=before,
                after=after,
                word_id=word_id,
                marks=example.marks,
            )


def _text_row(example: WaitingExample) -> SampledText:
    # A rate of 0 says that the text was not chosen at random, which keeps it out of previews.
    return SampledText(
        created_at=datetime.fromtimestamp(example.received, UTC),
        text=example.key.text,
        action=example.key.before,
        rate=0,
        **example.source,
    )
