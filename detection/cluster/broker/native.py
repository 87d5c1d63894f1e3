"""Loads the C++ library of rocketmq-client-python, and removes the files that it leaves."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from types import ModuleType

INSTANCE_PREFIX = "wordguard-"
_KEEP_FILES_SECONDS = 7 * 24 * 3600


class BrokerError(Exception):
    def __init__(self, problem: str, fix: str = "") -> None:
        super().__init__(problem)
        self.fix = fix


def load_client() -> ModuleType:
    try:
        from rocketmq import client
    except ModuleNotFoundError as error:
        raise BrokerError(
            "WORDGUARD_ROCKETMQ_NAMESRV is set, but rocketmq-client-python is not installed.",
            "Run `pip install rocketmq-client-python==2.0.0`, then `wordguard install_rocketmq`.",
        ) from error
    except (ImportError, OSError, AttributeError) as error:
        raise BrokerError(
            f"RocketMQ's native library cannot be loaded: {error}.",
            "Run `wordguard install_rocketmq`, or unset WORDGUARD_ROCKETMQ_NAMESRV.",
        ) from error
    # The library aborts the whole process if it cannot write here.
    for folder in (_logs(), _offsets()):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise BrokerError(
                f"RocketMQ's client cannot write to {folder}.",
                "Set HOME to a folder that this user can write to.",
            )
    return client


def prune_files() -> None:
    """Remove the old logs and offsets folders. Every process leaves one of each behind."""
    cutoff = time.time() - _KEEP_FILES_SECONDS
    with suppress(OSError):
        for log in _logs().glob("*_rocketmq-cpp.log*"):
            if log.stat().st_mtime < cutoff:
                log.unlink()
        for folder in _offsets().glob(f"*@{INSTANCE_PREFIX}*"):
            if all(path.stat().st_mtime < cutoff for path in (folder, *folder.rglob("*"))):
                shutil.rmtree(folder)


def _logs() -> Path:
    return Path.home() / "logs" / "rocketmq-cpp"


def _offsets() -> Path:
    return Path.home() / ".rocketmq_offsets"
