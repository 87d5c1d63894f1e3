import io
from datetime import datetime

import pytest

from lexicon.files import FileError, ReadOptions, open_table, open_texts
from tests.files.sheets import raw_sheet, with_names, with_parts, workbook

COLUMNS = {"text": ["word", "敏感词"], "rank": ["等级"]}
LINKS = "xl/_rels/workbook.xml.rels"


class Trickle(io.BytesIO):
    """A pipe that hands over a few bytes at a time."""

    def read1(self, size=-1):
        return super().read1(3)

    def seekable(self):
        return False


def words(name, data, stream=io.BytesIO, **options):
    data = data.encode() if isinstance(data, str) else data
    with open_table(stream(data), COLUMNS, ReadOptions(**options), name=name, word_list=True) as t:
        return [row.error or "/".join(row.values.values()) for row in t]


def texts(name, data, **options):
    data = data.encode() if isinstance(data, str) else data
    with open_texts(io.BytesIO(data), ReadOptions(**options), name=name) as table:
        return [(row.line, row.error or row.values["text"]) for row in table]


@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "gbk", "big5"])
def test_encodings_and_line_ends(encoding, line_end, stream):
    data = line_end.join(["damn", "賭博", "笨蛋", "007"]).encode(encoding)
    assert words("w.txt", data, stream) == ["damn", "賭博", "笨蛋", "007"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(word, "gbk") for word in ("赌博", "色情", "傻瓜", "毒品", "小姐", "代开发票", "联通")],
        *[(word, "big5") for word in ("賭博", "色情", "傻瓜", "毒品", "王八蛋", "援交", "白癡")],
        *[("赌博\n笨蛋\n", encoding) for encoding in ("utf-16-le", "utf-16-be", "gb18030")],
        ("café crème", "cp1252"),
        ("ばかやろう", "cp932"),
        ("сука", "utf-8"),
        ("( ͡° ͜ʖ ͡°)", "utf-8"),
    ],
)
def test_short_files_without_a_mark(text, encoding):
    assert words("w.txt", text.encode(encoding)) == text.strip().split("\n")


def test_encoding_is_settled_after_a_long_ascii_start():
    data = b"word1\n" * 30_000 + "赌博\n".encode("gbk")
    assert words("w.txt", data)[-1] == "赌博"


@pytest.mark.parametrize(("text", "encoding"), [("学校", "gbk"), ("개새끼", "cp949")])
def test_encoding_that_could_be_another_is_asked_for(text, encoding):
    with pytest.raises(FileError, match=f"could be.*{text}.*--encoding"):
        words("w.txt", text.encode(encoding))
    assert words("w.txt", text.encode(encoding), encoding=encoding) == [text]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Посо Мусопу", "cp1251"), ("καλημέρα κόσμε", "cp1253"), ("שלום עולם", "cp1255")],
)
def test_other_code_page_is_not_taken_for_chinese(text, encoding):
    with pytest.raises(FileError, match="--encoding"):
        words("w.txt", text.encode(encoding))


def test_stray_byte_spoils_only_its_row():
    data = "网络赌博\n".encode() + b"caf\xe9\n" + "笨蛋\n".encode()
    first, second, third = words("w.txt", data)
    assert (first, third) == ("网络赌博", "笨蛋")
    assert "not valid in the encoding UTF-8" in second


