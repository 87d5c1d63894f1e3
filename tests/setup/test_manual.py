import re

from django.core.management import get_commands

from tests.live_server import ROOT
from wordguard.translations import PACKAGES

MANUAL = (ROOT / "docs" / "configuration.md").read_text(encoding="utf-8")
READ_FROM_THE_ENVIRONMENT = re.compile(r'(?:env\.\w+|environ\.get)\(\s*"(WORDGUARD_\w+)"')


def test_every_setting_is_in_the_manual():
    sources = [path for name in PACKAGES for path in (ROOT / name).rglob("*.py")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    settings = set(READ_FROM_THE_ENVIRONMENT.findall(text))
    assert "WORDGUARD_DATA_DIR" in settings
    assert {name for name in settings if f"| `{name}` |" not in MANUAL} == set()


def test_every_command_is_in_the_manual():
    ours = {name for name, app in get_commands().items() if app.startswith(PACKAGES)}
    assert "serve" in ours
    assert {name for name in ours if f"| `{name}" not in MANUAL} == set()
