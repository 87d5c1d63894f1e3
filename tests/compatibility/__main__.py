"""Record the checkout as a release: python -m tests.compatibility [NAME]"""

import json
import sys
import tempfile
import tomllib
from pathlib import Path

from tests.cluster.servers import MariaDB
from tests.compatibility import RELEASES_DIR, stored
from tests.live_server import ROOT, Site


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    target = RELEASES_DIR / (sys.argv[1] if len(sys.argv) > 1 else version)
    if target.exists():
        sys.exit(f"Release {target.name} is recorded already. Raise the version, or give a name.")
    with tempfile.TemporaryDirectory() as scratch, MariaDB(scratch) as mariadb:
        sqlite = stored.SQLiteStore(Path(tempfile.mkdtemp(dir=scratch)))
        mysql = stored.MySQLStore(Path(tempfile.mkdtemp(dir=scratch)), mariadb)
        documents = {
            "openapi.json": printed(sqlite, "spectacular", "--format=openapi-json"),
            "interfaces.json": printed_by(sqlite, "interfaces"),
            "exports.json": printed_by(sqlite, "exports"),
        }
        archives = {
            store.ARCHIVE: stored.pack(store, printed_by(store, "sample"))
            for store in (sqlite, mysql)
        }
    target.mkdir(parents=True)
    for name, archive in archives.items():
        (target / name).write_bytes(archive)
    for name, document in documents.items():
        text = json.dumps(document, ensure_ascii=False, indent=1)
        (target / name).write_text(text + "\n", encoding="utf-8")


def printed(store, *command):
    site = Site(store.folder, {**store.env, "PYTHONPATH": str(ROOT)})
    site.run("migrate")
    return json.loads(site.run(*command).stdout)


def printed_by(store, module):
    code = f"from tests.compatibility.{module} import main; main()"
    return printed(store, "shell", "--verbosity=0", "--command", code)


if __name__ == "__main__":
    main()
