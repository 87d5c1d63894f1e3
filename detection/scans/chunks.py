"""Splits a scan's file into chunks, and checks one chunk."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import orjson
from django.conf import settings
from django.core.files.storage import default_storage
from django.db import transaction

from detection import live
from detection.checking import PolicyRules
from detection.scans import claims
from detection.scans.flagged import ChunkResult, chunk_result_delete
from detection.scans.models import Chunk, Scan
from detection.scans.recording import Recording
from detection.scans.scanning import Message, Scanner, message_of, reading_notes
from lexicon.files import FileError, open_texts, reading_options
from lexicon.files.storage import file_store, stored_file

_CHUNK_LENGTH = 1_000_000


def file_split(scan: Scan) -> Iterator[None]:
    """Split the file into chunks and yield after each. A retry skips the chunks that exist."""
    existing = scan.chunks.count()
    options = reading_options(scan.options)
    with stored_file(scan.upload) as file, open_texts(file, options, name=scan.name) as table:
        for number, messages in enumerate(_pages(map(message_of, table))):
            if number < existing:
                continue
            source = file_store(scan.folder, orjson.dumps(messages))
            chunk = Chunk(scan=scan, number=number, rows=len(messages), source=source)
            if not claims.chunk_add(chunk, table.progress or 0):
                default_storage.delete(source)
                if not Scan.active().filter(pk=scan.pk).exists():
                    return
            yield
    claims.split_finish(scan.pk, reading_notes(table))
    default_storage.delete(scan.upload)


def _pages(messages: Iterable[Message]) -> Iterator[list[Message]]:
    rows = settings.WORDGUARD_SCAN_CHUNK_ROWS
    page: list[Message] = []
    length = 0
    for message in messages:
        page.append(message)
        length += len(message[2])
        if len(page) >= rows or length >= _CHUNK_LENGTH:
            yield page
            page, length = [], 0
    if page:
        yield page


def chunk_check(scan: Scan, chunk: Chunk) -> None:
    try:
        with stored_file(chunk.source) as file:
            messages = orjson.loads(file.read())
    except FileError:
        if scan.chunks.filter(pk=chunk.pk, result="").exists():
            raise
        return  # another worker has just finished it
    rules = PolicyRules.from_json(scan.rules)
    lexicon = lexicon_at(scan.key.hex, scan.revision, rules.list_ids)
    scanner = Scanner(rules, lexicon, flagged_only=scan.options.get("flagged_only", False))
    recording = Recording(scan.client) if scan.options.get("record") else None
    checked = ChunkResult()
    for message in messages:
        line, verdict = scanner.scan(message)
        checked.add(line, verdict)
        if recording and verdict:
            recording.add(verdict, id=message[1])
    result = checked.store(scan.folder)
    with transaction.atomic():
        is_first = claims.chunk_finish(chunk, result, scanner.summary)
        if recording and is_first:
            recording.store()
    if is_first:
        default_storage.delete(chunk.source)
    else:
        chunk_result_delete(result)


@lru_cache(maxsize=2)
def lexicon_at(scan_key: str, revision: int, lists: frozenset[int] | None) -> live.LoadedLexicon:
    """Load the lexicon at a revision, once in each worker for all chunks of a scan."""
    return live.snapshot(lists, revision)
