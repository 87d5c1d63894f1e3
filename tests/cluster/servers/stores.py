import getpass
import secrets
import subprocess
from contextlib import closing

import MySQLdb

from tests.cluster.servers.process import HOST, Server, free_port, is_listening, program


class Redis(Server):
    def __init__(self, folder, *options):
        self.port = free_port()
        self.url = f"redis://{HOST}:{self.port}/0"
        command = [program("redis-server", "redis-server"), "--bind", HOST, "--port", self.port]
        super().__init__("redis", folder, [*command, "--save", "", *options])

    def is_ready(self):
        return is_listening(self.port)


class MariaDB(Server):
    """Keeps the server's unhelpful defaults (latin1, no case), as an operator's may."""

    def __init__(self, folder):
        self.port = free_port()
        self.password = secrets.token_hex(12)
        options = ["--no-defaults", f"--datadir={folder}/mariadb", f"--user={getpass.getuser()}"]
        options += ["--innodb-log-file-size=64M", "--innodb-flush-method=nosync"]
        command = [program("mariadbd", "mariadb-server"), *options]
        command += [f"--bind-address={HOST}", f"--port={self.port}", "--socket=mariadb.sock"]
        command += ["--skip-name-resolve", f"--init-file={folder}/init.sql", "--debug-no-sync"]
        command += ["--innodb-buffer-pool-size=512M", "--max-connections=500"]
        super().__init__("mariadb", folder, command)
        (self.folder / "init.sql").write_text(
            f"CREATE USER IF NOT EXISTS wordguard@'{HOST}' IDENTIFIED BY '{self.password}';\n"
            f"GRANT ALL ON *.* TO wordguard@'{HOST}';\n"
        )
        install = [program("mariadb-install-db", "mariadb-server"), *options, "--skip-test-db"]
        subprocess.run([*install, "--skip-name-resolve"], check=True, capture_output=True)

    def is_ready(self):
        try:
            return bool(self.sql("SELECT 1"))
        except MySQLdb.OperationalError:
            return False

    def connect(self, database="mysql"):
        login = {"user": "wordguard", "password": self.password, "database": database}
        return MySQLdb.connect(HOST, port=self.port, charset="utf8mb4", autocommit=True, **login)

    def sql(self, statement, parameters=None, database="mysql"):
        with closing(self.connect(database)) as connection, connection.cursor() as cursor:
            cursor.execute(statement, parameters)
            return cursor.fetchall()

    def create_database(self):
        """Make an empty database and return its WORDGUARD_DATABASE_URL."""
        name = f"wordguard_{secrets.token_hex(4)}"
        self.sql(f"CREATE DATABASE {name}")
        return f"mysql://wordguard:{self.password}@{HOST}:{self.port}/{name}"
