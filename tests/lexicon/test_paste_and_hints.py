"""What Paste words and Add word tell an editor before anything goes live."""

from pathlib import Path

import pytest

from lexicon import services
from lexicon.models import Batch, Word
from tests.lexicon.test_word_pages import WORDS, form

pytestmark = pytest.mark.django_db

LISTS = Path(__file__).parents[1] / "files" / "lists"


@pytest.fixture
def editor(client_as):
    return client_as("Lexicon editor")


@pytest.fixture
def paste(editor):
    return lambda words, **fields: (
        editor.post(f"{WORDS}paste/", form(words=words, **fields), follow=True).text
    )


def saved(*fields):
    return {text: tuple(rest) for text, *rest in Word.objects.values_list("text", *fields)}


def test_risky_words_are_shown_worst_first_and_held_back(paste):
    words = (LISTS / "everyday-words.txt").read_text("utf-8")
    preview = paste(words).partition("<tbody>")[2]
    places = [preview.index(f">{word}</b>") for word in ("的", "没有", "电话", "网络赌博")]
    assert places == sorted(places)

    assert "Held back as disabled: 5." in paste(words, confirm="")
    enabled = Word.objects.filter(enabled=True).values_list("text", flat=True)
    assert set(enabled) == {"㈠", "网络赌博", "代开发票"}
    services.changes_undo(Batch.objects.last().changes.all(), author="test")
    assert not Word.objects.exists()


def test_editor_can_enable_the_risky_words(paste):
    assert "Held back" not in paste("电话\n笨蛋", confirm="", enable_risky="on")
    assert saved("enabled") == {"电话": (True,), "笨蛋": (True,)}


def test_other_syntax_is_noticed_and_converted_on_request(paste):
    words = "# ads\nscam*\n兼职+日结\n猎枪|真枪"
    preview = paste(words)
    for notice in ("look like comments: 1", "look like wildcards: 1", "Convert and preview again"):
        assert notice in preview

    paste(words, confirm="", convert="on")
    assert saved("match") == {
        "scam*": ("wildcard",),
        "兼职 & 日结": ("combo",),
        "猎枪": ("auto",),
        "真枪": ("auto",),
    }


def test_one_line_that_is_a_combo_is_not_split_at_its_bar(paste):
    paste("兼职+日结|刷单", confirm="", convert="on")
    assert saved("match") == {"兼职 & 日结|刷单": ("combo",)}


def test_stray_semicolon_splits_off_no_single_character(paste):
    line = (LISTS / "one-line-with-stray-semicolon.txt").read_text("utf-8")
    assert "was kept as one word" in paste(line)
    paste(line, confirm="")
    assert {"白;痴", "猎枪", "真枪"} <= set(saved())
    assert min(map(len, saved())) == 2


@pytest.mark.parametrize(
    "rows",
    [
        "敏感词\t分类\t等级\r\n网络赌博\t违禁\t高\r\n笨蛋\t\t\r\n",
        "rank\tword\tcategory\nhigh\t网络赌博\tprohibited\n\t笨蛋\n",
        "网络赌博\tprohibited\thigh\n笨蛋\n",
        "1\t网络赌博\t3\t违禁\n2\t笨蛋\t\t\n",
        '\t"网络赌博"\t高\t违禁\t"two\nlines"\n\t笨蛋\n',
    ],
)
def test_spreadsheet_rows_are_read_as_rows(paste, rows):
    assert "Each line was read as a row" in paste(rows)
    paste(rows, confirm="")
    assert saved("category__slug", "rank") == {
        "网络赌博": ("prohibited", "high"),
        "笨蛋": ("abuse", "low"),
    }


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("笨蛋\t敏感词\t高\n傻瓜\t敏感词\t低", {"笨蛋", "傻瓜"}),
        ("大麻\tword\thigh\n赌博\tauto\tlow", {"大麻", "赌博"}),
        ("13812345678\t广告\n13812345679\t广告", {"13812345678", "13812345679"}),
        ("1041\t笨蛋\n1043\t傻瓜", {"笨蛋", "傻瓜"}),
        ("1\t赌博\n2\t色情", {"赌博", "色情"}),
        ("笨蛋\t违禁词\n傻瓜\t违禁词", {"笨蛋", "傻瓜"}),
        ("敏感词\t\n笨蛋\t", {"笨蛋"}),
        ("笨蛋\t\n傻瓜\n\n关键词\n赌博", {"笨蛋", "傻瓜", "关键词", "赌博"}),
        ("8964\t某个日期\n250\t骂人的话", {"8964", "250"}),
        ("笨蛋\t违禁词\n傻瓜\t违禁词\n刷单\t广告词", {"笨蛋", "傻瓜", "刷单"}),
        ("敏感词\t词库\n赌博\t甲\n赌博\t乙\n赌博\t丙", {"赌博"}),
        ("8964\t高\n8965\t低", {"8964", "8965"}),
        ("笨蛋\n\t傻瓜\n刷单\t", {"笨蛋", "傻瓜", "刷单"}),
        ("笨蛋\t44000\n傻瓜\t45000", {"笨蛋", "傻瓜"}),
    ],
)
def test_first_column_holds_the_words_whatever_the_cells_look_like(paste, rows, words):
    paste(rows, confirm="")
    assert saved("expires_at") == dict.fromkeys(words, (None,))


