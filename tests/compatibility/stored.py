"""A release's database and files, archived with the answers that the release gave from them."""

import io
import json
import sqlite3
import subprocess
import tarfile
from contextlib import closing

from tests.live_server import LiveServer

RECORD = "record.json"
# The archive only gets older.
KEEP_EVERYTHING = {
    f"WORDGUARD_{name}_DAYS": "36500"
    for name in ("HISTORY", "REVIEW_RETENTION", "COUNT_RETENTION", "SCAN_RETENTION", "SUGGEST")
}


class SQLiteStore:
    """The database of a data folder, archived as its own file."""

    ARCHIVE = "data.tar.xz"
    FILE = "data/wordguard.sqlite3"

    def __init__(self, folder):
        self.folder = folder
        self.env = KEEP_EVERYTHING

    def save(self):
        with closing(sqlite3.connect(self.folder / self.FILE, isolation_level=None)) as database:
            database.executescript(
                "DELETE FROM django_session; VACUUM; PRAGMA wal_checkpoint(FULL)"
            )

    def load(self):
        """The unpacked file is the database."""

    def tables(self):
        with closing(sqlite3.connect(self.folder / self.FILE)) as database:
            database.row_factory = sqlite3.Row
            names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            return {
                name: [dict(row) for row in database.execute(f'SELECT * FROM "{name}"')]
                for (name,) in names.fetchall()
                if not name.startswith("sqlite_")
            }


class MySQLStore:
    """A new database on a MariaDB server, archived as the documented backup makes it."""

    ARCHIVE = "mysql.tar.xz"
    FILE = "wordguard.sql"

    def __init__(self, folder, server):
        self.folder = folder
        self._server = server
        url = server.create_database()
        self._name = url.rpartition("/")[2]
        self.env = {**KEEP_EVERYTHING, "WORDGUARD_DATABASE_URL": url}

    def save(self):
        self._server.sql("DELETE FROM django_session", database=self._name)
        with (self.folder / self.FILE).open("wb") as dump:
            self._run("mariadb-dump", "--single-transaction", "--skip-comments", stdout=dump)

    def load(self):
        with (self.folder / self.FILE).open("rb") as dump:
            self._run("mariadb", stdin=dump)

    def tables(self):
        with closing(self._server.connect(self._name)) as database, database.cursor() as cursor:
            cursor.execute("SHOW TABLES")
            tables = {}
            for (name,) in cursor.fetchall():
                cursor.execute(f"SELECT * FROM `{name}`")
                columns = [column[0] for column in cursor.description]
                tables[name] = [dict(zip(columns, row, strict=True)) for row in cursor]
            return tables

    def _run(self, program, *options, **streams):
        login = ["--no-defaults", "--host=127.0.0.1", f"--port={self._server.port}"]
        login += ["--user=wordguard", f"--password={self._server.password}"]
        command = [program, *login, "--default-character-set=utf8mb4", *options, self._name]
        subprocess.run(command, check=True, **streams)


def pack(store, record):
    store.save()
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:xz") as archive:
        for name in (store.FILE, "data/files"):
            archive.add(store.folder / name, name, filter=_anonymous)
        with LiveServer(store.folder, store.env) as server:
            record["answers"] = [ask(server, record, each) for each in record["questions"]]
        (store.folder / RECORD).write_text(json.dumps(record))
        archive.add(store.folder / RECORD, RECORD, filter=_anonymous)
    return packed.getvalue()


def unpack(release_dir, store):
    with tarfile.open(release_dir / store.ARCHIVE) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (store.folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (store.folder / member.name).write_bytes(archive.extractfile(member).read())
    store.load()
    return json.loads((store.folder / RECORD).read_text())


def ask(server, record, question):
    client, path, text = question
    method, body = ("GET", None) if text is None else ("POST", {"text": text})
    status, answer = server.request(method, path, body, record["keys"][client])
    if status >= 400:
        return {"status": status}
    if text is not None:
        answer.pop("reason", None)  # for people to read
        answer["review_id"] = bool(answer["review_id"])
    return {"status": status, "body": answer}


def _anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
