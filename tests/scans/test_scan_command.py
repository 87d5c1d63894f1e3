import io
import json
import os
import sys
import tracemalloc
from unittest.mock import Mock

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError

from detection.live.policies import cached_policies
from detection.models import DailyCount, Policy, Review
from tests.files.sheets import raw_sheet, workbook


@pytest.fixture
def scan(tmp_path):
    """Gives the JSON lines, what went to standard error, and the exit status."""

    def run(name, data, *arguments):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        output, errors, status = io.StringIO(), io.StringIO(), 0
        source = name if name == "-" else str(path)
        try:
            call_command("scan", source, *arguments, stdout=output, stderr=errors)
        except CommandError as error:
            status = error.returncode
            errors.write(str(error))
        return list(map(json.loads, output.getvalue().splitlines())), errors.getvalue(), status

    return run


def test_each_line_gets_a_detect_response(scan):
    results, errors, status = scan("m.txt", "你个笨 蛋\n\nfine\u2028day\n賭博\n", "--line-numbers")
    assert [(each["line"], each["action"], each["masked"]) for each in results] == [
        (1, "mask", "你个***"),
        (2, "pass", ""),
        (3, "pass", "fine\u2028day"),
        (4, "review", "**"),
    ]
    assert results[0]["hits"][0]["matched"] == "笨 蛋"
    assert "Scanned 4 texts: 2 pass, 1 mask, 1 review, 0 block" in errors
    assert "abuse: 1" in errors
    assert status == 0


def test_standard_input(scan, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("你个笨蛋\n".encode("gbk"))))
    assert scan("-", "")[0][0]["masked"] == "你个**"


FILES = {
    "m.csv": "Posts\nno;said\n007;你个笨蛋\n8;hello\n".encode("gbk"),
    "m.jsonl": '{"no": "007", "said": "你个笨蛋"}\n\n{"said": "hello", "no": "8"}\n',
    "m.json": '[{"no": "007", "said": "你个笨蛋"}, {"said": "hello", "no": "8"}]',
    "m.xlsx": workbook([["No", "Said"], ["007", "你个笨蛋"], [8, "hello"]]),
}


@pytest.mark.parametrize("name", FILES)
def test_chosen_columns_in_every_format(scan, name):
    results, _, _ = scan(name, FILES[name], "--text-column", "said", "--id-column", "no")
    assert [(each["id"], each["masked"]) for each in results] == [("007", "你个**"), ("8", "hello")]


def test_json_ids_keep_their_type(scan):
    ids = [7, "7", 2**63 + 1, None, 8.0]
    lines = "\n".join(json.dumps({"id": id, "text": "a"}) for id in ids)
    assert [each["id"] for each in scan("m.jsonl", lines)[0]] == ids


def test_bad_row_is_reported_and_the_run_goes_on(scan):
    too_long = json.dumps({"id": 3, "text": "x" * 2_000_001})
    results, errors, status = scan("m.jsonl", f'"ok"\n{{oops\n{too_long}\n"笨蛋"\n')
    assert [each["action"] for each in results] == ["pass", None, None, "mask"]
    assert results[2]["id"] == 3
    assert "Line 2: It is not valid JSON" in errors
    assert "Line 3: A text holds at most" in errors
    assert status == 3


def test_syntax_error_in_an_array_does_not_stop_the_run(scan):
    results, errors, status = scan("m.json", '[\n{"text": "a"},\n{"text": b},\n{"text": "笨蛋"}]')
    assert [each["action"] for each in results] == ["pass", None, "mask"]
    assert "Line 3, item 2: It is not valid JSON" in errors
    assert status == 3


def test_database_failure_is_not_taken_for_a_finding(scan, monkeypatch):
    monkeypatch.setattr(Review.objects, "bulk_create", Mock(side_effect=OperationalError("full")))
    monkeypatch.setattr(Review, "save", Mock(side_effect=OperationalError("full")))
    assert scan("m.txt", "赌博\n", "--record")[1:] == ("full", 2)


@pytest.mark.parametrize(("action", "status"), [("mask", 1), ("review", 1), ("block", 0)])
def test_fail_on(scan, action, status):
    assert scan("m.txt", "赌博\n", "--fail-on", action)[2] == status


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--policy", "x"], "Use one of"), (["--id-column", "x"], 'No column is named "x"')],
)
def test_wrong_option_fails_before_any_result(scan, arguments, message):
    results, errors, status = scan("m.csv", "id,text\n1,a\n", *arguments)
    assert (results, status) == ([], 2)
    assert message in errors


def test_policy_and_flagged_only(scan, add_word):
    add_word("damn")
    results, _, _ = scan("m.txt", "fine\nxxdamnxx\n", "--policy", "nickname", "--flagged-only")
    assert [each["line"] for each in results] == [2]


def test_reviews_and_statistics_change_only_when_asked(scan):
    scan("m.csv", "id,text\nc-1,赌博\nc-2,fine\n")
    assert not Review.objects.exists()
    assert not DailyCount.objects.exists()
    scan("m.csv", "id,text\nc-1,赌博\nc-2,fine\n", "--record")
    assert list(Review.objects.values_list("request_id", "text")) == [("c-1", "赌博")]
    counts = DailyCount.objects.filter(kind="action").values_list("key", "count")
    assert dict(counts) == {"pass": 1, "review": 1}


PROSE = "".join(map(chr, range(0x4E00, 0x4E00 + 2000)))


def archive(format, count):
    texts = [f"{number} {PROSE}" for number in range(count)]
    if format == "xlsx":
        rows = "".join(f'<row><c t="s"><v>{number}</v></c></row>' for number in range(count))
        return raw_sheet(rows, "".join(f"<si><t>{text}</t></si>" for text in texts))
    return (json.dumps(texts) if format == "json" else '"' + '"\n"'.join(texts) + '"').encode()


@pytest.mark.parametrize("format", ["txt", "csv", "json", "jsonl", "xlsx"])
def test_memory_does_not_grow_with_the_file(tmp_path, format):
    Policy.objects.update(detectors=[])  # tracing their every allocation takes a minute
    cached_policies.forget()

    def peak(count):
        path = tmp_path / f"m.{format}"
        path.write_bytes(archive(format, count))
        errors = io.StringIO()
        tracemalloc.start()
        try:
            with open(os.devnull, "w") as nowhere:
                call_command("scan", str(path), stdout=nowhere, stderr=errors)
            assert f"Scanned {count} texts" in errors.getvalue()
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # loads what is loaded once
    assert peak(1500) < peak(500) + 1_500_000  # the file grows by 6 MB
