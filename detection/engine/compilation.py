"""Explaining why the engine is not compiled."""

import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
_COMPILED_MODULE = f"detection/engine/shared{EXTENSION_SUFFIXES[0]}"


def why_interpreted() -> str:
    """Return the cause and its fix, in sentences for the log."""
    for folder in sys.path:
        if Path(folder, _COMPILED_MODULE).exists():
            return (
                f"The uncompiled sources in {_ROOT} hide the compiled package in {folder}. "
                "Run `pip install .` beside the sources, or start from another folder."
            )
    if (_ROOT / "build_engine.py").exists():
        return (
            f"The sources in {_ROOT} were not built for this Python. Run `python build_engine.py` "
            "there, which needs setuptools, a C compiler and Python's headers."
        )
    return "Install a C compiler and Python's headers, then install Wordguard again."
