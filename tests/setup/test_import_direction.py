import ast

import pytest

from tests.live_server import ROOT

FORBIDDEN = {
    "lexicon": {"detection", "wordguard"},
    "detection": {"wordguard"},
    "lexicon/text": {"django"},
    "detection/engine": {"django"},
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.split(".")[0]


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_run_one_way(folder):
    sources = list((ROOT / folder).rglob("*.py"))
    assert sources
    assert [path for path in sources if FORBIDDEN[folder] & set(imported_packages(path))] == []
