"""What Wordguard assumes of MySQL, on a server whose settings are against it."""

from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager
from itertools import islice

import pytest

from detection.api.items import MAX_TEXT_LENGTH
from tests.cluster.servers import Site
from tests.live_server import wait_until

HOSTILE = {
    "innodb_default_row_format": "compact",
    "default_storage_engine": "MyISAM",
    "sql_mode": "",
    "wait_timeout": 1,
}
SESSION = """
import time
from django.db import connection
connection.mysql_is_mariadb = False
connection.close()
with connection.cursor() as cursor:
    time.sleep(1.5)
    cursor.execute("SELECT @@tx_isolation, @@innodb_lock_wait_timeout, @@sort_buffer_size DIV 1e6")
    print(*cursor.fetchone())
"""


@contextmanager
def server_settings(mariadb, **values):
    before = {name: mariadb.sql(f"SELECT @@global.{name}")[0][0] for name in values}
    try:
        for name, value in values.items():
            mariadb.sql(f"SET GLOBAL {name} = %s", [value])
        yield
    finally:
        for name, value in before.items():
            mariadb.sql(f"SET GLOBAL {name} = %s", [value])


@pytest.fixture(scope="module")
def site(tmp_path_factory, mariadb):
    with Site(tmp_path_factory.mktemp("mysql"), DATABASE_URL=mariadb.create_database()) as site:
        site.database = site.settings["DATABASE_URL"].rpartition("/")[2]
        with server_settings(mariadb, **HOSTILE):
            site.manage("migrate")
        yield site


@pytest.fixture(scope="module")
def web(site):
    web = site.serve()
    web.add("赌博", rank="medium", description="说" * 500)
    return web


def test_tables_do_not_take_the_servers_defaults(site, mariadb):
    kinds = mariadb.sql(
        "SELECT DISTINCT engine, row_format, table_collation FROM information_schema.tables"
        " WHERE table_schema = %s",
        [site.database],
    )
    assert kinds == (("InnoDB", "Dynamic", "utf8mb4_nopad_bin"),)


def test_a_connection_outlives_the_servers_idle_limit_and_has_our_settings(site, mariadb):
    with server_settings(mariadb, **HOSTILE):
        assert site.python(SESSION) == "READ-COMMITTED 5 33"


def test_the_longest_text_with_the_most_hits_fits_the_default_packet(site, web, mariadb):
    assert mariadb.sql("SELECT @@max_allowed_packet") == ((16 << 20,),)
    text = ("赌博。" * 1000).ljust(MAX_TEXT_LENGTH, "😀")
    answer = web.request("POST", "/api/v1/detect", f'{{"text": "{text}"}}'.encode())
    stored = "SELECT text = %s FROM detection_review WHERE id = %s"
    assert mariadb.sql(stored, [text, answer.body["review_id"]], site.database) == ((1,),)


def test_doctor_names_a_packet_limit_that_is_too_low(site, mariadb):
    with server_settings(mariadb, max_allowed_packet=4 << 20):
        done = site.run("doctor")
    assert done.returncode == 1
    assert "Set max_allowed_packet to 16M" in done.stdout


def test_writers_behind_a_long_import_leave_threads_for_detection(site, web, mariadb):
    def write(number):
        return web.request("POST", "/api/v1/words", {"text": f"waiting{number}"}).status

    with ThreadPoolExecutor(8) as writers, closing(mariadb.connect(site.database)) as importer:
        importer.query("BEGIN")
        importer.cursor().execute("SELECT * FROM lexicon_counter FOR UPDATE")
        writes = [writers.submit(write, number) for number in range(8)]
        assert [write.result() for write in islice(as_completed(writes, 25), 6)] == [503] * 6
        assert web.detect("赌博")["review_id"]
    assert sorted(write.result() for write in writes) == [201] * 2 + [503] * 6
    assert web.api("GET", "words?search=waiting")["count"] == 2


def test_a_deadlock_is_a_503_that_saves_nothing(site, web, mariadb):
    word = web.add("before")
    revision = web.detect("")["revision"]
    with ThreadPoolExecutor(1) as writer, closing(mariadb.connect(site.database)) as other:
        cursor = other.cursor()
        cursor.execute("BEGIN")
        # InnoDB rolls back the transaction that has written less.
        cursor.execute("UPDATE auth_permission SET name = CONCAT(name, '!')")
        cursor.execute("SELECT * FROM lexicon_word WHERE id = %s FOR UPDATE", [word["id"]])
        edit = writer.submit(web.request, "PATCH", f"/api/v1/words/{word['id']}", {"text": "after"})
        waiting = "SELECT 1 FROM information_schema.innodb_trx WHERE trx_state = 'LOCK WAIT'"
        wait_until(lambda: mariadb.sql(waiting), what="the edit to wait", interval=0.2)
        cursor.execute("SELECT * FROM lexicon_counter FOR UPDATE")
        assert edit.result().status == 503
    assert web.hits("before after") == ["before"]
    web.api("PATCH", f"words/{word['id']}", {"text": "after"})
    assert web.detect("")["revision"] == revision + 1
