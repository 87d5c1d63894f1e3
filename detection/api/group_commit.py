"""Stores the texts of concurrent requests together, since a commit costs more than a row."""

import asyncio
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

from django.db import close_old_connections

from detection.api.errors import database
from detection.services.reviews import Submission, reviews_store
from lexicon.outages import DATABASE_FAILURES

# How long texts wait for the commit before theirs. Its connection may hang while others work.
OVERDUE_SECONDS = 0.25


class _Waiting(NamedTuple):
    submission: Submission
    # The review's id, an error, or None if the caller must write the text itself.
    outcome: "asyncio.Future[int | Exception | None]"


class GroupWriter:
    """Belongs to one event loop. The texts that arrive during one commit make up the next.

    While a commit is overdue, each text is written by itself in one of `spare_threads`.
    """

    def __init__(self, spare_threads: Executor) -> None:
        self._own_thread = ThreadPoolExecutor(1, "store")
        self._spare_threads = spare_threads
        self._waiting: list[_Waiting] = []
        self._task: asyncio.Task[None] | None = None
        self._is_overdue = False

    async def store(self, submission: Submission) -> int:
        """Return the review's id once it is committed, or raise the database's error."""
        loop = asyncio.get_running_loop()
        outcome = None
        if not self._is_overdue:
            waiting = _Waiting(submission, loop.create_future())
            self._waiting.append(waiting)
            self._task = self._task or asyncio.create_task(self._write_all())
            outcome = await waiting.outcome
        if outcome is None:
            (outcome,) = await loop.run_in_executor(self._spare_threads, _write, [submission])
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async def _write_all(self) -> None:
        while group := self._take():
            try:
                outcomes = await self._write_group([each.submission for each in group])
            except Exception as error:  # No thread starts once the process is exiting.
                outcomes = [error] * len(group)
            for each, outcome in zip(group, outcomes, strict=True):
                _settle(each, outcome)
        self._task = None

    async def _write_group(self, submissions: list[Submission]) -> list[int | Exception]:
        loop = asyncio.get_running_loop()
        timer = loop.call_later(OVERDUE_SECONDS, self._stop_grouping)
        try:
            return await loop.run_in_executor(self._own_thread, _write, submissions)
        finally:
            timer.cancel()
            self._is_overdue = False

    def _stop_grouping(self) -> None:
        self._is_overdue = True
        for each in self._take():
            _settle(each, None)

    def _take(self) -> list[_Waiting]:
        taken, self._waiting = self._waiting, []
        return taken


def _settle(waiting: _Waiting, outcome: int | Exception | None) -> None:
    if not waiting.outcome.cancelled():
        waiting.outcome.set_result(outcome)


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
