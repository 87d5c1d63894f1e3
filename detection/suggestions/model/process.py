"""Runs the model in the child process, and answers with what `scoring.scored` returns."""

from pathlib import Path
from typing import Any

from detection.children import answer_parent
from detection.suggestions.model.scoring import scored
from detection.suggestions.model.vectors import Encoder


def main() -> None:
    encoders: list[Encoder] = []

    def work(request: dict[str, Any]) -> dict[str, Any]:
        encoders.append(Encoder(request.pop("model"), Path(request.pop("cache"))))
        return scored(encoders[0].encode, **request)

    answer_parent(work, lambda: (encoders[0].done, encoders[0].total) if encoders else (0, 0))
