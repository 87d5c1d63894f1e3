"""The wheel, built from the sdist and installed in a new environment away from the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.live_server import ROOT, LiveServer
from wordguard.translations import PACKAGES


def run(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module", params=["compiled", "no compiler"])
def installed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    compiled = request.param == "compiled"
    env = os.environ | ({} if compiled else {"CC": "no-such-compiler"})
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, env=env)
    wheel = next(folder.glob("*.whl"))
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    pinned = ["--constraint", ROOT / "requirements.txt"]
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *pinned, wheel)
    return wheel, python, compiled


def test_wheel_carries_every_file_of_the_product(installed):
    tracked = run("git", "ls-files", *PACKAGES, "templates", "static", cwd=ROOT).splitlines()
    wanted = {name if name.startswith(PACKAGES) else f"wordguard/{name}" for name in tracked}
    wanted |= {str(Path(name).with_suffix(".mo")) for name in wanted if name.endswith(".po")}
    assert wanted - set(zipfile.ZipFile(installed[0]).namelist()) == set()


def test_engine_is_compiled_wherever_it_can_be(installed, tmp_path):
    _wheel, python, compiled = installed
    code = "from detection.engine import COMPILED; print(COMPILED)"
    assert run(python, "-c", code, cwd=tmp_path).strip() == str(compiled)


def test_installed_command_serves_the_api_and_the_styled_console(installed, tmp_path):
    command = [str(installed[1].with_name("wordguard"))]
    with LiveServer(tmp_path, {"WORDGUARD_STARTER_LEXICON": "true"}, command=command) as server:
        assert server.detect("你个笨 蛋")["masked"] == "你个***"
        for language, button in [("en", "Paste words"), ("zh-CN", "批量粘贴")]:
            console = server.console(language)
            page = console.open("/admin/lexicon/word/")
            assert button in page
        assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page + console.open("/api/docs"))
        assert "/static/console/theme.css" in assets
        assert all(map(console.open, assets))
