"""Every string that is marked for translation, found without gettext's tools."""

import ast
import re

from django.utils.translation.template import templatize

from tests.live_server import ROOT
from wordguard.translations import PACKAGES

_MARKER = re.compile(r"_|n?p?gettext(_lazy|_noop)?")
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_TEMPLATE_CALL = re.compile(rf"\b(?:_|n?p?gettext)\({_STRING}(?:, {_STRING})*")


def marked_strings():
    """Each file's strings as (path, key), where a key is "context\\x04text" or just the text."""
    for folder in (*PACKAGES, "templates"):
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix == ".py" and "migrations" not in path.parts:
                source = path.read_text(encoding="utf-8")
            elif path.suffix == ".html":
                calls = _TEMPLATE_CALL.findall(templatize(path.read_text(encoding="utf-8")))
                source = "\n".join(f"{call})" for call in calls)
            else:
                continue
            yield from ((path.relative_to(ROOT), key) for key in _keys(source))


def _keys(source):
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Call):
            continue
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        if _MARKER.fullmatch(name):
            parts = node.args[: 2 if "pgettext" in name else 1]
            if parts and all(isinstance(part, ast.Constant) for part in parts):
                yield "\x04".join(part.value for part in parts)