TABLES = {
    "commas": "text,rank\n赌博,high\n007,low\n",
    "semicolons": "text;rank\n赌博;high\n007;low",
    "tabs": "text\trank\n赌博\thigh\n007\tlow\n",
    "bars": "text|rank\n赌博|high\n007|low\n",
    "chinese_commas": "敏感词，等级\n赌博，high\n007，low\n",
    "sep_line": "sep=;\ntext;rank\n赌博;high\n007;low\n",
    "title": "Banned, 2031\n\ntext,rank\n赌博,high\n007,low\n",
    "title_that_is_a_column_name": "敏感词,\n敏感词,等级\n赌博,high\n007,low\n",
    "blank_rows": "\ntext,rank\n赌博,high\n,\n   \n007,low\n,,\n",
    "header_spelling": " WORD (required) ,Ｒank*\n赌博,high\n007,low\n",
    "padded_quotes": '"text", "rank"\n"赌博", "high"\n"007", "low"\n',
    "other_columns": "no,rank,text,\n1,high,赌博,\n2,low,007,\n",
    "marked_files_joined": '\ufeff"text",rank\n赌博,high\n\ufeff"text",rank\n007,low\n',
    "two_languages": "敏感词/Word,Rank 等级\n赌博,high\n007,low\n",
    "markdown": "|text|rank|\n|:---|---|\n|赌博|high|\n|007|low|\n",
    "single_quotes": "'text','rank'\n'赌博','high'\n'007','low'\n",
    "kept_as_text": 'text,rank\n赌博,high\n="007",low\n',
    "files_joined": "text,rank\n赌博,high\ntext,rank\n007,low\n",
}


@pytest.mark.parametrize("suffix", ["csv", "TSV", "txt"])
@pytest.mark.parametrize("name", TABLES)
def test_tables_as_people_save_them(name, suffix):
    found = [set(row.split("/")) for row in words(f"w.{suffix}", TABLES[name])]
    assert found == [{"赌博", "high"}, {"007", "low"}]


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("w.txt", "a,b，c、 d\n", ["a", "b", "c", "d"]),
        ("w.txt", "a|b|c|", ["a", "b", "c"]),
        ("w.txt", "spam,word,eggs", ["spam", "word", "eggs"]),
        ("w.txt", "word,spam,eggs", ["word", "spam", "eggs"]),
        ("w.csv", '"a","b, c"', ["a", "b, c"]),
        ("w.txt", "a,\nb,\nc\n", ["a", "b", "c"]),
        ("w.txt", "a\nwell, damn\nc\n", ["a", "well, damn", "c"]),
        ("w.txt", "a\nno, word\nc\n", ["a", "no, word", "c"]),
        ("w.txt", "apple\nword\n#tag\n", ["apple", "word", "#tag"]),
        ("w.txt", "敏感词\na, b\n", ["a, b"]),
        ("w.txt", "赌博 色情　毒品 代开发票", ["赌博", "色情", "毒品", "代开发票"]),
        ("w.txt", "你 妈 的 头", ["你 妈 的 头"]),
        ("w.txt", '"a"\t"b, c"，d', ["a", "b, c", "d"]),
        ("w.txt", "son of a gun", ["son of a gun"]),
        ("w.txt", "1. 赌博\n2、色情\n3.毒品", ["赌博", "色情", "毒品"]),
        ("w.txt", "1. a\n3. b", ["1. a", "3. b"]),
        ("w.txt", '"a"\n"b c"\n', ["a", "b c"]),
        ("w.txt", "a\n\ufeffb\n\x1a", ["a", "b"]),
        ("w.txt", "敏感词列表：\n\na\n", ["a"]),
        ("w.csv", "Banned words\na\n", ["a"]),
        ("w.txt", '[\n"a",\n"b"\n]', ["a", "b"]),
        ("w.json", '{"code": 0, "data": {"page": 1, "list": ["a"]}}', ["a"]),
        ("w.json", '{"unheard of": [{"word": "a"}], "tags": [{"x": 1}]}', ["a"]),
        ("w.csv", "a\nb\nword\nc\n", ["a", "b", "word", "c"]),
        ("w.csv", "# Exported 2031\nAuthor: Li\n导出人：李\nword\nc\n", ["c"]),
        ("w.csv", "My list\nword\nc\n", ["c"]),
        ("w.json", '["a", 7, 1.50]', ["a", "7", "1.50"]),
        ("w.json", '{"count": 1, "words": [{"Word": "a"},]}', ["a"]),
        ("w.json", '{"text": "a"}\n{"text": "b"}\n', ["a", "b"]),
        ("w.jsonl", '[\n{"text": "a"}, {"text": "b"}]', ["a", "b"]),
        ("", '[{"text": "a", "rank": 3}]', ["a/3"]),
    ],
)
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_word_lists_without_columns(name, data, expected, stream):
    assert words(name, data, stream) == expected


