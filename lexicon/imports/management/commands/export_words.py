from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from lexicon.files import FileError
from lexicon.files.terminal import byte_writer
from lexicon.imports.exporting import EXPORT_FORMATS, plain_words, words_export
from lexicon.models import Word, WordList
from lexicon.selectors import list_named


class Command(BaseCommand):
    help = "Write words to standard output, in a form that import_words reads back."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--list", metavar="NAME", help="default: all, with a column for the list"
        )
        parser.add_argument("--format", choices=EXPORT_FORMATS, default="csv")

    def handle(self, *args: Any, **arguments: Any) -> None:
        name, format = arguments["list"], arguments["format"]
        words = Word.objects.all() if name is None else Word.objects.filter(list=_list(name))
        if format == "xlsx" and self.stdout.isatty():
            raise CommandError("A workbook is binary. Send it to a file: > words.xlsx")
        write = byte_writer(self.stdout)
        try:
            for piece in words_export(words, format, name_lists=name is None):
                write(piece)
        except FileError as error:
            raise CommandError(str(error)) from error
        if format == "txt" and (left_out := words.count() - plain_words(words).count()):
            self.stderr.write(
                f"Left out {left_out} allow phrases, patterns or disabled words, "
                "which txt cannot hold. Use --format csv to keep them."
            )
        if format == "txt" and (replaced := plain_words(words).exclude(replacement="").count()):
            self.stderr.write(
                f"Left out the replacements of {replaced} words. Use --format csv to keep them."
            )


def _list(name: str) -> WordList:
    if word_list := list_named(name):
        return word_list
    names = ", ".join(WordList.objects.values_list("name", flat=True)[:30])
    raise CommandError(f'The list "{name}" does not exist. Use one of: {names}.')
