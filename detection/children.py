"""Runs heavy numerical work in a child process, so that no server or worker keeps its memory.

The child's standard input holds one JSON request. Its standard output gets JSON lines: `done` and
`total` every second, and then the result, or `error`. This module imports no Django.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from tempfile import TemporaryFile
from typing import Any


class ChildFailed(Exception):
    """The child gave no result. The message is its last words, or empty if it was killed."""


def program_of(module: str) -> str:
    """Return the source that calls a module's `main`, from the parent's own copy of Wordguard."""
    return f"import sys\nsys.path[:] = sys.argv[1:]\nfrom {module} import main\nmain()"


def ask_child(
    program: str,
    request: Mapping[str, Any],
    on_progress: Callable[[int, int], object],
    environment: Mapping[str, str],
) -> dict[str, Any]:
    """Run a program and return its result. `on_progress` may raise to stop it."""
    command = [sys.executable, "-c", program, *map(str, sys.path)]
    answer: dict[str, Any] = {}
    with TemporaryFile() as question, TemporaryFile("w+", errors="replace") as log:
        question.write(json.dumps(request, ensure_ascii=False).encode(errors="replace"))
        question.seek(0)
        with subprocess.Popen(
            command,
            stdin=question,
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | environment,
        ) as child:
            try:
                for line in child.stdout or ():
                    answer = json.loads(line) if line.endswith(b"\n") else {}
                    if "done" not in answer:
                        break
                    on_progress(answer["done"], answer["total"])
                else:
                    answer = {}
                    child.wait()
            finally:
                child.kill()
        if answer and "error" not in answer:
            return answer
        log.seek(0)
        last_line = log.read().strip().rpartition("\n")[2]
    raise ChildFailed(answer.get("error") or ("" if child.returncode < 0 else last_line))


def answer_parent(
    work: Callable[[dict[str, Any]], dict[str, Any]], progress: Callable[[], tuple[int, int]]
) -> None:
    """Read the request, and write what `work` returns. Meanwhile report `done` and `total`."""
    # Whatever the libraries print goes to standard error, not among the answers.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    if hasattr(os, "nice"):
        os.nice(10)  # detection on this host comes first
    result: dict[str, Any] = {}

    def run() -> None:
        try:
            result.update(work(json.load(sys.stdin.buffer)))
        except Exception as error:
            result["error"] = f"{type(error).__name__}: {error}"

    # A daemon, so that the work ends with the broken pipe when nobody is listening any more.
    worker = threading.Thread(target=run, daemon=True)
    worker.start()
    while worker.is_alive():
        print(json.dumps(dict(zip(("done", "total"), progress(), strict=True))), file=answers)
        worker.join(1)
    print(json.dumps(result), file=answers)
