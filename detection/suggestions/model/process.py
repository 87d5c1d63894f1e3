"""Runs the model in the child process.

Standard input holds one JSON request. Standard output gets JSON lines: `done` and `total` every
second, then what `scoring.scored` returns, or `error`.
"""

import json
import os
import sys
import threading
from pathlib import Path
from typing import Any

from detection.suggestions.model.scoring import scored
from detection.suggestions.model.vectors import Encoder


def main() -> None:
    # Whatever the libraries print goes to standard error, not among the answers.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    if hasattr(os, "nice"):
        os.nice(10)  # detection on this host comes first
    request = json.load(sys.stdin)
    encoder = Encoder(request.pop("model"), Path(request.pop("cache")))
    result: dict[str, Any] = {}

    def score() -> None:
        try:
            result.update(scored(encoder.encode, **request))
        except Exception as error:
            result["error"] = f"{type(error).__name__}: {error}"

    # A daemon, so that the work ends with the broken pipe when nobody is listening any more.
    worker = threading.Thread(target=score, daemon=True)
    worker.start()
    while worker.is_alive():
        print(json.dumps({"done": encoder.done, "total": encoder.total}), file=answers)
        worker.join(1)
    print(json.dumps(result), file=answers)
