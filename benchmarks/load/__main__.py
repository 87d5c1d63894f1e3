"""Five minutes of load on a real server: `python -m benchmarks.load`. Exits with 1 on a fault."""

import argparse
import shutil
import statistics
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import service, workloads
from benchmarks.load.edits import Edits
from benchmarks.load.long_texts import LongTexts
from benchmarks.load.memory import Memory
from tests.live_server import LiveServer, wait_until

WORDS = 100_000
PROMISED_DELAY_SECONDS = 1
SLOWEST_SHORT_ANSWER_SECONDS = 2
# Of the last fifth's floor over the second's. The first fifth warms up.
MOST_MEMORY_GROWTH = 1.1
# In a shorter run the workers have not met every long text by the second fifth.
LEAST_SECONDS_FOR_MEMORY = 120


def run(server: LiveServer, seconds: int) -> list[str]:
    """Print the figures, and return the faults."""
    server.key = server.run("create_key", "load", "--manage").stdout.strip()
    edits, memory = Edits(server), Memory(server.process.pid)
    long_texts = LongTexts(server, workloads.chinese_words(WORDS))
    wait_until(lambda: all(server.is_ready() and server.hits("fuck") for _ in range(40)))
    posts = [{"text": text} for text in workloads.messages(2000, service.TEXT_LENGTH)]

    stop = threading.Event()
    clients = (edits.edit, edits.check, long_texts.send, memory.watch)
    with ThreadPoolExecutor(len(clients)) as pool:
        running = [pool.submit(client, stop) for client in clients]
        try:
            short = service.wrk(server, service.Load("Short texts", service.DETECT, posts), seconds)
        finally:
            stop.set()
    if errors := [repr(client.exception()) for client in running if client.exception()]:
        return errors

    stalest, slowest = max(edits.stale_seconds, default=0), max(edits.answer_seconds)
    floors, peaks = zip(*memory.by_fifths(), strict=True)
    print(f"Short texts   {short['rate']:,.0f} a second, p99 {short['p99_ms']:.0f} ms")
    print(
        f"Checks        {len(edits.answer_seconds):,} on new connections, median "
        f"{1000 * statistics.median(edits.answer_seconds):.0f} ms, slowest {1000 * slowest:.0f} ms"
    )
    print(f"Edits         {edits.count:,}, each shown everywhere within {1000 * stalest:.0f} ms")
    for name, times in long_texts.seconds.items():
        print(f"Long texts    {len(times)} {name}, median {statistics.median(times):.1f} s")
    for name, sizes in (("floor", floors), ("peak", peaks)):
        print(f"Memory {name:6} {', '.join(f'{size:.0f}' for size in sizes)} MB, by fifths")
    judges_memory = seconds >= LEAST_SECONDS_FOR_MEMORY
    if not judges_memory:
        print(f"Memory is judged only in runs of {LEAST_SECONDS_FOR_MEMORY} seconds or more.")
    faults = {
        "No edit was checked.": not edits.checked,
        "An answer was stale past the promised delay.": stalest > PROMISED_DELAY_SECONDS,
        "A short request waited too long.": slowest > SLOWEST_SHORT_ANSWER_SECONDS,
        "Memory grew.": judges_memory and floors[-1] > floors[1] * MOST_MEMORY_GROWTH,
        "A worker died.": memory.workers_were_replaced,
        f"The server logged an error:\n{server.output}": " ERROR " in server.output,
    }
    return [fault for fault, is_so in faults.items() if is_so]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    if options.seconds < 5:
        parser.error("--seconds must be at least 5.")
    if not shutil.which("wrk"):
        sys.exit("This needs wrk. On Debian: apt-get install wrk")
    print(f"{options.seconds} s, {WORDS:,} words, {options.workers} workers on SQLite", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        service.import_words(Path(scratch), WORDS)
        with LiveServer(scratch, workers=options.workers) as server:
            faults = run(server, options.seconds)
    if faults:
        sys.exit("\n".join(["Failed:", *faults]))
    print("Passed.")


if __name__ == "__main__":
    main()
