"""The real server under wrk, on loopback: `python -m benchmarks.service [PART]`."""

import argparse
import json
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import workloads
from tests.live_server import ROOT, LiveServer, Site, wait_until

LONGEST_SHORT_TEXT = 100
BATCH_SIZE = 100
LONGEST = 2_000_000
CONNECTIONS = 16
DETECT, BATCH = "/api/v1/detect", "/api/v1/detect/batch"


class Load(NamedTuple):
    name: str
    path: str
    bodies: Sequence[Any]
    texts_each: int = 1


def import_words(folder: Path, count: int) -> None:
    """At the low rank, so that a hit is masked and nothing is stored."""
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


@contextmanager
def bare_server(folder: Path) -> Iterator[Any]:
    """Run granian with a bare WSGI function, on one thread, which is its fastest."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = ["--interface=wsgi", "--blocking-threads=1", f"--port={port}", "--no-log"]
    command = [sys.executable, "-m", "granian", *options, "benchmarks.bare:application"]
    server = LiveServer(folder)
    server.url, server.key = f"http://127.0.0.1:{port}", "none"
    with subprocess.Popen(command, cwd=ROOT) as process:
        try:
            wait_until(server.is_ready)
            yield server
        finally:
            process.terminate()


def measure_requests(folder: Path, seconds: int, rounds: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    texts = [text for text in workloads.reviews() if len(text) <= LONGEST_SHORT_TEXT][:10_000]
    items = [{"text": text} for text in texts]
    adverts = [{"text": f"{text}，13812345678"} for text in texts]
    starter = {"WORDGUARD_STARTER_LEXICON": "true"}
    with LiveServer(folder, starter) as server, bare_server(folder) as bare:
        server.key = server.run("create_key", "benchmark").stdout.strip()
        answers = [server.request("POST", BATCH, batch)[1]["results"] for batch in batches(items)]
        actions = Counter(result["action"] for results in answers for result in results)
        if "mask" not in actions or server.detect(**adverts[0])["review_id"] is None:
            raise SystemExit(f"The workload does not hit as it should: {actions}")
        loads = [
            (bare, Load("A bare WSGI function", DETECT, items)),
            (server, Load("detect", DETECT, items)),
            (server, Load("detect, all stored", DETECT, adverts)),
            (server, Load(f"detect/batch of {BATCH_SIZE}", BATCH, batches(items), BATCH_SIZE)),
        ]
        # Interleaved, so that a noisy neighbour slows every load alike.
        runs = [[wrk(*load, seconds) for load in loads] for _ in range(rounds)]

    print(f"The starter lexicon, default policy, one worker on SQLite, {CONNECTIONS} connections")
    print(f"{len(texts):,} reviews of {statistics.mean(map(len, texts)):.0f} characters: {actions}")
    print(f"{'':24}{'requests/s':>12}{'texts/s':>12}{'of the bare':>13}{'p99 ms':>9}")
    bare_rate = statistics.median(run[0]["rate"] for run in runs)
    for (_server, load), results in zip(loads, zip(*runs, strict=True), strict=True):
        rate, p99 = (statistics.median(run[key] for run in results) for key in ("rate", "p99_ms"))
        speed = rate * load.texts_each
        print(f"{load.name:24}{rate:12,.0f}{speed:12,.0f}{speed / bare_rate:13.1%}{p99:9.1f}")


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
            measure_long_texts(folder / "long")
        if options.only in (None, "start"):
            measure_start(folder / "start")


if __name__ == "__main__":
    main()
