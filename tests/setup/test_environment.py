import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from wordguard.environment import Environment
from wordguard.settings import base

env = Environment()


@pytest.mark.parametrize(
    ("read", "given", "value"),
    [
        (env.int, " 7 ", 7),
        (env.int, "", "default"),
        (env.float, "0,5", 0.5),
        (env.bool, "Yes", True),
        (env.list, "a.example, b.example,", ["a.example", "b.example"]),
        (env.list, "", "default"),
        (env.str, "$tarts-like-a-variable", "$tarts-like-a-variable"),
        (env.str, "$ANOTHER", "its value"),
    ],
)
def test_value_is_read_as_meant(monkeypatch, read, given, value):
    monkeypatch.setenv("SETTING", given)
    monkeypatch.setenv("ANOTHER", "its value")
    assert read("SETTING", default="default") == value


@pytest.mark.parametrize(
    ("read", "given"),
    [
        (env.int, "many"),
        (env.int, "-1"),
        (env.int, "999999999"),
        (env.positive, "0"),
        (env.float, "500ms"),
        (env.float, "inf"),
        (env.bool, "ture"),
    ],
)
def test_bad_value_is_refused_by_name(monkeypatch, read, given):
    monkeypatch.setenv("KEEP_DAYS", given)
    with pytest.raises(ImproperlyConfigured, match="KEEP_DAYS must be"):
        read("KEEP_DAYS", default=1)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("WORDGUARD_LOGIN_ATTEMPTS", "0"),
        ("WORDGUARD_LOCKOUT_MINUTES", "0"),
        ("WORDGUARD_LOCKOUT_MINUTES", "9999999999"),
    ],
)
def test_value_that_would_break_the_lock_out_is_refused_by_name(monkeypatch, name, given):
    monkeypatch.setenv(name, given)
    with pytest.raises(ImproperlyConfigured, match=f"{name} must be"):
        runpy.run_path(base.__file__)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_dot_env_file_is_read_as_editors_save_it(monkeypatch, tmp_path, encoding):
    monkeypatch.setattr(Environment, "ENVIRON", read := {"THREE": "set"})
    lines = ["ONE=词#1", "# 注释", "  TWO = 'a b'", "export THREE=3"]
    (tmp_path / ".env").write_bytes("\r\n".join(lines).encode(encoding))
    env.read_file(tmp_path / ".env")
    assert read == {"ONE": "词#1", "TWO": "a b", "THREE": "set"}


def test_dot_env_file_in_a_code_page_is_refused(tmp_path):
    (tmp_path / ".env").write_bytes("# 注释".encode("gbk"))
    with pytest.raises(ImproperlyConfigured, match="UTF-8"):
        env.read_file(tmp_path / ".env")