def test_lines_of_several_words_need_a_decision():
    data = "a,b,c\nd,e,f\n"
    with pytest.raises(FileError, match="--split"):
        words("w.txt", data)
    with pytest.raises(FileError, match='No column is named "text"'):
        words("w.csv", data)
    assert words("w.txt", data, split=True) == list("abcdef")
    assert words("w.txt", data, split=False) == ["a,b,c", "d,e,f"]
    assert words("w.csv", data, columns={"text": "2"}) == ["b", "e"]


def test_header_alone_gives_no_rows():
    assert words("w.csv", "text,rank\n") == []


def test_ids_alone_are_not_taken_for_messages():
    with pytest.raises(FileError, match='No column is named "text"'):
        texts("m.csv", "id\n1\n2\n")


def test_two_columns_of_one_name_are_refused():
    with pytest.raises(FileError, match="Two columns"):
        words("w.csv", "text,Text\na,b\n")


def test_every_line_of_a_text_file_is_a_message():
    assert texts("m.txt", 'text\n\n a,"b\u2028c\n') == [(1, "text"), (2, ""), (3, ' a,"b\u2028c')]


def test_bad_csv_rows_do_not_take_their_neighbours():
    rows = texts("m.csv", 'id,text\n1,"two\nlines"\n2,"open\n3,ok\n4,"no" he said\n5,a,b\n6\n7,end')
    assert [line for line, _ in rows] == [2, 4, 5, 6, 7, 8, 9]
    assert [rows[i][1] for i in (0, 2, 3, 6)] == ["two\nlines", "ok", '"no" he said', "end"]
    assert "quotation mark" in rows[1][1]
    assert "too many columns" in rows[4][1]
    assert "too few columns" in rows[5][1]


@pytest.mark.parametrize(
    ("name", "data", "text"),
    [("m.tsv", 'id\ttext\n1\t"so\n', '"so'), ("m.csv", 'id,text\n1,"a \\"b\\", c"', 'a "b", c')],
)
def test_quotation_marks_as_databases_write_them(name, data, text):
    assert texts(name, data) == [(2, text)]


def test_bad_json_lines_are_reported_one_by_one():
    lines = ["{oops", r'{"text": "\ud800"}', '{"text": [1]}', '{"x": 1}', "[" * 99_999, '"ok"']
    reasons = ["not valid JSON", "surrogate", "array or object", "No column", "too deeply", "ok"]
    for (_, found), reason in zip(texts("m.jsonl", "\n".join(lines)), reasons, strict=True):
        assert reason in found


BROKEN_RECORDS = {
    "bare_word": '{"id": 2, "text": oops}',
    "unescaped_quotes": '{"id": 2, "text": "he said "no" twice"}',
    "open_quote": '{"id": 2, "text": "open}',
    "bad_escape": r'{"id": 2, "text": "C:\data"}',
    "no_closing_brace": '{"id": 2, "text": "b"',
    "single_quotes": "{'id': 2, 'text': 'b'}",
    "holds_records": '{"id": oops, "replies": [{"id": 8, "text": "x"}, {"id": 9, "text": "y"}]}',
    "too_deep": '{"text": ' + "[" * 5000 + "}",
}


@pytest.mark.parametrize("frame", ["[%s]", '{"message": "ok", "data": [%s], "page": {"n": 1}}'])
@pytest.mark.parametrize(("joint", "lines"), [(",", [1, 1, 1, 1]), (",\n", [1, 2, 3, 4])])
@pytest.mark.parametrize("name", BROKEN_RECORDS)
def test_broken_record_in_an_array_takes_no_other(name, joint, lines, frame):
    broken = BROKEN_RECORDS[name]
    rows = texts("m.json", frame % joint.join(['{"text": "a"}', broken, '{"text": "c"}', broken]))
    assert [line for line, _ in rows] == lines
    assert ["JSON" if "JSON" in text else text for _, text in rows] == ["a", "JSON", "c", "JSON"]


