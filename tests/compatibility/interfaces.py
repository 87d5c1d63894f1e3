"""The Python API, the commands and the settings as plain data, and what breaks their callers."""

import argparse
import inspect
import json
import re
import sys
from pathlib import Path

from django.core.management import BaseCommand, get_commands, load_command_class

import wordguard
from tests.live_server import ROOT
from wordguard.translations import PACKAGES

_READ_FROM_THE_ENVIRONMENT = re.compile(r'(?:env\.\w+|environ\.get)\(\s*"(WORDGUARD_\w+)"')
_PROTOCOLS = ("__len__", "__contains__", "__iter__")


def describe():
    """Maps each name to its parameters, or to None if it is not called."""
    return {
        **python_api({name: getattr(wordguard, name) for name in wordguard.__all__}),
        **{f"wordguard {name}": flags(parser) for name, parser in command_parsers().items()},
        **dict.fromkeys(setting_names()),
    }


def main():
    json.dump(describe(), sys.stdout)


def python_api(public):
    described = {}
    for name, value in public.items():
        # Callers only read hits, and a compiled class shows no signature.
        described[name] = None if value is wordguard.Hit else parameters(value)
        for member in _members(value) if inspect.isclass(value) else ():
            if member in _PROTOCOLS or not member.startswith("_"):
                found = getattr(value, member)
                described[f"{name}.{member}"] = parameters(found) if callable(found) else None
    hit = wordguard.Matcher(["word"]).find("word")[0]
    described = {name: value for name, value in described.items() if not name.startswith("Hit.")}
    fields = ("word", "start", "end", "via", "entry", "tag")
    return described | {f"Hit.{name}": None for name in fields if hasattr(hit, name)}


def _members(cls):
    """The names that a class defines or inherits, but for those of Python's own types."""
    return [name for base in cls.__mro__ if base.__module__ != "builtins" for name in vars(base)]


def parameters(function):
    described = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        facts = described[each.name] = {}
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            facts["position"] = position
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            facts["by name"] = True
        if each.default is not each.empty:
            facts["default"] = repr(each.default)
        elif each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts["default"] = "empty"
    return described


def command_parsers():
    return {
        name: load_command_class(app, name).create_parser("wordguard", name)
        for name, app in sorted(get_commands().items())
        if app.startswith(PACKAGES)
    }


def flags(parser):
    of_django = BaseCommand().create_parser("wordguard", "")._option_string_actions
    described = {}
    for position, action in enumerate(parser._get_positional_actions(), 1):
        described[f"argument {position}"] = _flag(action)
    for name, action in parser._option_string_actions.items():
        if name not in of_django:
            described[name] = _flag(action)
    return described


def _flag(action):
    counts = {None: ["one"], 0: ["none"], "?": ["none", "one"], "+": ["one", "many"]}
    facts = {"values": counts.get(action.nargs, ["none", "one", "many"])}
    if isinstance(action, argparse._AppendAction):
        facts["repeats"] = True
    if not action.required:
        default = action.default
        facts["default"] = repr(default.name if isinstance(default, Path) else default)
    if action.choices:
        facts["choices"] = sorted(action.choices)
    return facts


def setting_names():
    sources = (path for name in PACKAGES for path in (ROOT / name).rglob("*.py"))
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    return sorted(set(_READ_FROM_THE_ENVIRONMENT.findall(text)))


def breaking_changes(old, new):
    for name, was in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif was is not None and new[name] is None:
            yield f"{name} can no longer be called"
        elif was is not None:
            yield from (f"{name}: {fault}" for fault in _parameter_faults(was, new[name]))


def _parameter_faults(old, new):
    for name in new.keys() - old.keys():
        if "default" not in new[name]:
            yield f"{name} is new and required"
    for name, was in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        for fact, value in was.items():
            now = new[name].get(fact, value if fact == "choices" else None)
            if not (set(value) <= set(now) if isinstance(value, list) else value == now):
                yield f"{name}: {fact} was {value} and is {now}"
