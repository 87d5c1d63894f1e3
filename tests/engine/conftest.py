import importlib
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path
from unittest import mock

import pytest

import detection
from detection import engine as installed_engine


def load_interpreted_engine(module="detection.engine"):
    """Import a second copy of the engine from its .py files, as a machine with no compiler does."""
    folder = str(Path(installed_engine.__file__).parent)
    finder = FileFinder(folder, (SourceFileLoader, [".py"]))
    installed = {name: module for name, module in sys.modules.items() if _in_engine(name)}
    for name in installed:
        del sys.modules[name]
    try:
        with mock.patch.dict(sys.path_importer_cache, {folder: finder}):
            return importlib.import_module(module)
    finally:
        for name in list(filter(_in_engine, sys.modules)):
            del sys.modules[name]
        sys.modules.update(installed)
        detection.engine = installed_engine


def _in_engine(name):
    return name == "detection.engine" or name.startswith("detection.engine.")


@pytest.fixture(scope="session")
def interpreted_engine():
    engine = load_interpreted_engine()
    assert not engine.COMPILED
    return engine


@pytest.fixture(scope="session", params=["installed", "interpreted"])
def build(request):
    """The Matcher class of each engine."""
    if request.param == "installed":
        return installed_engine.Matcher
    return request.getfixturevalue("interpreted_engine").Matcher
