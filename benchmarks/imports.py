"""Importing a table of words with the whole command: `python -m benchmarks.imports [--mysql]`."""

import argparse
import csv
import json
import tempfile
import time
from contextlib import ExitStack
from datetime import date, timedelta
from pathlib import Path

from benchmarks import workloads
from lexicon.files.writing import write_xlsx
from tests.cluster.servers import MariaDB, Site

HEADER = ("敏感词", "分类", "等级", "过期时间", "备注")


def write_files(folder: Path, count: int) -> list[Path]:
    days = [f"{date(2031, 1, 1) + timedelta(n):%Y年%m月%d日}" for n in range(365)]
    rows = [
        (word, "广告", "低中高"[n % 3], days[n % 365], f"第{n}条")
        for n, word in enumerate(workloads.chinese_words(count))
    ]
    table, records, sheet = (folder / f"words.{suffix}" for suffix in ("csv", "json", "xlsx"))
    with table.open("w", encoding="gb18030", newline="") as file:
        csv.writer(file).writerows([HEADER, *rows])
    records.write_text(json.dumps([dict(zip(HEADER, row, strict=True)) for row in rows]))
    sheet.write_bytes(b"".join(write_xlsx(HEADER, rows)))
    return [table, records, sheet]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--mysql", action="store_true", help="on a scratch MariaDB, not SQLite")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        site = stack.enter_context(Site(folder / "site"))
        if arguments.mysql:
            mariadb = stack.enter_context(MariaDB(folder / "mariadb"))
            site.settings["DATABASE_URL"] = mariadb.create_database()
        site.manage("migrate")
        for path in write_files(folder, arguments.rows):
            started = time.perf_counter()
            outcome = site.manage("import_words", path, "--list", path.name)
            print(f"{path.name:11} {time.perf_counter() - started:5.1f} s  {outcome}", flush=True)


if __name__ == "__main__":
    main()
