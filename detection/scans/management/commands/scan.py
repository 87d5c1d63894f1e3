import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from detection import live
from detection.checking import UnknownPolicy, policy_rules
from detection.models import TextFormat
from detection.scans.recording import Recording
from detection.scans.scanning import ACTIONS, Scanner, Summary, message_of, reading_notes
from lexicon.files import FileError, Table, add_reading_arguments, open_texts, reading_options
from lexicon.files.terminal import byte_writer, progress_bar

FOUND, FAILED, BAD_ROWS = 1, 2, 3
_PAGE_ROWS, _PAGE_LENGTH = 500, 1_000_000


class Command(BaseCommand):
    help = (
        "Check each line or row of a txt, csv, tsv, json, jsonl or xlsx file, and print a JSON "
        "line for it. Exit status: 0 done, 1 --fail-on was met, 2 failed, 3 some rows were bad."
    )
    # They load every view, which takes longer than scanning a small file.
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="the file, or - for standard input")
        add("--policy", default="default", metavar="NAME")
        add("--text-format", choices=TextFormat.values, help="of each text; default: the policy's")
        add("--flagged-only", action="store_true", help="print no line for a text that passes")
        add(
            "--line-numbers", action="store_true", help="add the field line, as --flagged-only does"
        )
        add("--highlight", action="store_true", help="add the field highlighted")
        add("--fail-on", choices=ACTIONS[1:], help="exit 1 if any text gets this action or worse")
        add("--record", action="store_true", help="add to the review queue and the statistics")
        add_reading_arguments(parser, "text", "id")

    def handle(self, *args: Any, **arguments: Any) -> None:
        try:
            rules = policy_rules(arguments["policy"]).for_format(arguments["text_format"])
            with open_texts(arguments["file"], reading_options(arguments)) as table:
                lexicon = live.snapshot(rules.list_ids)
                scanner = Scanner(
                    rules,
                    lexicon,
                    flagged_only=arguments["flagged_only"],
                    highlight=arguments["highlight"],
                    numbered=arguments["line_numbers"] or arguments["flagged_only"],
                )
                self._scan(table, scanner, arguments["record"])
        except BrokenPipeError:
            # The reader, such as head, closed the pipe. Python would report that again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(FAILED) from None
        except (FileError, UnknownPolicy, OSError, DatabaseError) as error:
            raise CommandError(str(error), returncode=FAILED) from error
        if arguments["verbosity"]:
            self._summarise(table, scanner.summary)
        _set_status(scanner.summary, arguments["fail_on"])

    def _scan(self, table: Table, scanner: Scanner, record: bool) -> None:
        write = byte_writer(self.stdout)
        is_pipe = table.progress is None
        recording = Recording()
        # Results that go to the same terminal would run through the bar.
        with progress_bar(wanted=not self.stdout.isatty()) as progress:
            for count, row in enumerate(table, 1):
                message = message_of(row)
                line, verdict = scanner.scan(message)
                write(line)
                if is_pipe:
                    self.stdout.flush()
                if verdict is None:
                    self.stderr.write(f"{row.place}: {message[3]}")
                elif record:
                    recording.add(verdict, id=message[1])
                if count % _PAGE_ROWS == 0 or recording.length > _PAGE_LENGTH:
                    recording.store()
                    progress(f"{count:,} rows", table.progress)
        recording.store()
        self.stdout.flush()

    def _summarise(self, table: Table, summary: Summary) -> None:
        lines = list(reading_notes(table))
        actions = ", ".join(f"{summary.actions[action]} {action}" for action in ACTIONS)
        lines.append(
            f"Scanned {summary.actions.total()} texts: {actions}. Bad rows: {summary.bad}."
        )
        lines += (f"  {slug}: {count}" for slug, count in summary.categories.most_common())
        self.stderr.write("\n".join(lines), style_func=str)


def _set_status(summary: Summary, fail_on: str | None) -> None:
    failing = ACTIONS[ACTIONS.index(fail_on) :] if fail_on else ()
    if found := sum(summary.actions[action] for action in failing):
        raise CommandError(f"Texts that got {' or '.join(failing)}: {found}.", returncode=FOUND)
    if summary.bad:
        raise CommandError(f"Rows that could not be checked: {summary.bad}.", returncode=BAD_ROWS)
