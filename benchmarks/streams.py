"""What a stream holds back, and its time and memory: `python -m benchmarks.streams`.

The texts are fed one character at a time. Each must come out as `mask` gives it.
"""

import argparse
import csv
import json
import statistics
import time
import tracemalloc
from itertools import cycle, islice
from pathlib import Path

from benchmarks.timing import print_table
from wordguard import Entry, Matcher

STARTER = Path(__file__).parent.parent / "lexicon" / "starter"
FLAGS = {"true": True, "false": False, "": None}
PIECE = 4


def starter_matcher() -> Matcher:
    entries: dict[str, list[Entry]] = {"block": [], "allow": []}
    for path in sorted(STARTER.glob("*.csv")):
        for row in csv.DictReader(lines_of(path)):
            options = (
                FLAGS[row["homophones"]],
                row["initials"] == "true",
                int(row["distance"] or 30),
            )
            entries[row["kind"]].append(Entry(row["text"], row["match"], *options))
    return Matcher(entries["block"], entries["allow"], homophones=True)


def lines_of(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()


def texts_of(path: Path, count: int) -> list[str]:
    """Return distinct texts from all over a file of lines, or of JSON lines that have `text`."""
    lines = lines_of(path)
    if path.suffix == ".jsonl":
        lines = [json.loads(line)["text"] for line in lines]
    texts = list(dict.fromkeys(filter(None, lines)))
    return texts[:: max(1, len(texts) // count)][:count]


def held_back(matcher: Matcher, text: str) -> list[int]:
    """Return how many characters are held after each one."""
    stream, shown, held = matcher.stream(), "", []
    for fed, character in enumerate(text, 1):
        shown += stream.feed(character)
        held.append(fed - len(shown))
    if shown + stream.close() != matcher.mask(text):
        raise SystemExit(f"The stream differs from mask for {text!r}.")
    return held


def cost(matcher: Matcher, texts: list[str], length: int) -> tuple[float, int]:
    """Return the microseconds that a piece takes, and the peak memory in bytes."""
    text = "\n".join(texts)
    pieces = [text[at : at + PIECE] for at in range(0, len(text), PIECE)]

    def run() -> None:
        for _ in matcher.stream().pipe(islice(cycle(pieces), length // PIECE)):
            pass

    started = time.process_time()
    run()
    seconds = time.process_time() - started
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1e6 * seconds * PIECE / length, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path, nargs="+", help="files with a text on each line")
    parser.add_argument("--words", type=Path, nargs="*", default=[], help="word lists, as one")
    parser.add_argument("--count", type=int, default=1000, help="texts from each file")
    options = parser.parse_args()
    matchers = {"Starter lexicon": starter_matcher()}
    if words := [word for path in options.words for word in lines_of(path)]:
        matchers |= {"Words": Matcher(words), "Words, by sound": Matcher(words, homophones=True)}
    samples = {path.name: texts_of(path, options.count) for path in options.texts}
    rows = []
    for name, matcher in matchers.items():
        for source, texts in samples.items():
            held = sorted(count for text in texts for count in held_back(matcher, text))
            mean = f"{statistics.mean(held):.1f}"
            rows.append([name, source, mean, held[len(held) * 99 // 100], held[-1]])
    print_table("Characters held back", ["Lexicon", "Texts", "Mean", "99%", "Most"], rows)
    texts, rows = next(iter(samples.values()))[:100], []
    for length in (10_000, 100_000, 1_000_000):
        microseconds, peak = cost(matchers["Starter lexicon"], texts, length)
        rows.append([f"{length:,}", round(microseconds), round(peak / 1000)])
    print_table(f"In pieces of {PIECE}", ["Characters", "µs a piece", "Peak kB"], rows)


if __name__ == "__main__":
    main()
