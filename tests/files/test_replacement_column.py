"""A word's replacement, in files."""

import pytest
from django.core.management import CommandError

from lexicon import services
from lexicon.models import Word

REPLACEMENTS = ["darn", "[已屏蔽]", "***", "=1+1", "-", "007", "无", 'a, "b"', ""]


def replacements():
    return list(Word.objects.order_by("id").values_list("replacement", flat=True))


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx", "json"])
def test_replacements_survive_export_and_import(add_word, export_file, import_file, format):
    for number, replacement in enumerate(REPLACEMENTS):
        add_word(f"word{number}", replacement=replacement)
    exported = export_file("--format", format)
    services.words_delete(Word.objects.all(), author="test")
    import_file(f"w.{format}", exported)
    assert replacements() == REPLACEMENTS


@pytest.mark.parametrize(
    "header",
    ["word,Replacement", "word,replace with", "敏感词,替换词", "敏感詞,替換為", "词,替换文本"],
)
def test_header_in_either_language(import_file, header):
    import_file("w.csv", f"{header}\ndamn,darn\n")
    assert replacements() == ["darn"]


def test_only_an_empty_cell_clears_a_replacement(add_word, import_file):
    add_word("damn", replacement="darn")
    import_file("w.csv", "text,rank\ndamn,high\n")
    assert replacements() == ["darn"]
    import_file("w.json", '[{"text": "damn", "replacement": null}]')
    assert replacements() == [""]


def test_a_database_dump_s_null_is_no_replacement(import_file):
    import_file("w.tsv", "text\treplacement\ndamn\t\\N\n")
    assert replacements() == [""]


def test_a_long_replacement_is_a_bad_row(import_file):
    with pytest.raises(CommandError, match="Line 2: A replacement holds at most"):
        import_file("w.csv", f"text,replacement\ndamn,{'x' * 700}\n")
