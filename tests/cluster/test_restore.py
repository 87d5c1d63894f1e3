"""Real backups, restored under a server that is left running."""

import os
import sqlite3
import subprocess
from contextlib import closing
from urllib.parse import urlsplit
from uuid import uuid4

import pytest

from tests.cluster.servers import Site
from tests.cluster.servers.process import program
from tests.live_server import wait_until

REVOKE = """
from detection.services.clients import client_revoke
from detection.models import Client
client_revoke(Client.objects.get(name="leaked"), author="test")
"""


class SqliteBackup:
    def __init__(self, site):
        self.database = site.folder / "data" / "wordguard.sqlite3"
        self.file = site.folder / f"backup-{uuid4()}.sqlite3"
        self._copy(self.database, self.file)

    def restore(self):
        self._copy(self.file, self.database)

    def _copy(self, source, target):
        """As the sqlite3 program's .backup and .restore do."""
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)


class MysqlBackup:
    def __init__(self, site):
        self.url = urlsplit(site.settings["DATABASE_URL"])
        self.dump = self._run("mysqldump", "--single-transaction")

    def restore(self):
        self._run("mysql", input=self.dump)

    def _run(self, name, *options, input=None):
        url = self.url
        command = [program(name, "mariadb-client"), "--no-defaults", *options]
        command += ["--default-character-set=utf8mb4", f"--user={url.username}"]
        command += [f"--host={url.hostname}", f"--port={url.port}", url.path[1:]]
        env = os.environ | {"MYSQL_PWD": url.password}
        return subprocess.check_output(command, input=input, env=env)


@pytest.fixture(params=["sqlite", "mariadb"])
def site(request, tmp_path):
    with Site(tmp_path) as site:
        site.back_up = lambda: SqliteBackup(site)
        if request.param == "mariadb":
            site.settings["DATABASE_URL"] = request.getfixturevalue("mariadb").create_database()
            site.back_up = lambda: MysqlBackup(site)
        yield site


def issue_ids(web, name):
    word = web.add(name)
    verdict = web.detect("赌博")
    return {
        "word": word["id"],
        "list": web.api("POST", "lists", {"name": name})["id"],
        "category": web.api("POST", "categories", {"slug": name, "name": name})["id"],
        "review": verdict["review_id"],
        "revision": verdict["revision"],
    }


def test_no_id_is_issued_twice_even_if_one_backup_is_restored_twice(site):
    web = site.serve()
    web.add("赌博", rank="medium")
    backup = site.back_up()
    lost = issue_ids(web, "first")
    for name in ("second", "third"):
        backup.restore()
        site.manage("after_restore")
        issued = issue_ids(web, name)
        assert all(lost[kind] < issued[kind] < 2**53 for kind in issued), (lost, issued)
        assert web.request("GET", f"/api/v1/reviews/{lost['review']}").status == 404
        assert web.request("GET", f"/api/v1/reviews/{issued['review']}").status == 200
        assert web.hits("first second third") == [name]
        changes = web.api("GET", f"changes?after={lost['revision'] + 2}")["results"]
        assert [change["subject"] for change in changes] == ["word", "list", "category"]
        lost = issued
    web.api("POST", f"changes/{changes[0]['revision']}/undo", {})
    assert web.hits("third") == []


def test_a_running_server_follows_a_restore_to_the_same_revision_without_the_command(site):
    web = site.serve()
    key = site.manage("create_key", "leaked")

    def status():
        return web.request("POST", "/api/v1/detect", {"text": "hi"}, key).status

    common = site.back_up()
    web.add("kept")
    web.add("also")
    revision = web.detect("")["revision"]
    backup = site.back_up()
    common.restore()
    web.add("lost")
    site.python(REVOKE)
    wait_until(lambda: status() == 401, interval=1)
    assert web.detect("")["revision"] == revision

    backup.restore()
    wait_until(lambda: web.hits("kept also lost") == ["kept", "also"], what="the restored words")
    assert (web.detect("")["revision"], status()) == (revision, 200)

    (row,) = [line for line in site.manage("after_restore").splitlines() if key[:9] in line]
    site.manage("after_restore", "--revoke", row.split()[0])
    wait_until(lambda: status() == 401, interval=1)
