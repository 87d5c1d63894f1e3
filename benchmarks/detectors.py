"""The detectors' false hits, cost and growth: `python -m benchmarks.detectors`."""

import random
import time
from collections import Counter
from collections.abc import Callable

from benchmarks.workloads import reviews
from detection.detectors import DETECTORS, PRIVACY_DETECTORS, Detectors

SIZES = (100_000, 1_000_000)
FILLERS = {
    "digits": "1",
    "dots": ".",
    "at-signs": "@",
    "spaced digits": "1 ",
    "Han numerals": "一三八",
    "dotted letters": "a.",
    "mailboxes": "a@",
    "spelled dots": "a dot ",
    "hosts": "a.com ",
    "invitations": "加v",
    "hidden characters": "1\u200b",
    "phone numbers": "13812345678，",
    "mashing": "asdfghjkl",
    "card numbers": "4111111111111111，",
}


def best_seconds(work: Callable[[str], object], texts: list[str], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        for text in texts:
            work(text)
        times.append(time.perf_counter() - start)
    return min(times)


def report_false_hits(detectors: Detectors, texts: list[str]) -> None:
    found = [{finding.detector for finding in detectors.find(text)} for text in texts]
    flagged = sum(map(bool, found))
    print(f"Reviews flagged: {flagged} of {len(texts):,} ({flagged / len(texts):.2%})")
    for name, count in Counter(name for names in found for name in names).most_common():
        print(f"  {name:12}{count:5}")


def report_personal_data(texts: list[str]) -> None:
    detectors, chance = Detectors(PRIVACY_DETECTORS), random.Random(0)
    print(f"Reviews with personal data: {sum(bool(detectors.find(text)) for text in texts)}")
    for length in range(14, 21):
        numbers = [chance.randrange(10 ** (length - 1), 10**length) for _ in range(10_000)]
        bare, labelled = (
            sum(bool(detectors.find(f"{label}{number}")) for number in numbers) / len(numbers)
            for label in ("", "订单号：")
        )
        print(f"  random numbers of {length} digits: {bare:.2%} alone, {labelled:.2%} labelled")


def report_cost(detectors: Detectors, texts: list[str]) -> None:
    messages = [text[:100] for text in texts if len(text) >= 100 and not detectors.find(text[:100])]
    each = best_seconds(detectors.find, messages, 5) / len(messages)
    peer = best_seconds(str.casefold, messages, 5) / len(messages)
    print(f"Clean 100-character review: {each * 1e6:.1f} µs (str.casefold: {peer * 1e6:.1f} µs)")


def report_growth(detectors: Detectors, texts: list[str]) -> None:
    workloads = {name: filler * SIZES[-1] for name, filler in FILLERS.items()}
    workloads["random digits"] = "".join(random.Random(0).choices("0123456789", k=SIZES[-1]))
    workloads["reviews"] = "\n".join(texts)[: SIZES[0]] * 10
    print(f"{'ms':20}{SIZES[0]:>10,}{SIZES[1]:>11,}  growth  findings")
    for name, text in workloads.items():
        small, large = (best_seconds(detectors.find, [text[:size]], 2) * 1e3 for size in SIZES)
        findings = len(detectors.find(text[: SIZES[-1]]))
        print(f"{name:20}{small:10.1f}{large:11.1f}{large / small:7.1f}x{findings:10,}")


def main() -> None:
    detectors, texts = Detectors(), reviews()
    report_false_hits(detectors, texts)
    report_personal_data(texts)
    report_cost(detectors, texts)
    report_growth(Detectors(DETECTORS), texts)


if __name__ == "__main__":
    main()
