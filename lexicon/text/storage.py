"""A disk cache for lookup tables that take seconds to build."""

import contextlib
import hashlib
import logging
import os
import sys
import tempfile
import threading
import unicodedata
import zlib
from array import array
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path

logger = logging.getLogger(__name__)

Tables = Sequence["array[int]"]

_loaded: dict[Callable[[], Tables], Tables] = {}
_lock = threading.RLock()


def stored_tables(build: Callable[[], Tables], *packages: str) -> Tables:
    """Return the arrays of 32-bit numbers that `build` makes from the data of `packages`.

    They are built again when that data or our code changes, or when the file is damaged.
    """
    # Another thread may hold the lock for seconds, while it builds other tables.
    if build in _loaded:
        return _loaded[build]
    with _lock:
        if build not in _loaded:
            name = f"{build.__name__.strip('_')}-{_version(build, packages)}"
            paths = [folder / name for folder in _folders()]
            tables = next(filter(None, map(_read, paths)), None)
            if tables is None:
                tables = build()
                if not any(_write(path, tables) for path in paths):
                    logger.warning("No folder to keep %s in; set WORDGUARD_CACHE_DIR.", name)
            _loaded[build] = tables
        return _loaded[build]


def _folders() -> list[Path]:
    if chosen := os.environ.get("WORDGUARD_CACHE_DIR"):
        return [Path(chosen)]
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [Path(cache, "wordguard", "tables")]
    # Service accounts often have no home to write to.
    if data := os.environ.get("WORDGUARD_DATA_DIR"):
        folders.append(Path(data, "tables"))
    return folders


def _version(build: Callable[[], Tables], packages: Sequence[str]) -> str:
    digest = hashlib.sha256(f"{unicodedata.unidata_version} {sys.byteorder}".encode())
    for package in packages:
        digest.update(metadata.version(package).encode())
    builder = Path(build.__code__.co_filename)
    for source in sorted({*builder.parent.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _read(path: Path) -> Tables | None:
    try:
        numbers = array("I", zlib.decompress(path.read_bytes()))
    except (OSError, ValueError, zlib.error):
        return None
    tables, at = [], 0
    while at < len(numbers):
        end = at + 1 + numbers[at]
        tables.append(numbers[at + 1 : end])
        at = end
    return tables


def _write(path: Path, tables: Tables) -> bool:
    body = b"".join(array("I", [len(table)]).tobytes() + table.tobytes() for table in tables)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, temporary = tempfile.mkstemp(dir=path.parent)
    except OSError:
        return False
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(zlib.compress(body, 1))
        os.chmod(temporary, 0o644)
        os.replace(temporary, path)
    except OSError:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        return False
    return True