def test_preview_shows_the_kind_and_expiry_that_a_row_gives(paste):
    preview = paste("笨蛋糕\t允许\t2020-01-01\n赌博\t\t2099-01-01").partition("<tbody>")[2]
    assert "Allow phrase · Abuse · until 2020-01-01" in preview
    assert preview.count("The expiry is in the past") == 1


def test_one_spreadsheet_row_is_one_word(paste):
    paste("网络赌博\tprohibited\thigh", confirm="")
    assert saved("rank") == {"网络赌博": ("high",)}


def test_columns_that_are_left_out_are_named_and_can_be_words(paste):
    cells = "笨蛋\t傻瓜\n赌博\t刷单"
    assert "The columns that start with “傻瓜” were left out" in paste(cells)
    paste(cells, confirm="", cells_are_words="on")
    assert set(saved()) == {"笨蛋", "傻瓜", "赌博", "刷单"}


def test_bad_cell_leaves_out_its_row_and_says_why(paste):
    rows = "word\trank\n笨蛋\turgent!!\n赌博\thigh"
    preview = paste(rows)
    assert "1 bad line will be left out" in preview
    assert "urgent!!&quot; is not known" in preview
    paste(rows, confirm="")
    assert set(saved()) == {"赌博"}


def test_header_that_cannot_be_used_is_refused(paste):
    assert "Two columns are named" in paste("word\tword\n笨蛋\t赌博", confirm="")
    assert not Word.objects.exists()


@pytest.mark.parametrize(
    ("fields", "hint"),
    [
        ({"text": "兼职+日结"}, "write “兼职 & 日结”"),
        ({"text": "part-time & daily pay"}, "looks like a combination"),
        ({"text": "scam*"}, "looks like a wildcard"),
        ({"text": "猎枪|真枪"}, "several words"),
        ({"text": "笨蛋，傻瓜"}, "several words"),
        ({"text": "笨蛋 傻瓜"}, "several words"),
        ({"text": "笨蛋", "expires_at": "2020-01-01T00:00"}, "in the past"),
    ],
)
def test_word_that_would_not_hit_as_meant_is_saved_only_after_a_hint(editor, fields, hint):
    (shown,) = editor.post(f"{WORDS}warning/", form(**fields)).json()["hints"]
    assert hint in shown
    assert hint.replace("&", "&amp;") in editor.post(f"{WORDS}add/", form(**fields)).text
    assert not Word.objects.exists()
    editor.post(f"{WORDS}add/", form(**fields, warned_text=fields["text"]))
    assert Word.objects.get().text == fields["text"]


@pytest.mark.parametrize(
    ("text", "match"),
    [
        *[(text, "auto") for text in ("c++", "sh|t", "f*ck", "free money", "S&M", "傻 逼")],
        ("兼职 & 日结|刷单", "combo"),
        ("scam*", "wildcard"),
        ("foo|bar", "regex"),
    ],
)
def test_word_that_is_written_as_meant_gets_no_hint(editor, text, match):
    assert editor.post(f"{WORDS}warning/", form(text=text, match=match)).json()["hints"] == []


def test_other_list_with_the_word_is_named_and_stops_nothing(editor, add_word):
    add_word("赌博", list=services.list_create(name="casino", author="test"))
    notice = "Another list has this word too: casino."
    assert editor.post(f"{WORDS}warning/", form(text="賭博")).json()["hints"] == [notice]
    assert notice in editor.post(f"{WORDS}add/", form(text="賭博"), follow=True).text
    assert Word.objects.count() == 2


@pytest.mark.parametrize("fields", [{}, {"text": "x" * 300, "match": "?", "expires_at": "soon"}])
def test_unfinished_form_gets_no_hint_and_no_error(editor, fields):
    assert editor.post(f"{WORDS}warning/", fields).json() == {"warning": "", "hints": []}
