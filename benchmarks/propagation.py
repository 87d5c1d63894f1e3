"""Time from a commit until every process hits the word, with RocketMQ and by polling alone.

One process writes the words, and three servers are asked about them over HTTP.
"""

import argparse
import os
import random
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import django

from tests.cluster.servers import Cluster, WebServer, backing_servers

# Between edits: random, so that they fall evenly over the polling interval.
PAUSE_SECONDS = (0.05, 0.15)
ASK_EVERY_SECONDS = 0.005
committed_at: dict[str, float] = {}


def become_writer(env: dict[str, str]) -> None:
    os.environ.update(env, DJANGO_SETTINGS_MODULE="wordguard.settings")
    django.setup()


def write(text: str) -> float:
    """Return the time of the commit, taken before anyone is told of it."""
    from django.db import transaction

    from lexicon import services

    with transaction.atomic():
        transaction.on_commit(lambda: committed_at.update({text: time.time()}))
        services.word_create(text=text, rank="low", author="benchmark")
    return committed_at[text]


def watch(servers: list[WebServer], written: list[str], edits: int) -> dict[str, float]:
    """When each word had been seen on every server, which is no sooner than it was there.

    A server is asked only about words that the one before it has hit: asking all of them all
    the time would take the processor from what is being measured.
    """
    seen_at: list[dict[str, float]] = [{} for _ in servers]
    deadline = time.monotonic() + 60 + edits * PAUSE_SECONDS[1]
    while len(seen_at[-1]) < edits:
        if time.monotonic() > deadline:
            raise TimeoutError(f"Only {len(seen_at[-1])} of {edits} words reached every server")
        for server, candidates, seen in zip(servers, [written, *seen_at], seen_at, strict=False):
            if awaited := [text for text in candidates if text not in seen]:
                hits = set(server.hits(". ".join(awaited))).intersection(awaited)
                seen |= dict.fromkeys(hits, time.time())
        time.sleep(ASK_EVERY_SECONDS)
    return seen_at[-1]


def measure(cluster: Cluster, edits: int) -> list[float]:
    """Milliseconds for each edit."""
    rng = random.Random(1)
    written: list[str] = []
    commits = {}
    with (
        ProcessPoolExecutor(1, get_context("spawn"), become_writer, (cluster.env(),)) as writer,
        ThreadPoolExecutor(1) as pool,
    ):
        writer.submit(write, "warmup").result()
        cluster.assert_converges()
        watcher = pool.submit(watch, cluster.servers, written, edits)
        for number in range(edits):
            text = f"word{number}x"
            commits[text] = writer.submit(write, text).result()
            written.append(text)
            time.sleep(rng.uniform(*PAUSE_SECONDS))
        everywhere_at = watcher.result()
    cluster.assert_converges()
    return [1000 * (everywhere_at[text] - commits[text]) for text in written]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=200)
    edits = parser.parse_args().edits
    modes = {"RocketMQ": {}, "Polling alone": {"ROCKETMQ_NAMESRV": ""}}
    print(f"{edits} edits, 3 processes; milliseconds\n{'':14} {'median':>7} {'p99':>7} {'max':>7}")
    with tempfile.TemporaryDirectory() as folder, backing_servers(folder) as backing:
        for number, (mode, settings) in enumerate(modes.items()):
            with Cluster(f"{folder}/{number}", *backing, **settings) as cluster:
                times = measure(cluster, edits)
            p99 = statistics.quantiles(times, n=100, method="inclusive")[98]
            print(f"{mode:14} {statistics.median(times):7.1f} {p99:7.1f} {max(times):7.1f}")


if __name__ == "__main__":
    main()
