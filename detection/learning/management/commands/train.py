from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath
from typing import Any

import orjson
from django.core.management.base import BaseCommand, CommandError

from detection.checking import UnknownPolicy, policy_rules
from detection.evaluation.samples import add_labelling_arguments, samples_of_files
from detection.learning import report, services
from detection.learning.errors import TrainingError
from detection.learning.examples import Labelled, labelled_decisions, labelled_samples
from detection.learning.groups import flagged_groups
from detection.learning.models import (
    DEFAULT_FALSE_HITS,
    LEAST_FALSE_HITS,
    MOST_FALSE_HITS,
    LearningState,
    Scorer,
)
from detection.learning.training import scorer_train
from detection.live.scorers import scorer_loaded
from lexicon.files import FileError
from lexicon.files.terminal import progress_bar

AUTHOR = "train"


class Command(BaseCommand):
    help = (
        "Train a scorer on labelled files, or with no file on the moderators' decisions, and "
        "print its held-out figures."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="*", metavar="FILE", help="labelled texts, or - for standard input")
        add("--decisions", action="store_true", help="use the decisions as well as the files")
        add(
            "--false-hits",
            type=float,
            default=DEFAULT_FALSE_HITS,
            metavar="PERCENT",
            help="of clean texts that the scorer may send to review; default: 1",
        )
        add("--activate", action="store_true", help="have every process serve the new version")
        add("--policy", default="default", help="whose words check the files; default: default")
        add("--json", action="store_true", help="print one JSON object")
        add_labelling_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not LEAST_FALSE_HITS <= options["false_hits"] <= MOST_FALSE_HITS:
            raise CommandError(
                f"--false-hits is a percentage from {LEAST_FALSE_HITS} to {MOST_FALSE_HITS}."
            )
        sources = [
            PurePath(path).name.encode(errors="replace").decode() for path in options["files"]
        ]
        if uses_decisions := options["decisions"] or not sources:
            sources.append("")
        try:
            with progress_bar() as progress:
                scorer = scorer_train(
                    self._labelled(options, uses_decisions),
                    sources=sources,
                    false_hits=options["false_hits"],
                    author=AUTHOR,
                    progress=progress,
                )
        except (TrainingError, FileError, UnknownPolicy) as error:
            raise CommandError(str(error)) from error
        scorer.save()
        if options["activate"]:
            services.scorer_activate(scorer.pk, author=AUTHOR)
        services.scorers_prune()
        self._report(scorer, options)

    def _labelled(self, options: dict[str, Any], uses_decisions: bool) -> Iterator[Labelled]:
        rules, note = policy_rules(options["policy"]), partial(self.stderr.write, style_func=str)
        yield from labelled_samples(samples_of_files(options, note), rules)
        if uses_decisions:
            yield from labelled_decisions(rules)

    def _report(self, scorer: Scorer, options: dict[str, Any]) -> None:
        groups = flagged_groups(scorer_loaded(scorer, LearningState.load().barred_terms))
        if options["json"]:
            thresholds = {"review_score": scorer.review_score, "skip_score": scorer.skip_score}
            state = {"version": scorer.pk, "active": options["activate"], **thresholds}
            flagged = {"flagged_groups": [group.name for group in groups]}
            self.stdout.write(orjson.dumps(state | scorer.figures | flagged).decode())
        else:
            self.stdout.write("\n".join(_lines(scorer, options["activate"])))
        for caution in report.cautions(scorer):
            self.stderr.write(f"Warning: {caution}", style_func=str)
        if groups:
            self.stderr.write(
                "Warning: It flags neutral mentions of these groups of people: "
                f"{', '.join(group.name for group in groups)}. Bar their names on the console's "
                "Scorer page, or add clean texts that mention them.",
                style_func=str,
            )


def _lines(scorer: Scorer, is_active: bool) -> Iterator[str]:
    yield from report.summary(scorer)
    yield "\nThe scorer alone, on held-out texts\n  clean flagged  harmful found  from score"
    for rate, found, score in scorer.figures["curve"]:
        if rate in report.TABLE_RATES:
            yield f"{rate:15.1%}{found:15.1%}{score:12.4f}"
    yield f"Accuracy at a score of 0.5: {scorer.figures['accuracy']:.1%}\n"
    if is_active:
        yield f"Version {scorer.pk} is active."
    else:
        yield f"Version {scorer.pk} is stored. Activate it on the console's Scorer page."
