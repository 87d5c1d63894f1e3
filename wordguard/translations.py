"""Compiling translation catalogues without gettext. The build runs this file on its own."""

import os
from pathlib import Path

PACKAGES = ("wordguard", "lexicon", "detection")


def catalogues(root: Path) -> list[Path]:
    return sorted(path for name in PACKAGES for path in (root / name).glob("**/LC_MESSAGES/*.po"))


def compile_catalogues(root: Path) -> None:
    """Write the .mo file beside each .po file that is newer than it."""
    for source in catalogues(root):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            import polib

            draft = target.with_suffix(f".{os.getpid()}.mo")
            polib.pofile(str(source)).save_as_mofile(str(draft))
            draft.replace(target)
