"""`Matcher.find` beside the peers' overlapping search."""

from functools import partial

from benchmarks import workloads
from benchmarks.peers import Search, check_hits, searches
from benchmarks.timing import interleaved, print_table

LENGTH = 1_000_000
ROUNDS = 9


def run() -> dict[str, dict[str, float]]:
    """Print both tables, and return the seconds of the Chinese workloads for the chart."""
    chinese, english = workloads.chinese_text(LENGTH), workloads.english_text(LENGTH)
    sizes = (1_000, 100_000, 1_000_000)
    cases = {f"{size:,} words": (workloads.chinese_words(size), chinese) for size in sizes}
    charted = list(cases)
    cases["dense: 20,000 common words"] = (workloads.common_chinese_words(20_000), chinese)
    cases["English: 1,000 words"] = (workloads.english_words(1_000), english)
    cases["English: 10,000 words"] = (workloads.english_words(10_000), english)
    rows, short_rows, results = [], [], {}
    for name, (words, text) in cases.items():
        rivals = searches(words)
        ours, theirs = check_hits(rivals, words, text)
        results[name] = _time(rivals, [text])
        rows.append([name, f"{ours:,} / {theirs:,}", *_figures(results[name])])
        if name in charted:
            close = {one: rivals[one] for one in ("Wordguard", "with homophones", "daachorse")}
            for length in (100, 500, 5_000, 50_000, 100_000) if len(words) == 100_000 else (100,):
                seconds = _time(close, workloads.messages(LENGTH // length, length))
                short_rows.append([name, f"{length:,}", *_figures(seconds)])
    ratios = ["Speed / daachorse", "With homophones"]
    print_table(
        "One text of a million characters, in ms",
        ["Lexicon", "Hits: ours / peers'", *rivals, *ratios],
        rows,
    )
    print_table(
        "The same characters as shorter texts, a call each, in ms",
        ["Lexicon", "Characters a text", *close, *ratios],
        short_rows,
    )
    return {name: results[name] for name in charted}


def _time(rivals: dict[str, Search], texts: list[str]) -> dict[str, float]:
    calls = {name: partial(_search_all, search, texts) for name, search in rivals.items()}
    return interleaved(calls, ROUNDS)


def _search_all(search: Search, texts: list[str]) -> None:
    for text in texts:
        search(text)


def _figures(seconds: dict[str, float]) -> list[str]:
    ratios = (seconds["daachorse"] / seconds[name] for name in ("Wordguard", "with homophones"))
    return [*(f"{one * 1000:.1f}" for one in seconds.values()), *(f"{r:.2f}" for r in ratios)]
