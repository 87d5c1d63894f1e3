"""What the commands that read and write files share: a progress bar and binary output."""

import codecs
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.management.base import OutputWrapper

# Told what is being done, and the share of it that is done if that is known.
Progress = Callable[[str, float | None], None]


def no_progress(stage: str, share: float | None) -> None:
    pass


@contextmanager
def progress_bar(*, wanted: bool = True) -> Iterator[Progress]:
    """Show a bar on standard error if that is a terminal."""
    if not wanted or not sys.stderr.isatty():
        yield no_progress
        return
    from rich import console, progress

    terminal = console.Console(stderr=True)
    with progress.Progress(console=terminal, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)

        def show(stage: str, share: float | None) -> None:
            total = None if share is None else 100
            bar.update(task, description=stage, total=total, completed=100 * (share or 0))

        yield show


def byte_writer(stdout: OutputWrapper) -> Callable[[bytes], object]:
    """Return a function that writes UTF-8 whatever the locale, or text to a text-only stream."""
    if buffer := getattr(stdout, "buffer", None):
        return buffer.write
    decoder = codecs.getincrementaldecoder("utf-8")()
    return lambda data: stdout.write(decoder.decode(data), ending="")
