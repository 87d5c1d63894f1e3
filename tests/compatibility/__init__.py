"""What each release promised and stored. docs/architecture.md says how to add a release."""

from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.compatibility.suite")

RELEASES_DIR = Path(__file__).parent / "releases"
RELEASES = sorted(path.name for path in RELEASES_DIR.glob("*.*"))


def releases_with(file_name):
    return [release for release in RELEASES if (RELEASES_DIR / release / file_name).exists()]
