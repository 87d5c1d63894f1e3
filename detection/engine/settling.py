"""Says how much of a text that may go on has its final hits.

The frontier covers single hits. This adds what ties hits together: overlaps, regexes and combos.
"""

from typing import Any, NamedTuple

from detection.engine.deferred import Keep, resolve
from detection.engine.frontier import Frontier
from detection.engine.hit import Hit
from detection.engine.listing import Deferred
from detection.engine.masking import merged_spans
from detection.engine.wildcard_ends import MOST_HAN
from detection.engine.words import only_words

# Whatever is still undecided, no more characters than this are held back.
MOST_HELD = 1024
# RE2 cannot say whether a match is under way, so any regex holds back this many characters.
REGEX_HELD = 64
# What can be held, the hits that bear on it, and the text that their checks read.
_LONGEST_END = 3 * MOST_HELD

# A row of these is flags or letters, and only its end tells which.
REGIONAL_INDICATORS = "".join(map(chr, range(ord("🇦"), ord("🇿") + 1)))


class Settlement(NamedTuple):
    settled: int
    # Hits that start before this have no bearing on the text after `settled`.
    needed_from: int
    hits: list[Hit]


def settle(
    shared: Any,
    text: str,
    keep: Keep | None,
    inside_words: bool,
    as_words: bool = False,
    earlier: Settlement | None = None,
    is_whole: bool = False,
) -> Settlement:
    """Scan a text that may go on. `earlier` is what a shorter part of the same text gave.

    Unless `is_whole`, the hits leave out a row of regional indicators at the end.
    """
    since, needed_from = earlier[:2] if earlier else (0, 0)
    since = max(since, len(text) - MOST_HELD)
    if not is_whole and text[-1:] in REGIONAL_INDICATORS:
        text = text[:since] + text[since:].rstrip(REGIONAL_INDICATORS)
    frontier = Frontier(text, since, inside_words, as_words)
    plain, deferred, regexes, _ = shared.scan(text, len(text), inside_words, None, frontier)
    settled = frontier.position
    if regexes and (keep is None or any(keep(item.entry.tag) for item in regexes.compiled)):
        deferred += regexes.hits(text, needed_from)
        settled = min(settled, len(text) - REGEX_HELD)
    plain, deferred = (_counted(text, h, needed_from, keep, as_words) for h in (plain, deferred))
    hits = resolve(text, plain, deferred, None)[0] if deferred else plain
    spans = sorted((hit.start, hit.end) for hit in (*plain, *deferred, *hits))
    settled = before_spans(settled, spans)
    settled = _before_combos(text, settled, deferred)
    settled = max(since, before_spans(settled, spans))
    return Settlement(settled, max(needed_from, _needed_from(settled, plain + deferred)), hits)


def settled_length(
    shared: Any, text: str, keep: Keep | None, inside_words: bool, as_words: bool
) -> int:
    """Return how much of a text is settled. Only the end of a long one is scanned."""
    cut = max(0, len(text) - _LONGEST_END)
    earlier = Settlement(0, MOST_HELD if cut else 0, [])
    return cut + settle(shared, text[cut:], keep, inside_words, as_words, earlier).settled


def before_spans(position: int, spans: list[tuple[int, int]]) -> int:
    """Move a position back to the start of the overlapping spans that it would cut."""
    return next((start for start, end in merged_spans(spans) if start < position < end), position)


def _counted(
    text: str, hits: list[Hit], needed_from: int, keep: Keep | None, as_words: bool
) -> list[Hit]:
    hits = [hit for hit in hits if hit.start >= needed_from]
    if keep is not None:
        hits = [hit for hit in hits if keep(_entry(hit).tag)]
    return only_words(text, hits) if as_words else hits


def _entry(hit: Hit) -> Any:
    return hit.listed.entry if type(hit.listed) is Deferred else hit.entry


def _before_combos(text: str, settled: int, deferred: list[Hit]) -> int:
    """Move back to the first part of a combo that a later part could still complete."""
    parts = [hit for hit in deferred if hit.listed.entry.match == "combo"]
    for hit in [hit for hit in parts if hit.listed.allow and _reach(hit) > settled]:
        settled = min(settled, hit.start)
    waiting = [hit for hit in parts if hit.start < settled < _reach(hit) and not hit.listed.allow]
    if not waiting:
        return settled
    decided = [hit for hit in deferred if hit.start < settled]
    # Given as plain hits, the parts come back unless an allow phrase cancels them.
    kept = resolve(text, waiting, [hit for hit in decided if hit.listed.allow], None)[0]
    complete = {(hit.start, hit.end, id(hit.listed)) for hit in resolve(text, [], decided, None)[0]}
    starts = (h.start for h in kept if (h.start, h.end, id(h.listed.entry)) not in complete)
    return min(starts, default=settled)


def _reach(hit: Hit) -> int:
    """Return the first position at which nothing that starts has to do with the hit."""
    if type(hit.listed) is not Deferred:
        return hit.end
    entry = hit.listed.entry
    if entry.match == "combo":
        return int(hit.end + entry.distance + 1)
    return hit.end + (MOST_HAN if entry.match == "wildcard" else 0)


def _needed_from(settled: int, hits: list[Hit]) -> int:
    needed = settled
    for hit in sorted(hits, key=lambda hit: -hit.start):
        if _reach(hit) > needed:
            needed = min(needed, hit.start)
    return max(needed, settled - MOST_HELD)
