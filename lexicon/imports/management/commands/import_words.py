import os
from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from lexicon.files import FileError, add_reading_arguments, reading_options
from lexicon.files.dates import DATE_ORDERS
from lexicon.files.records import excerpt
from lexicon.files.terminal import progress_bar
from lexicon.imports import notices
from lexicon.imports.importing import ImportOptions, open_import
from lexicon.imports.reports import ImportReport
from lexicon.imports.syntax import SYNTAXES, parse_syntaxes
from lexicon.models import Kind, Match
from lexicon.risk import percent

_SHOWN_BAD_ROWS = 50
_SHOWN_ENTRIES = 20


class Command(BaseCommand):
    help = "Import words from a txt, csv, tsv, json, jsonl or xlsx file: all of them or none."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="the file, or - for standard input")
        add(
            "--list",
            metavar="NAME",
            help="made if new; default: the file's list column, or default",
        )
        add("--category", help="for rows that name none")
        add("--rank", help="low, medium or high, for rows that name none")
        add("--match", choices=Match.values, help="for rows that name none")
        add("--allow", action="store_true", help="rows that name no kind are allow phrases")
        add("--dry-run", action="store_true", help="report what would happen, and save nothing")
        add("--skip-bad", action="store_true", help="save the good rows even if some are bad")
        add("--keep-existing", action="store_true", help="leave words that are listed as they are")
        add(
            "--hold-risky",
            action="store_true",
            help="save new entries that would hit everyday text as disabled",
        )
        add(
            "--syntax",
            action="append",
            metavar="NAME",
            help="convert another filter's wildcards (scam*), combos (a+b, a|b), comments "
            "(# and //) or all; several names go between commas",
        )
        add("--trial", action="store_true", help="put the new list on trial: it changes no answer")
        add("--date-order", choices=DATE_ORDERS, help="how to read dates such as 01/02/2031")
        add(
            "--split",
            action=BooleanOptionalAction,
            help="whether commas and bars separate words, in a file without a header",
        )
        add_reading_arguments(parser, "text")

    def handle(self, *args: Any, **arguments: Any) -> None:
        defaults = {
            name: arguments[name] for name in ("category", "rank", "match") if arguments[name]
        }
        if arguments["allow"]:
            defaults["kind"] = Kind.ALLOW.value
        try:
            named = arguments["syntax"] or []
            syntaxes = parse_syntaxes([named] if isinstance(named, str) else named)
        except ValueError as error:
            raise CommandError(str(error)) from None
        options = ImportOptions(
            list_name=arguments["list"],
            defaults=defaults,
            reading=reading_options(arguments),
            date_order=arguments["date_order"],
            update=not arguments["keep_existing"],
            skip_bad=arguments["skip_bad"],
            syntaxes=syntaxes,
            hold="all" if arguments["hold_risky"] else "none",
            trial=arguments["trial"],
        )
        source = arguments["file"]
        try:
            with progress_bar() as bar, open_import(source, options, progress=bar) as words:
                if arguments["dry_run"]:
                    report = words.preview(on_traffic=True)
                else:
                    report = words.save(author="import_words", note=os.path.basename(source))
        except (FileError, OSError) as error:
            raise CommandError(f"{str(error).rstrip('.')}. Nothing was imported.") from error
        self._describe(report, arguments["verbosity"], arguments["dry_run"])
        counts = ", ".join(f"{count} {status}" for status, count in report.counts.items())
        if arguments["dry_run"]:
            self.stdout.write(f"Dry run, nothing saved: {counts}.")
        elif report.saved:
            self.stdout.write(f"Imported: {counts}.")
        if report.counts["bad"] and not options.skip_bad:
            first = report.rows["bad"][0]
            raise CommandError(
                f"Nothing was imported. Mend the bad rows ({report.counts['bad']}) or pass "
                f"--skip-bad. The first: {first['place']}: {first['error']}"
            )

    def _describe(self, report: ImportReport, verbosity: int, dry_run: bool) -> None:
        notes = list(report.notes)
        if verbosity > 1 or not (report.encoding or "UTF").startswith("UTF"):
            notes.insert(0, f"Read as {report.format} {report.encoding}".strip() + ".")
        if ignored := [name for name in report.ignored_columns if name != "id"]:
            notes.append(f"Columns left out: {', '.join(ignored)}.")
        notes += _syntax_lines(report)
        if report.saved or dry_run:
            notes += _risk_lines(report, None if verbosity > 1 else _SHOWN_ENTRIES)
            notes += _traffic_lines(report)
            notes.append(notices.trial_notice(report.trial_lists))
        for note in filter(None, notes):
            self.stderr.write(note, style_func=str)
        shown = report.rows["bad"][: None if verbosity > 1 else _SHOWN_BAD_ROWS]
        for row in shown:
            self.stderr.write(f"{row['place']}: {row['error']}")
        if more := report.counts["bad"] - len(shown):
            self.stderr.write(f"... and {more} more bad rows.")


def _syntax_lines(report: ImportReport) -> Iterator[str]:
    for name, found in report.syntax.items():
        yield notices.syntax_notice(name, found)
        yield from (f"  {row['place']}: {row['text']}" for row in found["rows"])
    if notices.unconverted(report.syntax):
        names = ",".join(name for name in SYNTAXES if name in report.syntax)
        undo = "undo this import in the console's history, and " if report.batch_id else ""
        yield f"To convert them, {undo}import the file with --syntax {names}"


def _risk_lines(report: ImportReport, limit: int | None) -> Iterator[str]:
    risk = report.risk
    if risk["count"] or risk["share"] >= 0.01:
        yield f"Warning: {notices.estimate_notice(risk)}"
    shown = risk["rows"][:limit]
    if shown:
        yield f"Risky entries ({risk['count']}), worst first:"
    for row in shown:
        share, held = percent(row["share"]), " Held back." if row["held"] else ""
        yield f"  {row['place']}: {excerpt(row['text'])} ({share}) {row['reason']}{held}"
    if more := risk["count"] - len(shown):
        yield f"  ... and {more} more."
    if risk["held"]:
        yield f"Held back as disabled: {risk['held']}."
    elif (risk["unstated"] or risk["stated"]) and report.saved:
        yield (
            "They were saved as enabled. To save them as disabled, undo this import in the "
            "console's history, and import the file with --hold-risky."
        )
    elif risk["unstated"] or risk["stated"]:
        yield "Pass --hold-risky to import them as disabled."
    yield from notices.risk_notes(risk)


def _traffic_lines(report: ImportReport) -> Iterator[str]:
    if report.traffic:
        yield notices.traffic_notice(report.traffic)
    for text, count in report.traffic.get("entries", ()):
        yield f"  {excerpt(text)}: {count}"
