"""Installing in a new environment away from the checkout, and trying what was installed."""

import os
import re
import shutil
import subprocess
import sys

from tests.live_server import ROOT, LiveServer

PINNED = ("--constraint", ROOT / "requirements.txt")
NO_COMPILER = os.environ | {"CC": "no-such-compiler"}
UV = (sys.executable, "-m", "uv", "--quiet")


def run(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def fresh_clone(folder):
    """Copy the checkout as it is now, without what git ignores, and return the copy."""
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in names.split("\0"):
        if (ROOT / name).is_file():
            (folder / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / "clone" / name)
    return folder / "clone"


def install(folder, *arguments):
    """Returns the new environment's python."""
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *arguments)
    return python


def is_compiled(python, folder):
    code = "from detection.engine import COMPILED; print(COMPILED)"
    return {"True": True, "False": False}[run(python, "-c", code, cwd=folder).strip()]


def assert_serves(folder, *command):
    env = {"WORDGUARD_STARTER_LEXICON": "true"}
    with LiveServer(folder, env, command=[*map(str, command)]) as server:
        assert server.detect("你个笨 蛋")["masked"] == "你个***"
        for language, button in [("en", "Paste words"), ("zh-CN", "批量粘贴")]:
            console = server.console(language)
            page = console.open("/admin/lexicon/word/")
            assert button in page
        assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page + console.open("/api/docs"))
        assert "/static/console/theme.css" in assets
        assert all(map(console.open, assets))
    assert "Traceback" not in server.output
    return server.output
