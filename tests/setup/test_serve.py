import json
import re
import shlex
import socket
from urllib.request import Request

import pytest

from tests.live_server import LiveServer, opener, wait_until

DISGUISED = "快來買 藍*色 藥#丸 吧"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env = {"WORDGUARD_STARTER_LEXICON": "true"}
    with LiveServer(tmp_path_factory.mktemp("serve"), env, workers=2) as running:
        yield running


def answers_of_every_worker(server):
    # The kernel deals new connections to the workers at random: 40 reach both.
    return {server.detect(DISGUISED)["masked"] for _ in range(40)}


def test_printed_curl_line_works_as_pasted(server):
    words = shlex.split(re.search(r"curl .*", server.output)[0])
    headers = dict(words[i + 1].split(": ") for i, word in enumerate(words) if word == "-H")
    request = Request(words[1], words[-1].encode(), headers)
    with opener().open(request) as response:
        assert json.load(response)["masked"] == "你个***"


def test_word_saved_in_the_console_is_masked_by_both_workers(server):
    assert answers_of_every_worker(server) == {DISGUISED}
    console = server.console()
    form = {"list": 1, "category": 8, "rank": "low", "kind": "block", "match": "auto"}

    page = console.submit("/admin/lexicon/word/add/", text="蓝色药丸", enabled="on", **form)
    assert "was added successfully" in page
    wait_until(lambda: answers_of_every_worker(server) == {"快來買 ******* 吧"}, 10)

    word = server.detect(DISGUISED)["hits"][0]["word_id"]
    console.submit(f"/admin/lexicon/word/{word}/delete/", post="yes")
    wait_until(lambda: answers_of_every_worker(server) == {DISGUISED}, 10)


def test_there_are_two_workers(server):
    count = "from detection.cluster.models import Process; print(Process.objects.count())"
    wait_until(lambda: server.run("shell", "-v0", "-c", count).stdout.strip() == "2")


def test_console_is_styled_with_debug_off(server):
    console = server.console("zh-CN,zh;q=0.9")
    page = console.open("/admin/lexicon/word/")
    assert 'lang="zh-hans"' in page
    for path in re.findall(r'(?:href|src)="(/static/[^"]+)"', page):
        assert console.open(path)
    status, body = server.request("GET", "/nowhere/")
    assert (status, "There is no such page" in body) == (404, True)


def test_taken_port_is_refused_not_shared(server):
    result = server.run("serve", "--port", server.url.rpartition(":")[2], check=False)
    assert result.returncode == 1
    assert "Choose another --host or --port" in result.stderr


def test_credentials_are_made_once_and_workers_end_with_the_server(tmp_path, server):
    again = LiveServer(tmp_path)
    with again:
        first = (again.password, again.key)
    assert not {*first} & {server.password, server.key}
    with again:
        assert "Password" not in again.output
        assert again.detect("hello")["action"] == "pass"
        assert "Log out" in again.console().open("/admin/")
        again.process.kill()
        wait_until(lambda: not is_listening(again.url), 20)


def is_listening(url):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(url.rpartition(":")[2]))) == 0
