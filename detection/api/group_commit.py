"""Stores the texts of concurrent requests together, since a commit costs more than a row."""

import asyncio
from concurrent.futures import Executor
from typing import NamedTuple

from django.db import OperationalError, close_old_connections

from detection.api.errors import database
from detection.services.reviews import TURN_SECONDS, Submission, reviews_store
from lexicon.outages import DATABASE_FAILURES


class _Waiting(NamedTuple):
    submission: Submission
    stored: "asyncio.Future[int]"


class GroupWriter:
    """Belongs to one event loop. The texts that arrive during one commit make up the next."""

    def __init__(self, threads: Executor) -> None:
        self._threads = threads
        self._waiting: list[_Waiting] = []
        self._task: asyncio.Task[None] | None = None

    def store(self, submission: Submission) -> "asyncio.Future[int]":
        """Return the review's id once it is committed, or the database's error."""
        stored = asyncio.get_running_loop().create_future()
        self._waiting.append(_Waiting(submission, stored))
        if self._task is None:
            self._task = asyncio.create_task(self._write_all())
        return stored

    async def _write_all(self) -> None:
        loop = asyncio.get_running_loop()
        try:
            while group := self._take():
                submissions = [each.submission for each in group]
                written = loop.run_in_executor(self._threads, _write, submissions)
                while not (await asyncio.wait([written], timeout=TURN_SECONDS))[0]:
                    # A blocked text can do without its record, and should not wait for a long one.
                    for each in self._take():
                        _settle(each.stored, OperationalError("database is locked"))
                for each, outcome in zip(group, written.result(), strict=True):
                    _settle(each.stored, outcome)
        finally:
            self._task = None

    def _take(self) -> list[_Waiting]:
        taken, self._waiting = self._waiting, []
        return taken


def _settle(stored: "asyncio.Future[int]", outcome: int | Exception) -> None:
    if stored.cancelled():
        return
    if isinstance(outcome, Exception):
        stored.set_exception(outcome)
    else:
        stored.set_result(outcome)


def _write(submissions: list[Submission]) -> list[int | Exception]:
    """Return each text's id, or the error that kept it from being stored."""
    try:
        with database.attempt():
            close_old_connections()  # as Django does for each request
            return [*reviews_store(submissions)]
    except Exception as error:
        if len(submissions) == 1 or isinstance(error, DATABASE_FAILURES):
            return [error] * len(submissions)
    # One caller's text must not cost the others theirs.
    return [_write([submission])[0] for submission in submissions]
