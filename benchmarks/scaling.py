"""Two threads beside one, and ten times the text beside once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks import workloads
from benchmarks.building import in_new_process, megabytes, reset_peak
from benchmarks.timing import interleaved, print_table
from wordguard import Matcher

SHORT, LONG = 200_000, 2_000_000
TEXTS: dict[str, Callable[[int], str]] = {
    "reviews": workloads.chinese_text,
    "one character repeated": lambda length: "赌" * length,
    "one letter repeated": lambda length: "a" * length,
    "a long entry's start repeated": lambda length: "天地" * (length // 2),
    "all noise inside a word": lambda length: "赌" + "#" * (length - 2) + "博",
    "all hits": lambda length: "赌博" * (length // 2),
    "leet and blanks": lambda length: "a*5$1 " * (length // 6),
}
EXTRA_WORDS = ["赌博", "ass", "aaab", "天地" * 10 + "人"]


def run() -> None:
    _threads()
    words = workloads.chinese_words(100_000) + EXTRA_WORDS
    matcher = Matcher(words, homophones=True)
    rows = []
    for name, make in TEXTS.items():
        short, long = make(SHORT), make(LONG)
        calls = {"short": partial(matcher.find, short), "long": partial(matcher.find, long)}
        seconds = interleaved(calls, 5)
        memory = [in_new_process(_peak, words, text)[0] for text in (short, long)]
        rows.append(
            [
                name,
                *(f"{one * 1000:.1f}" for one in seconds.values()),
                f"{seconds['long'] / seconds['short']:.1f}",
                *(f"{one:.0f}" for one in memory),
                f"{memory[1] / memory[0]:.1f}",
            ]
        )
    print_table(
        f"{SHORT:,} and {LONG:,} characters; 100,000 words, with homophones",
        ["Text", "Short ms", "Long ms", "Times", "Short MB", "Long MB", "Times"],
        rows,
    )


def _threads() -> None:
    # Enough for the kernel to move the second thread to the other core.
    texts = [workloads.chinese_text(1_000_000)] * 100
    rows = []
    for size in (1_000, 100_000):
        matcher = Matcher(workloads.chinese_words(size))
        calls = {str(threads): partial(_scan_all, matcher, texts, threads) for threads in (1, 2)}
        seconds = interleaved(calls, 7)
        rows.append([f"{size:,} words", f"{seconds['1'] / seconds['2']:.2f}"])
    print_table("Texts of a million characters", ["Lexicon", "Two threads / one"], rows)


def _scan_all(matcher: Matcher, texts: list[str], threads: int) -> None:
    with ThreadPoolExecutor(threads) as pool:
        if len(set(pool.map(lambda text: len(matcher.find(text)), texts))) != 1:
            raise SystemExit("Threads counted different hits in one text.")


def _peak(words: list[str], text: str) -> tuple[float, ...]:
    matcher = Matcher(words, homophones=True)
    matcher.find("warm")
    before = reset_peak()
    matcher.find(text)
    return (megabytes("VmHWM") - before,)
