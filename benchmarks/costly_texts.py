"""What the costliest texts take beside plain hits: `python -m benchmarks.costly_texts`.

Each is checked with the starter lexicon and the default policy, from the text to the answer.
"""

import argparse
import os
import random
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import django
from django.core.management import call_command

from benchmarks import workloads
from benchmarks.timing import print_table

PLAIN = "fuck "
BLANKED = ["f*** ", "s*** ", "c*** ", "f**k ", "a" + "*" * 18 + " ", "a*", "*"]
OTHERS = ["sh1t ", "傻逼", "加v", "🖕", "a.com ", "13812345678，", "asdfghjkl", "xl", "abcd "]


def blanked_words(count: int) -> str:
    """Return different words that keep their first letter, and half the time their last."""
    chance = random.Random(workloads.SEED)
    words = workloads.english_words(count)
    return "".join(f"{w[0]}{'*' * (len(w) - 2)}{chance.choice([w[-1], '*'])} " for w in words)


def measure(work: Callable[[], Any]) -> tuple[Any, float, float]:
    """Return the result, the processor seconds, and the most of them that kept the GIL at once."""
    clock = time.pthread_getcpuclockid(threading.get_ident())
    done, waits = threading.Event(), [0.0]

    def watch() -> None:
        # The working thread's clock leaves out the time that other processes take.
        last = time.clock_gettime(clock)
        while not done.wait(0.002):
            waits.append(time.clock_gettime(clock) - last)
            last += waits[-1]
        waits.append(time.clock_gettime(clock) - last)

    watcher = threading.Thread(target=watch)
    watcher.start()
    started = time.thread_time()
    result = work()
    seconds = time.thread_time() - started
    done.set()
    watcher.join()
    return result, seconds, max(waits)


def report(title: str, lexicon: Any, pieces: dict[str, str], length: int, rounds: int) -> None:
    from detection.checking import policy_rules, text_check, verdict_as_dict
    from detection.services.counts import counts_add

    def answer(text: str) -> tuple[str, int]:
        verdict = text_check(text, policy_rules(), lexicon)
        counts_add([verdict])
        return verdict_as_dict(verdict)["action"], len(verdict.hits)

    runs: dict[str, list[tuple[Any, float, float]]] = {name: [] for name in pieces}
    for _ in range(rounds):
        for name, piece in pieces.items():
            text = (piece * (length // len(piece) + 1))[:length]
            runs[name].append(measure(partial(answer, text)))
    plain = min(seconds for _, seconds, _ in runs[PLAIN])
    rows = []
    for name, measured in runs.items():
        (action, hits), seconds, _ = min(measured, key=lambda run: run[1])
        if name in (PLAIN, *BLANKED[:4]) and hits < length // len(name):
            raise SystemExit(f"Only {hits} words of the {name!r} text hit.")
        held = min(run[2] for run in measured)
        ratio = f"{seconds / plain:.1f}"
        rows.append([f"`{name}`", action, f"{hits:,}", f"{seconds:.2f}", ratio, round(held * 1000)])
    print_table(title, ["Text", "Action", "Hits", "Seconds", "÷ plain", "GIL held, ms"], rows)


def run(length: int, rounds: int) -> None:
    from detection import live
    from lexicon.text import Entry

    lexicon = live.snapshot()
    pieces = {piece: piece for piece in (PLAIN, *BLANKED)} | {"different": blanked_words(50_000)}
    report("The starter lexicon", lexicon, pieces | {one: one for one in OTHERS}, length, rounds)
    traits = lexicon.find(PLAIN)[0].entry.tag.traits  # type: ignore[attr-defined]
    words = enumerate(workloads.english_words(50_000), 1_000_000)
    lexicon.matcher.update(add=[Entry(word, tag=live.WordRecord(n, traits)) for n, word in words])
    report("With 50,000 more English words", lexicon, pieces, length, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=int, default=2_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WORDGUARD_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="wordguard.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        run(options.length, options.rounds)


if __name__ == "__main__":
    main()
