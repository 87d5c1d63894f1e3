import csv
import io
import json
from datetime import UTC, datetime
from itertools import product

import openpyxl
import pytest
from django.core.management import CommandError

from lexicon.files.formulas import guard_formula, unguard_formula
from lexicon.models import Word, WordList
from lexicon.selectors import WORD_FIELDS

AWKWARD = [
    *(
        "text",
        "007",
        "1e5",
        "TRUE",
        "=1+1",
        "'=x",
        "'tis",
        "+v",
        "-_-",
        "@ss",
        "#N/A",
        "a,b",
        "a;b",
    ),
    *("hello;=1+1;", "a;'=b", "=a; -b", "a,@b", 'a;"=b', "a\t+b"),
    *('say "no"', "🖕", "_x0041_", "<r>x</r>", "2031-03-25", "赌博"),
]


@pytest.fixture
def awkward_words(add_word, settings):
    settings.TIME_ZONE = "America/New_York"
    for text in AWKWARD:
        add_word(text, match="exact", description=text)
    add_word("笨蛋糕", kind="allow", homophones=False, description="one\r\ntwo\x1b\tthree\n=4")
    add_word("兼职&日结|周结", match="combo", distance=12, category="ads", rank="high")
    expiry = datetime(2031, 11, 2, 6, 30, 0, 1234, UTC)  # in the hour that New York has twice
    add_word("傻瓜", homophones=True, initials=True, enabled=False, expires_at=expiry)


def stored(list_name):
    fields = [name for name in WORD_FIELDS if name != "list_id"]
    return list(Word.objects.filter(list__name=list_name).order_by("id").values(*fields))


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "xlsx"])
def test_export_imports_again_unchanged(awkward_words, export_file, import_file, format):
    data = export_file("--list", "default", "--format", format)
    import_file(f"w.{format}", data, "--list", "copy")
    assert stored("copy") == stored("default")
    assert f"0 new, 0 changed, {len(AWKWARD) + 3} unchanged" in import_file(f"w.{format}", data)


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "xlsx", "txt"])
def test_empty_list_imports_again(export_file, import_file, format):
    data = export_file("--list", "default", "--format", format)
    for name in (f"w.{format}", "no extension"):
        assert "Imported: 0 new" in import_file(name, data, "--list", "copy")
    assert WordList.objects.filter(name="copy").exists()


@pytest.mark.parametrize(
    "texts",
    [
        *(['"a"', '"b"'], ["1. a", "2. b"], ['["a"]'], ["赌博 色情 毒品 枪支"], ["banned words"]),
        *(["sep=;", "a"], ["%PDF-"], ["a,", "b,", "c"]),
    ],
    ids=ascii,
)
def test_txt_of_words_that_look_like_a_layout(add_word, export_file, import_file, texts):
    for text in texts:
        add_word(text)
    import_file("w.txt", export_file("--format", "txt"), "--list", "copy")
    assert [word["text"] for word in stored("copy")] == texts


def test_txt_holds_the_plain_words_only(awkward_words, export_file, import_file):
    import_file("w.txt", export_file("--format", "txt"), "--list", "copy", "--match", "exact")
    assert [word["text"] for word in stored("copy")] == AWKWARD


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_no_cell_is_a_formula_whatever_the_separator(awkward_words, export_file, format, separator):
    data = export_file("--list", "default", "--format", format)
    assert data.startswith(b"\xef\xbb\xbf")
    rows = csv.reader(io.StringIO(data.decode(), newline=""), delimiter=separator)
    cells = [cell.lstrip() for row in rows for cell in row]
    assert any(cell.startswith("'=1+1") for cell in cells)
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_any_guarded_cell_is_restored(separator):
    for characters in product("a='\";, \n", repeat=5):
        cell = "".join(characters).strip()
        assert unguard_formula(guard_formula(cell, separator)) == cell


def test_export_that_guards_only_the_start_of_cells_imports_unchanged(import_file):
    data = "text,match\r\nhello;=1+1,exact\r\na;'=b,exact\r\n'=a;'=b,exact\r\n''=x;'-y,exact\r\n"
    import_file("w.csv", data, "--list", "copy")
    assert [word["text"] for word in stored("copy")] == ["hello;=1+1", "a;'=b", "=a;'=b", "'=x;'-y"]


def test_xlsx_cells_are_all_text(awkward_words, export_file):
    sheet = openpyxl.load_workbook(io.BytesIO(export_file("--format", "xlsx"))).active
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"007", "=1+1", "#N/A"} <= {cell.value for cell in cells}


def test_json_has_the_rest_fields(add_word, export_file):
    word = add_word("赌博", rank="high")
    assert json.loads(export_file("--list", "default", "--format", "json")) == [
        {"id": word.pk, "text": "赌博", "list": "default", "category": "custom", "rank": "high"}
        | {"kind": "block", "match": "auto", "homophones": None, "initials": False, "distance": 30}
        | {"description": "", "expires_at": None, "enabled": True, "replacement": ""}
    ]


def test_unknown_list_is_refused(export_file):
    with pytest.raises(CommandError, match="Use one of: default"):
        export_file("--list", "nope")
