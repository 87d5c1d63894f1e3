"""Extracts candidate terms: a corpus's words, and frequent runs of them that no dictionary has."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from lexicon.text import fold

_HAN = "\u3400-\u9fff"
# Stickers, which Chinese apps write as [玫瑰] or [em]e163[/em], and links hold no terms.
_NOT_WORDS = rf"\[[{_HAN}]{{1,4}}\]|\[em\]\w+\[/em\]|https?://[!-~]+|&#?[a-z0-9]{{1,8}};"
_PIECE = re.compile(rf"{_NOT_WORDS}|([{_HAN}]+)|([a-z0-9]+(?:['’][a-z]+)?|/)|\S")
_IS_TERM = re.compile(f"(?=.*[{_HAN}]).{{2,8}}|(?=.*[a-z]{{2}})[^{_HAN}'’]{{3,30}}")
_BREAK = ""
# Stickers are also written /玫瑰, with nothing to mark their end.
_SLASH = "/"

_MAX_RUN = 4
_MIN_RUN_USES = 3
# A run with the same neighbour this often is only a part of something longer.
_MAX_NEIGHBOUR_SHARE = 0.7
# How many times as often as by chance a run's halves must stand together.
_MIN_COHESION = 20
# A phrase of whole words is a set one only if it takes this share of its rarest word's uses.
_MIN_PHRASE_SHARE = 0.4
# Grammar words. No term starts or ends with one, and no Chinese run holds one.
_STOP_WORDS = frozenset(
    [
        *"的了是在和与或就都也还又很太不没有我你他她它们这那吗呢吧啊呀哦嘛啦着过把被给让对从到个之而及想要能会请",
        *re.findall(
            r"\S+",
            """a an the and or but if of to in on at by for with from as is are was were be been am
            do does did have has had i you he she it we they me him her us them my your his its our
            their this that these those not no so just will can i'm it's don't you're
            im ive dont cant wont didnt doesnt isnt aint thats whats youre u ur ya yo""",
        ),
    ]
)

Run = tuple[str, ...]


def term_posts(posts: Sequence[str], min_posts: int) -> dict[str, list[int]]:
    """Map each folded candidate to the indexes of the posts, at least `min_posts`, that use it."""
    cut = [_words(post) for post in posts]
    counts = _frequent_runs(cut, min_posts)
    total = sum(map(len, cut))
    users: dict[Run, set[int]] = defaultdict(set)
    neighbours: Counter[tuple[Run, int, str]] = Counter()
    for index, words in enumerate(cut):
        for size in range(1, _MAX_RUN + 1):
            for start, run in _runs(words, size):
                if run in counts:
                    users[run].add(index)
                    neighbours[run, -1, words[start - 1]] += 1
                    neighbours[run, 1, words[start + size]] += 1
    parts = {
        run
        for (run, side, word), count in neighbours.items()
        if count > _MAX_NEIGHBOUR_SHARE * counts[run] and word and word not in _STOP_WORDS
        # A dictionary word is replaced only by a longer candidate.
        if len(run) > 1
        or _is_sticker(run, side, word)
        or _is_cohesive((word, *run)[::-side], counts, total)
    }
    terms: dict[str, set[int]] = defaultdict(set)
    for run, indexes in users.items():
        if run not in parts and _is_cohesive(run, counts, total):
            terms[_joined(run)] |= indexes
    return {
        term: sorted(indexes)
        for term, indexes in terms.items()
        if len(indexes) >= min_posts and _IS_TERM.fullmatch(term)
    }


def _words(post: str) -> list[str]:
    """Split a post into words, with a break at each end and for each punctuation mark."""
    import rjieba  # loads a 33 MB dictionary, which a server should not pay for at start

    words = [_BREAK]
    for han, latin in _PIECE.findall(fold(post)):
        # Without guessing, unknown slang comes apart into characters, which the runs rejoin.
        words += rjieba.cut(han, False) if han else [latin]
    return [*words, _BREAK]


def _runs(words: list[str], size: int) -> Iterator[tuple[int, Run]]:
    for start in range(1, len(words) - size):
        run = tuple(words[start : start + size])
        if _BREAK not in run and _SLASH not in run:
            yield start, run


def _frequent_runs(cut: list[list[str]], least: int) -> dict[Run, int]:
    """Find the frequent runs. To save memory, count a run only if its parts are frequent."""
    frequent: dict[Run, int] = {}
    for size in range(1, _MAX_RUN + 1):
        counts = Counter(
            run
            for words in cut
            for _start, run in _runs(words, size)
            if size == 1 or (run[:-1] in frequent and run[1:] in frequent)
        )
        frequent.update((run, count) for run, count in counts.items() if count >= least)
        least = max(least, _MIN_RUN_USES)
    return frequent


def _is_sticker(run: Run, side: int, usual_neighbour: str) -> bool:
    return (side, usual_neighbour) == (-1, _SLASH) and not run[0].isascii()


def _is_cohesive(run: Run, counts: dict[Run, int], total: int) -> bool:
    if run not in counts or run[0] in _STOP_WORDS or run[-1] in _STOP_WORDS:
        return False
    if any(word in _STOP_WORDS and not word.isascii() for word in run):
        return False
    rarest = min(counts[(word,)] for word in run)
    if (
        all(len(word) > 1 or word.isascii() for word in run)
        and counts[run] < _MIN_PHRASE_SHARE * rarest
    ):
        return False
    return all(
        counts[run] * total >= _MIN_COHESION * counts[run[:cut]] * counts[run[cut:]]
        for cut in range(1, len(run))
    )


def _joined(run: Run) -> str:
    text = run[0]
    for word in run[1:]:
        text += f" {word}" if text[-1].isascii() and word[0].isascii() else word
    return text
