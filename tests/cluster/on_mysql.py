"""Run pytest, with the given arguments, on a scratch MariaDB instead of SQLite."""

import os
import subprocess
import sys
import tempfile

from tests.cluster.servers import MariaDB


def main():
    with tempfile.TemporaryDirectory(prefix="wordguard-") as folder, MariaDB(folder) as mariadb:
        env = {**os.environ, "WORDGUARD_DATABASE_URL": mariadb.create_database()}
        return subprocess.call([sys.executable, "-m", "pytest", *sys.argv[1:]], env=env)


if __name__ == "__main__":
    sys.exit(main())
