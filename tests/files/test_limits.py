"""Hostile and oversized files get a clear refusal, and nothing is half saved."""

import gzip
import tracemalloc

import pytest
from django.core.management import CommandError

from lexicon.imports import staging
from lexicon.models import Word
from tests.files.sheets import raw_sheet, with_parts, workbook

SHEET = "xl/worksheets/sheet1.xml"
CELL = '<row r="{}"><c r="{}" t="inlineStr"><is><t>{}</t></is></c></row>'


def sheet_of(*pieces):
    return with_parts(workbook([["text"]]), {SHEET: pieces})


HOSTILE = {
    "nul_in_a_word": ("w.txt", lambda: "ok\nb\0ad\n", "Line 2"),
    "all_nuls": ("w.txt", lambda: bytes(100_000), "binary data"),
    "lone_surrogate": ("w.json", lambda: r'["ok", "\ud83d"]', "item 2: .*lone surrogate"),
    "deep_json": ("w.json", lambda: '["ok",' + "[" * 200_000, "nested too deeply"),
    "cut_json": ("w.json", lambda: '["ok", {"text": "a', "not valid JSON"),
    "endless_json_string": ("w.json", lambda: '["' + "a" * 17_000_000, "longer than"),
    "endless_line": ("w.txt", lambda: "ok\n" + "a" * 17_000_000, "Line 2: It is longer than"),
    "endless_row": ("w.csv", lambda: "text,rank\nok,low\n" + "a," * 100_000, "Line 3: .*columns"),
    "quotes_never_closed": ("w.csv", lambda: "text,rank\n" + 'a","b\n' * 5000, "never closed"),
    "gzip": ("w.csv", lambda: gzip.compress(b"ok"), "binary data"),
    "old_excel": ("w.xls", lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "old .xls"),
    "web_page": ("w.xls", lambda: "<html><table>", "web page"),
    "cut_workbook": ("w.xlsx", lambda: workbook([["ok"]])[:-100], "damaged"),
    "packing_bomb": ("w.xlsx", lambda: sheet_of(*[b" " * 2**20] * 40), "unpacks to 40 MB"),
    "entity_bomb": ("w.xlsx", lambda: sheet_of(b'<!DOCTYPE a [<!ENTITY b "c">]><a/>'), "damaged"),
    "deep_xml": ("w.xlsx", lambda: sheet_of(b"<a>" * 1_000_000), "damaged"),
    "endless_tag": ("w.xlsx", lambda: sheet_of(b'<a b="', b"c" * 2**22, b'"/>'), "damaged"),
    "missing_string": ("w.xlsx", lambda: raw_sheet('<row><c t="s"><v>9</v></c></row>'), "damaged"),
}


@pytest.mark.parametrize("case", HOSTILE)
def test_hostile_file_is_refused(import_file, case):
    name, content, message = HOSTILE[case]
    with pytest.raises(CommandError, match=message):
        import_file(name, content())
    assert not Word.objects.exists()


def test_cell_in_the_far_corner_costs_no_memory(import_file):
    data = raw_sheet(CELL.format(1, "A1", "text") + CELL.format(1048576, "XFD1048576", "far"))
    import_file("w.xlsx", workbook([["loads the libraries"]]))
    tracemalloc.start()
    try:
        assert "Line 1048576" in import_file("w.xlsx", data, "--skip-bad")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_too_many_rows_are_refused_before_any_query(
    import_file, monkeypatch, django_assert_num_queries
):
    monkeypatch.setattr(staging, "MAX_IMPORT_ROWS", 2000)
    with django_assert_num_queries(0), pytest.raises(CommandError, match="at most 2,000 rows"):
        import_file("w.txt", "a\n" * 2001)
    assert "1 new" in import_file("w.txt", "a\n" * 2000)
