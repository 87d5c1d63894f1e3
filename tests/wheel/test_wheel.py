"""The wheel, built from the sdist, with and without a C compiler."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.live_server import ROOT
from tests.wheel.installing import (
    NO_COMPILER,
    PINNED,
    UV,
    assert_serves,
    fresh_clone,
    install,
    is_compiled,
    run,
)
from wordguard.translations import PACKAGES


@pytest.fixture(scope="module", params=["compiled", "no compiler"])
def installed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    compiled = request.param == "compiled"
    env = None if compiled else NO_COMPILER
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, env=env)
    wheel = next(folder.glob("*.whl"))
    return wheel, install(folder, *PINNED, wheel), compiled


def test_wheel_carries_every_file_of_the_product(installed):
    tracked = run("git", "ls-files", *PACKAGES, "templates", "static", cwd=ROOT).splitlines()
    wanted = {name if name.startswith(PACKAGES) else f"wordguard/{name}" for name in tracked}
    wanted |= {str(Path(name).with_suffix(".mo")) for name in wanted if name.endswith(".po")}
    assert wanted - set(zipfile.ZipFile(installed[0]).namelist()) == set()


def test_installed_command_serves_on_the_best_engine_that_could_be_built(installed, tmp_path):
    _wheel, python, compiled = installed
    assert is_compiled(python, tmp_path) == compiled
    # The clone's sources are not compiled, and no process of the server may import them.
    output = assert_serves(fresh_clone(tmp_path), python.with_name("wordguard"))
    assert ("not compiled" in output) != compiled
    assert ("Install a C compiler" in output) != compiled


def test_warning_in_a_clone_that_was_not_built_names_the_cause(installed, tmp_path):
    _wheel, python, compiled = installed
    clone = fresh_clone(tmp_path)
    command = [python, "-c", "from wordguard import Matcher; Matcher()"]
    warning = subprocess.run(command, cwd=clone, capture_output=True, text=True).stderr
    cause = "hide the compiled package" if compiled else "were not built for this Python"
    assert f"sources in {clone} {cause}" in warning


def test_requirements_pin_every_package_that_production_needs(tmp_path):
    pinned = (ROOT / "requirements.txt").read_text()
    (resolved := tmp_path / "requirements.txt").write_text(pinned)
    extras = [f"--extra={name}" for name in ("checkout", "learn", "mysql", "rocketmq")]
    options = ["--universal", "--python-version=3.11", "--no-annotate", "--no-header"]
    run(*UV, "pip", "compile", ROOT / "pyproject.toml", *extras, *options, "-o", resolved)
    assert resolved.read_text() == pinned, "Run: make requirements"
