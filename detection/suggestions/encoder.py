"""The only code that loads the model. `similarity` runs it as a process of its own.

So torch never enters a server or a worker, and its memory goes back when the search ends.
Standard input holds one JSON request. Standard output gets JSON lines: `done` and `total` every
second, then `similarities` (a row for each post, a column for each seed) or `error`.
"""

import hashlib
import json
import os
import sqlite3
import sys
import threading
import time
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

_BATCH = 64
_UNUSED_DAYS = 60
# Words on no one subject. All that they have in common is being bare words.
_NEUTRAL = [
    *("桌子", "天气", "昨天", "苹果", "走路", "河流", "蓝色", "句号", "窗户", "星期"),
    *("table", "weather", "yesterday", "apple", "walk", "river", "blue", "comma", "window", "week"),
]
# With this many posts that use a seed, they count half as much as the seed's own vector.
_USES_FOR_HALF_WEIGHT = 5


class Encoder:
    """Vectors from the cache, and from the model for what the cache lacks."""

    def __init__(self, model: str, cache_folder: Path) -> None:
        self.done = self.total = 0
        self._name = model
        self._cache_folder = cache_folder

    def encode(self, texts: list[str]) -> Any:
        today = int(time.time() // 86400)
        keys = {text: _digest(text) for text in texts}
        vectors = {}
        with closing(self._open_cache()) as cache:
            for text, key in keys.items():
                if row := cache.execute("SELECT data FROM vector WHERE key = ?", [key]).fetchone():
                    vectors[text] = row[0]
            with cache:
                used = [(today, keys[text], today) for text in vectors]
                cache.executemany("UPDATE vector SET day = ? WHERE key = ? AND day < ?", used)
                cache.execute("DELETE FROM vector WHERE day < ?", [today - _UNUSED_DAYS])
            # A batch is padded to its longest text.
            missing = sorted(keys.keys() - vectors.keys(), key=lambda text: (len(text), text))
            self.total = len(missing)
            for start in range(0, len(missing), _BATCH):
                batch = missing[start : start + _BATCH]
                encoded = self._model.encode(batch, normalize_embeddings=True)
                vectors.update(zip(batch, map(bytes, encoded.astype("<f2")), strict=True))
                with cache:
                    rows = [(keys[text], today, vectors[text]) for text in batch]
                    cache.executemany("INSERT OR REPLACE INTO vector VALUES (?, ?, ?)", rows)
                self.done += len(batch)
        packed = np.frombuffer(b"".join(vectors[text] for text in texts), "<f2")
        return packed.reshape(len(texts), -1).astype(np.float32)

    @cached_property
    def _model(self) -> Any:
        from sentence_transformers import SentenceTransformer

        try:
            # Asking the hub for news costs seconds, and could outdate the cached vectors.
            return SentenceTransformer(self._name, local_files_only=True)
        except (OSError, ValueError):
            return SentenceTransformer(self._name)

    def _open_cache(self) -> sqlite3.Connection:
        self._cache_folder.mkdir(parents=True, exist_ok=True)
        name = _digest(_identity(self._name)).hex()
        cache = sqlite3.connect(self._cache_folder / f"{name}.sqlite3", timeout=60)
        cache.execute(
            "CREATE TABLE IF NOT EXISTS vector (key BLOB PRIMARY KEY, day INT, data BLOB)"
        )
        return cache


def _similarities(
    encoder: Encoder, seeds: list[str], posts: list[str], uses: list[list[int]]
) -> Any:
    """`uses` holds, for each seed, the indexes of the posts that use it."""
    vectors = encoder.encode(_NEUTRAL + seeds + posts)
    neutral, subjects, corpus = np.split(vectors, [len(_NEUTRAL), len(_NEUTRAL) + len(seeds)])
    # To a model, every bare word resembles every short or garbled post. Take that part out.
    bareness = _unit(neutral.mean(axis=0))
    subjects = _unit(subjects - np.outer(subjects @ bareness, bareness))
    # A seed may be slang that the model does not know, but its posts show what it means.
    centre = corpus.mean(axis=0)
    for subject, indexes in zip(subjects, uses, strict=True):
        if indexes:
            weight = len(indexes) / (len(indexes) + _USES_FOR_HALF_WEIGHT)
            subject += weight * _unit(corpus[indexes].mean(axis=0) - centre)
    return corpus @ _unit(subjects).T


def _unit(vectors: Any) -> Any:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-6)


def _identity(model: str) -> str:
    """A folder whose files were replaced is another model."""
    if not os.path.isdir(model):
        return model
    files = sorted(path for path in Path(model).resolve().rglob("*") if path.is_file())
    return repr([(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in files])


def _digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=16).digest()


def main() -> None:
    # Whatever the libraries print goes to standard error, not among the answers.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    if hasattr(os, "nice"):
        os.nice(10)  # detection on this host comes first
    request = json.load(sys.stdin)
    encoder = Encoder(request["model"], Path(request["cache"]))
    result: dict[str, object] = {}

    def compare() -> None:
        try:
            rows = _similarities(encoder, request["seeds"], request["posts"], request["uses"])
            result["similarities"] = rows.astype(float).round(4).tolist()
        except Exception as error:
            result["error"] = f"{type(error).__name__}: {error}"

    # A daemon, so that the work ends with the broken pipe when nobody is listening any more.
    worker = threading.Thread(target=compare, daemon=True)
    worker.start()
    while worker.is_alive():
        print(json.dumps({"done": encoder.done, "total": encoder.total}), file=answers)
        worker.join(1)
    print(json.dumps(result), file=answers)


if __name__ == "__main__":
    main()
