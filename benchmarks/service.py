"""The real server under wrk, on loopback: `python -m benchmarks.service [PART]`."""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import workloads
from tests.live_server import LiveServer, Site

TEXT_LENGTH = 100
BATCH_SIZE = 100
LONGEST = 2_000_000
CONNECTIONS = 16
SETTINGS = {"DJANGO_SETTINGS_MODULE": "benchmarks.service_site.settings"}
DETECT, BATCH = "/api/v1/detect", "/api/v1/detect/batch"


class Load(NamedTuple):
    name: str
    path: str
    bodies: Sequence[Any]
    texts_each: int = 1


def import_words(folder: Path, count: int) -> None:
    """At the low rank, so that a hit is masked. A load of its own measures storing a text."""
    if (folder / "data").exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "words.txt").write_text("\n".join(workloads.chinese_words(count)), encoding="utf-8")
    Site(folder).run("import_words", "words.txt", "--list", "default", "--rank", "low")


def batches(items: Sequence[Any]) -> list[dict[str, Any]]:
    starts = range(0, len(items) - BATCH_SIZE + 1, BATCH_SIZE)
    return [{"items": items[start : start + BATCH_SIZE]} for start in starts]


def wrk(server: LiveServer, load: Load, seconds: int) -> dict[str, float]:
    bodies = server.folder / "bodies.jsonl"
    lines = (json.dumps(body, ensure_ascii=False) for body in load.bodies)
    bodies.write_text("\n".join(lines), encoding="utf-8")
    command = [
        *("wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout", "10s"),
        *("-H", f"Authorization: Bearer {server.key}", "-H", "Content-Type: application/json"),
        *("-s", Path(__file__).with_suffix(".lua"), server.url + load.path, "--", bodies),
    ]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    result: dict[str, float] = json.loads(output.splitlines()[-1])
    # Requests that wrk left behind would otherwise count against the next load.
    server.request("GET", "/healthz")
    if result["failed"]:
        raise SystemExit(f"{load.name}: {result['failed']} requests failed.\n{server.output}")
    return result


def measure_requests(folder: Path, seconds: int, rounds: int) -> None:
    import_words(folder, 100_000)
    items = [{"text": text} for text in workloads.messages(10_000, TEXT_LENGTH)]
    adverts = [{"text": item["text"][:-12] + "，13812345678"} for item in items]
    with LiveServer(folder, SETTINGS) as server:
        server.key = server.run("create_key", "benchmark").stdout.strip()
        answers = [server.request("POST", BATCH, batch)[1]["results"] for batch in batches(items)]
        actions = [result["action"] for results in answers for result in results]
        clean = [item for item, action in zip(items, actions, strict=True) if action == "pass"]
        if "mask" not in actions or server.detect(**adverts[0])["review_id"] is None:
            raise SystemExit(f"The workload does not hit as it should: {Counter(actions)}")
        loads = [
            Load("Empty DRF view", "/empty", items),
            Load("All texts, singly", DETECT, items),
            Load(f"All texts, by {BATCH_SIZE}", BATCH, batches(items), BATCH_SIZE),
            Load("Clean texts, singly", DETECT, clean),
            Load(f"Clean texts, by {BATCH_SIZE}", BATCH, batches(clean), BATCH_SIZE),
            Load("Stored texts, singly", DETECT, adverts),
        ]
        # Interleaved, so that a noisy neighbour slows every load alike.
        runs = [[wrk(server, load, seconds) for load in loads] for _ in range(rounds)]

    print(f"100,000 words, default policy, one worker on SQLite, {CONNECTIONS} connections")
    print(f"{len(items):,} texts of {TEXT_LENGTH} characters: {dict(Counter(actions))}")
    print(f"{'':24}{'requests/s':>12}{'texts/s':>12}{'p99 ms':>9}")
    speeds = []
    for load, results in zip(loads, zip(*runs, strict=True), strict=True):
        rate, p99 = (statistics.median(run[key] for run in results) for key in ("rate", "p99_ms"))
        speeds.append(rate * load.texts_each)
        print(f"{load.name:24}{rate:12,.0f}{speeds[-1]:12,.0f}{p99:9.1f}")
    for name, single, batched in (("All", *speeds[1:3]), ("Clean", *speeds[3:5])):
        print(
            f"{name} texts: singly {single / speeds[0]:.0%} of the empty view (target 70%), "
            f"in batches {batched / single:.1f} times as many (target 15)"
        )


def worker_megabytes(server: LiveServer) -> tuple[float, float]:
    """Resident memory of the server's largest child process, now and at its peak."""
    tasks = Path(f"/proc/{server.process.pid}/task")
    children = [pid for file in tasks.glob("*/children") for pid in file.read_text().split()]
    sizes = []
    for pid in children:
        status = dict(re.findall(r"(Vm\w+):\s+(\d+)", Path(f"/proc/{pid}/status").read_text()))
        sizes.append((int(status["VmRSS"]) * 1024 / 1e6, int(status["VmHWM"]) * 1024 / 1e6))
    return max(sizes)


def measure_long_texts(folder: Path) -> None:
    """Ten times the text should take about ten times as long, however many hits it holds."""
    import_words(folder, 100_000)
    pairs = "".join(word for word in workloads.chinese_words(100_000) if len(word) == 2)
    texts = {
        "Reviews": workloads.chinese_text(LONGEST),
        "All hits": pairs * (LONGEST // len(pairs) + 1),
    }
    with LiveServer(folder) as server:
        server.key = server.run("create_key", "benchmark").stdout.strip()
        for name, text in texts.items():
            for length in (LONGEST // 10, LONGEST):
                started = time.monotonic()
                answer = server.detect(text[:length], highlight=True, offsets="utf16")
                seconds, hits = time.monotonic() - started, sum(answer["counts"].values())
                print(f"{name:10}{length:11,} characters{hits:11,} hits{seconds:7.2f} s")
        print(f"The worker's peak: {worker_megabytes(server)[1]:.0f} MB")


def measure_start(folder: Path) -> None:
    import_words(folder, 1_000_000)
    last_word = workloads.chinese_words(1_000_000)[-1]
    key = Site(folder).run("create_key", "benchmark").stdout.strip()
    started = time.monotonic()
    with LiveServer(folder) as server:
        ready = time.monotonic() - started
        server.key = key
        if last_word not in server.detect(last_word)["counts"]:
            raise SystemExit("The server is ready without its last word.")
        resident, peak = worker_megabytes(server)
    print(f"A million words: ready in {ready:.1f} s (target 20)")
    print(f"A worker holds {resident:.0f} MB, {peak:.0f} MB at its peak (target 600)")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=["requests", "long", "start"])
    parser.add_argument("--seconds", type=int, default=3, help="of each run of wrk")
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    parser.add_argument("--keep", type=Path, help="a folder in which to reuse the databases")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        if options.only in (None, "requests"):
            if not shutil.which("wrk"):
                raise SystemExit("This needs wrk. On Debian: apt-get install wrk")
            measure_requests(folder / "requests", options.seconds, options.rounds)
        if options.only in (None, "long"):
            measure_long_texts(folder / "requests")
        if options.only in (None, "start"):
            measure_start(folder / "start")


if __name__ == "__main__":
    main()
