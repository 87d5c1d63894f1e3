import json
from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from detection import live
from detection.checking import PolicyRules, UnknownPolicy, policy_rules, text_check
from detection.evaluation.inflections import with_inflections
from detection.evaluation.report import report_lines
from detection.evaluation.samples import Sample, add_labelling_arguments, samples_of_files
from detection.evaluation.tallies import Score
from detection.evaluation.trial import trial_lexicon
from lexicon.files import FileError
from lexicon.files.terminal import progress_bar
from lexicon.models import WordList
from lexicon.selectors import list_named
from lexicon.text import fold


class Command(BaseCommand):
    help = "Measure recall and false hits on labelled texts. Stores and counts nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", metavar="FILE", help="labelled texts, or - for standard input")
        add("--policy", default="default", help="default: default")
        source = parser.add_mutually_exclusive_group().add_argument
        source("--list", action="append", metavar="NAME", help="only this list, and no detectors")
        source("--words", metavar="FILE", help="only this file's words, without importing them")
        add("--words-from", metavar="COLUMN", help="the column of --words that holds them")
        add("--homophones", action="store_true", help="match all of --words by sound too")
        add("--no-scorer", action="store_true", help="measure the words and detectors alone")
        add("--distinct", action="store_true", help="count a repeated text once")
        add(
            "--except-listed",
            action="store_true",
            help="leave out texts that are just a listed word or its inflection",
        )
        add("--top", type=int, default=10, help="how many entries behind false hits to show")
        add("--json", action="store_true", help="print one JSON object")
        add_labelling_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["top"] < 0:
            raise CommandError("--top cannot be negative.")
        if (options["words_from"] or options["homophones"]) and not options["words"]:
            raise CommandError("--words-from and --homophones need --words FILE.")
        note = partial(self.stderr.write, style_func=str)
        try:
            rules, lexicon = _subject(options, note)
            score = _measure(rules, lexicon, samples_of_files(options, note), options).as_dict(
                options["top"]
            )
        except (FileError, UnknownPolicy) as error:
            raise CommandError(str(error)) from error
        if not score["harmful"]["texts"] + score["clean"]["texts"]:
            raise CommandError("There are no texts to measure.")
        if options["clean"] and not score["clean"]["texts"]:
            found = ", ".join(list(score["labels"])[:20])
            raise CommandError(f"No text has a label given with --clean. Found: {found}.")
        if options["json"]:
            self.stdout.write(json.dumps(score, ensure_ascii=False))
        else:
            self.stdout.write("\n".join(report_lines(score)))


def _subject(
    options: dict[str, Any], note: Callable[[str], None]
) -> tuple[PolicyRules, live.LoadedLexicon]:
    rules = policy_rules(options["policy"])
    if options["words"]:
        lexicon = trial_lexicon(
            options["words"], options["words_from"], options["homophones"], note
        )
        return replace(rules, list_ids=None, detectors=None), lexicon
    if options["list"]:
        rules = replace(rules, list_ids=frozenset(map(_list_id, options["list"])), detectors=None)
    lexicon = live.snapshot(rules.list_ids)
    if options["list"]:
        # A list can be tried out before it is switched on.
        lexicon = lexicon.with_live(lexicon.lists)
    if options["list"] or options["no_scorer"]:
        lexicon = replace(lexicon, scorer=None)
    return rules, lexicon


def _list_id(name: str) -> int:
    if word_list := list_named(name):
        return word_list.pk
    names = ", ".join(WordList.objects.values_list("name", flat=True)[:30])
    raise CommandError(f'The list "{name}" does not exist. Use one of: {names}.')


def _measure(
    rules: PolicyRules,
    lexicon: live.LoadedLexicon,
    samples: Iterable[Sample],
    options: dict[str, Any],
) -> Score:
    score = Score()
    entries = lexicon.matcher.entries() if options["except_listed"] else ()
    listed = with_inflections(entry.text for entry in entries)
    seen: set[str] = set()
    with progress_bar() as progress:
        for count, sample in enumerate(samples):
            if count % 500 == 0:
                progress(f"{count:,} texts", None)
            text = sample.text.strip()
            if text in seen or (listed and fold(text) in listed):
                score.left_out += 1
                continue
            if options["distinct"]:
                seen.add(text)
            score.add(sample, text_check(sample.text, rules, lexicon))
    return score
