from argparse import ArgumentParser
from typing import Any

import orjson
from django.core.management.base import BaseCommand, CommandError

from detection.suggestions.errors import SuggestionError
from detection.suggestions.finding import clean_seeds, find_terms, require_extra
from detection.suggestions.posts import Gathered, posts_of_file, posts_of_reviews
from lexicon.files import FileError, add_reading_arguments, open_texts, reading_options
from lexicon.files.terminal import Progress, byte_writer, progress_bar


class Command(BaseCommand):
    help = "Print terms of a corpus that may belong with these words, best first. Lists nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("words", nargs="+", metavar="WORD", help="a few words on one subject")
        source = parser.add_mutually_exclusive_group(required=True).add_argument
        source("--corpus", metavar="FILE", help="a file of posts, or - for standard input")
        source("--reviews", action="store_true", help="use the stored texts as the corpus")
        add("--top", type=int, default=20, help="how many terms; default: 20")
        add("--model", help="a model's name or folder; default: WORDGUARD_SUGGEST_MODEL")
        add("--examples", action="store_true", help="add the count of posts and example posts")
        add_reading_arguments(parser, "text")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["top"] < 1:
            raise CommandError("--top must be 1 or more.")
        try:
            require_extra()
            seeds = clean_seeds(options["words"])
            with progress_bar() as progress:
                gathered = _gather(options, progress)
                for note in gathered.notes:
                    self.stderr.write(note, style_func=str)
                terms = find_terms(
                    seeds, gathered.posts, options["top"], progress, options["model"]
                )
        except (SuggestionError, FileError) as error:
            raise CommandError(str(error)) from error
        if not terms:
            self.stderr.write("No new term stands out in this corpus.", style_func=str)
        write = byte_writer(self.stdout)
        for term in terms:
            line = {"text": term.text, "score": term.score, "near": term.near}
            if options["examples"]:
                line |= {"posts": term.post_count, "examples": [p.text for p in term.examples]}
            write(orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE))


def _gather(options: dict[str, Any], progress: Progress) -> Gathered:
    if options["reviews"]:
        return posts_of_reviews(progress)
    with open_texts(options["corpus"], reading_options(options)) as table:
        return posts_of_file(table, progress)
