"""Computes the embeddings of texts, and caches them on disk by hash."""

import hashlib
import os
import sqlite3
import time
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

_BATCH = 64
_UNUSED_DAYS = 60


class Encoder:
    """Reads vectors from the cache, and computes the missing ones with the model."""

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
            # Checking the hub for updates costs seconds, and could outdate the cached vectors.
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


def _identity(model: str) -> str:
    """Return a key for the model, which changes when its folder's files are replaced."""
    if not os.path.isdir(model):
        return model
    files = sorted(path for path in Path(model).resolve().rglob("*") if path.is_file())
    return repr([(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in files])


def _digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=16).digest()
