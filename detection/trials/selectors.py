"""A trial's counts and examples, in the form that its page shows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from detection.console.marking import Mark, marked_html
from detection.live.policies import SEVERITY
from detection.models import Action
from detection.trials.models import Trial
from detection.trials.tallies import effect_of
from lexicon.models import Word


class OutcomeRow(NamedTuple):
    policy: str
    before: Action
    after: Action
    texts: int


class EntryRow(NamedTuple):
    word_id: int
    stricter: int
    milder: int
    same: int


def totals(trial: Trial) -> dict[str, int]:
    """Count the texts by effect. "changed" is the sum of "stricter" and "milder"."""
    texts = {"stricter": 0, "milder": 0, "same": 0}
    for _policy, before, after, count in trial.outcomes:
        texts[effect_of(before, after)] += count
    return texts | {"changed": texts["stricter"] + texts["milder"]}


def changed_outcomes(trial: Trial) -> list[OutcomeRow]:
    rows = [
        OutcomeRow(policy, Action(before), Action(after), count)
        for policy, before, after, count in trial.outcomes
        if before != after
    ]
    return sorted(rows, key=lambda row: (-row.texts, row))


def ranked_entries(trial: Trial) -> list[EntryRow]:
    """Return the entries that had an effect, those that changed most verdicts first."""
    effects: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for word_id, effect, count in trial.entries:
        effects[word_id][effect] = count
    rows = [
        EntryRow(word_id, texts["stricter"], texts["milder"], texts["same"])
        for word_id, texts in effects.items()
    ]
    return sorted(rows, key=lambda row: (-row.stricter - row.milder, -row.same, row.word_id))


def with_words(rows: list[EntryRow]) -> list[tuple[EntryRow, Word | None]]:
    """Pair each row with its word, or with None if that was deleted."""
    words = Word.objects.in_bulk([row.word_id for row in rows])
    return [(row, words.get(row.word_id)) for row in rows]


def marked_examples(trial: Trial) -> Iterator[dict[str, Any]]:
    """Yield the examples, grouped by change. The caller must hold `detection.view_review`."""
    examples = sorted(
        trial.examples.select_related("text"),
        key=lambda each: (-SEVERITY[each.after], SEVERITY[each.before], each.word_id, each.pk),
    )
    words = Word.objects.in_bulk({example.word_id for example in examples})
    for example in examples:
        yield {
            "before": Action(example.before),
            "after": Action(example.after),
            "word": words.get(example.word_id),
            "source": example.text,
            "html": marked_html(example.text.text, [Mark(*mark) for mark in example.marks]),
        }