def test_broken_text_in_an_array_is_not_cut_short():
    rows = texts("m.json", '["a", "say "no" now", "b", oops, "open, "c"]')
    assert [text for _, text in rows if "JSON" not in text] == ["a", "b", "c"]
    assert len(rows) == 6


def test_post_that_holds_others_is_read_too():
    data = '{\n"content": "a", "comments": []}\n{\n"content": "b"}'
    assert texts("m.json", data) == [(1, "a"), (3, "b")]


def test_long_shared_string_spoils_only_its_rows():
    rows = "".join(f'<row><c t="s"><v>{number}</v></c></row>' for number in (0, 1, 2))
    strings = "".join(f"<si><t>{text}</t></si>" for text in ("a" * 300_000, "b" * 17_000_000, "c"))
    first, second, third = texts("m.xlsx", raw_sheet(rows, strings))
    assert (len(first[1]), third) == (300_000, (3, "c"))
    assert "longer than" in second[1]


def test_cells_are_read_as_the_sheet_shows_them():
    def edit(book):
        book.active["A3"].number_format = "000"

    cells = ["text", "007", 7, 13800138000, 1.1, True, datetime(2031, 3, 25, 10, 30)]
    data = workbook([[cell] for cell in cells], edit=edit)
    expected = ["007", "007", "13800138000", "1.1", "TRUE", "2031-03-25 10:30:00"]
    assert words("w.xlsx", data) == words("", data, Trickle) == expected


def test_merged_cells_fill_the_rows_they_span():
    rows = [["text", "rank"], ["a", "high"], ["b"], ["c"]]
    data = workbook(rows, edit=lambda book: book.active.merge_cells("B2:B3"))
    assert words("w.xlsx", data) == ["a/high", "b/high", "c/"]


def test_sheet_with_the_header_is_read_and_the_others_are_named():
    data = workbook([["Read me"]], [["Title"], [], [None, "text"], [None, "a"]])
    with open_table(io.BytesIO(data), COLUMNS) as table:
        assert [(row.line, row.values) for row in table] == [(4, {"text": "a"})]
        assert "Sheet1" in table.notes[0]
    assert words("w.xlsx", data, sheet="Sheet1") == ["Read me"]


def test_shared_rich_text_loses_its_phonetic_guide_and_escapes():
    strings = "<si><r><t>赌</t></r><r><t>博_x000D_a</t></r><rPh><t>du</t></rPh></si>"
    assert words("w.xlsx", raw_sheet('<row><c t="s"><v>0</v></c></row>', strings)) == ["赌博\ra"]


@pytest.mark.parametrize("rename", [str.upper, lambda name: name.replace("/", "\\"), "/{}".format])
def test_part_names_may_differ_in_case_and_slashes(rename):
    assert words("w.xlsx", with_names(workbook([["text"], ["赌博"]]), rename)) == ["赌博"]


@pytest.mark.parametrize("target", ["Worksheets\\A B.xml", "\\xl\\worksheets\\a%20b.xml"])
def test_link_to_a_part_may_differ_in_case_slashes_and_escapes(target):
    links = f'<Relationships><Relationship Id="rId1" Type="x" Target="{target}"/></Relationships>'
    data = with_parts(raw_sheet("<row><c><v>7</v></c></row>"), {LINKS: [links.encode()]})
    assert words("w.xlsx", with_names(data, lambda name: name.replace("sheet1", "a b"))) == ["7"]


def test_booleans_may_be_spelled_out():
    values = ("1", "true", " True ", "0", "false")
    rows = "".join(f'<row><c t="b"><v>{value}</v></c></row>' for value in values)
    assert words("w.xlsx", raw_sheet(rows)) == ["TRUE"] * 3 + ["FALSE"] * 2


def test_formula_without_a_result_is_a_bad_row():
    assert "formula" in words("w.xlsx", workbook([["text"], ["=nope"]]))[0]
