"""What every module lists in `__all__`, as the plain data that `interfaces` compares."""

import importlib
import json
import re
import sys

from tests.compatibility.interfaces import parameters
from tests.live_server import ROOT
from wordguard.translations import PACKAGES


def describe():
    """Maps each exported name to its parameters, or to None if they cannot be seen."""
    described = {}
    for path in sorted(path for name in PACKAGES for path in (ROOT / name).rglob("*.py")):
        if "__all__ = " in path.read_text(encoding="utf-8"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
            for name in module.__all__:
                described[f"{module.__name__}.{name}"] = _parameters(getattr(module, name))
    return described


def main():
    json.dump(describe(), sys.stdout)


def _parameters(value):
    try:
        described = parameters(value)
    except (TypeError, ValueError):
        return None
    for facts in described.values():
        if "default" in facts:
            facts["default"] = re.sub(r" at 0x\w+", "", facts["default"])
    return described
