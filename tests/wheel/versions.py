"""The two ends of what pyproject.toml allows: the lowest packages and the newest Python."""

import shutil
import subprocess
import sys
import tomllib
from itertools import takewhile
from pathlib import Path

from tests.cluster.servers.process import USER_CACHE
from tests.live_server import ROOT
from tests.wheel.installing import UV, run

PROJECT = ROOT / "pyproject.toml"


def lowest_versions(folder):
    """Write a constraints file with the lowest version of each dependency, a build's included."""
    build = folder / "build-requirements.txt"
    build.write_text("\n".join(tomllib.loads(PROJECT.read_text())["build-system"]["requires"]))
    options = ["--extra=mysql", "--extra=rocketmq", "--resolution=lowest-direct"]
    run(*UV, "pip", "compile", PROJECT, build, *options, "-o", folder / "lowest.txt")
    return folder / "lowest.txt"


def newest_python():
    """Return the newest Python that can be found or fetched and that the dependencies support."""
    later = (f"3.{minor}" for minor in range(sys.version_info.minor + 1, 30))
    for version in reversed(list(takewhile(_has_wheels, later))):
        if python := _found(version) or _fetched(version):
            return python
    return sys.executable


def _has_wheels(version):
    # jieba is pure Python, and is published only as source.
    options = [f"--python-version={version}", "--only-binary=:all:", "--no-binary=jieba"]
    return _succeeds(*UV, "pip", "compile", PROJECT, *options)


def _found(version):
    candidates = [
        shutil.which(f"python{version}"),
        *Path.home().glob(f".pyenv/versions/{version}.*/bin/python"),
        *_cached(version).glob("bin/python"),
    ]
    # A pyenv shim may not run, and Debian packages ensurepip apart.
    return next((p for p in candidates if p and _succeeds(p, "-c", "import ensurepip")), None)


def _fetched(version):
    if not shutil.which("micromamba"):
        return None
    create = ["micromamba", "create", "--yes", "--channel=conda-forge", f"python={version}"]
    return _succeeds(*create, f"--prefix={_cached(version)}") and _found(version)


def _cached(version):
    return USER_CACHE / "wordguard" / f"python{version}"


def _succeeds(*command):
    return subprocess.run(command, capture_output=True).returncode == 0
