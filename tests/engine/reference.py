"""The rules of docs/matching.md, written to be read: every entry is tried on every stretch of text.

It shares with the engine only tables, and the judgement of what is ordinary Japanese. It knows
nothing of respellings or sounds.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, reduce
from itertools import (
    combinations,
    combinations_with_replacement,
    groupby,
    pairwise,
    product,
    zip_longest,
)

from detection.engine.kana import is_other_japanese
from lexicon.text import Entry, fold
from lexicon.text.cells import CODE, DIGIT, HAN, LETTER, REAL
from lexicon.text.characters import character_tables
from lexicon.text.flags import flag_pairs
from lexicon.text.folding import fold_exact
from tests.engine.conftest import load_interpreted_engine

CLAUSE_MARKS = "。、,.!?;:"
REGIONAL_ROW = re.compile("[🇦-🇿]+")
ENCLOSED = re.compile("[\u2460-\u24ff\u2776-\u2793\u3200-\u32ff\U0001f100-\U0001f2ff]")


@dataclass
class Char:
    folded: str  # empty if it is invisible
    kind: int
    start: int
    end: int


def regional_letters(text):
    """Return, by position, the regional indicators in rows that do not pair up into flags."""
    letters = {}
    for row in REGIONAL_ROW.finditer(text):
        numbers = [ord(half) - ord("🇦") for half in row[0]]
        pairs = zip_longest(numbers[:16:2], numbers[1:16:2], fillvalue=26)
        if not all(flag_pairs()[first] >> second & 1 for first, second in pairs):
            letters |= {at: chr(ord("a") + n) for at, n in enumerate(numbers, row.start())}
    return letters


def chars_of(text, as_symbols=False):
    table = character_tables()[0]
    letters = regional_letters(text)
    chars = []
    for at, original in enumerate(text):
        if unicodedata.category(original) == "Mn" or "\U0001f3fb" <= original <= "\U0001f3ff":
            if chars:
                chars[-1].end = at + 1
            continue
        if ENCLOSED.match(original) and (
            as_symbols or REGIONAL_ROW.match(letters.get(at, original))
        ):
            chars.append(Char(original.lower(), 0, at, at + 1))
            continue
        for folded in letters.get(at) or fold(original) or [""]:
            cell = table[ord(folded)] if folded else 0
            assert cell & CODE == ord(folded or "\0")
            chars.append(Char(folded, cell & REAL, at, at + 1))
    return chars


def reference_hits(words, text, allow=(), inside_words=False):
    """Return (start, end, word) for each hit."""
    chars = chars_of(text)

    def hits_of(entries, allowing=False):
        entries = {Entry(one) if isinstance(one, str) else one for one in entries}
        return sorted(
            (start, end, entry.text)
            for entry in {one._replace(text=one.text.strip()) for one in entries}
            for start, end in set(spans_of(entry, text, chars, inside_words))
            if allowing or not is_other_word(entry, text, chars, start, end)
            if allowing or entry.match == "exact" or not is_accident(entry, text, start, end)
        )

    allowed = hits_of(allow, allowing=True)
    return [
        (start, end, word)
        for start, end, word in hits_of(words)
        if not any(first <= start and end <= last for first, last, _ in allowed)
    ]


def spans_of(entry, text, chars, inside_words):
    wanted = chars_of(entry.text, as_symbols=True)
    if any(char.kind for char in wanted):
        wanted = chars_of(entry.text)
    else:
        chars = chars_of(text, as_symbols=True)
    anywhere = entry.match == "anywhere" or (inside_words and entry.match == "auto")
    own = [at for at, char in enumerate(chars) if char.folded and char.folded in visible(wanted)]
    for first, last in combinations_with_replacement(own, 2):
        start, end = chars[first].start, chars[last].end
        if is_second_half_of_a_flag(text, start) and not any(char.kind for char in wanted):
            continue
        if entry.match == "exact":
            same = fold_exact(text[start:end]) == fold_exact(entry.text)
            whole = visible(chars[first : last + 1]) == visible(wanted)
            if same and whole and is_whole_word(chars, first, last):
                yield start, end
        elif not any(char.kind for char in wanted):
            if visible(chars[first : last + 1]) == visible(wanted):
                yield start, end
        elif found := match(wanted, chars, first, last, anywhere):
            yield chars[found[0]].start, chars[found[1]].end


def is_second_half_of_a_flag(text, at):
    return any(at in range(*row.span())[1::2] for row in REGIONAL_ROW.finditer(text))


def is_accident(entry, text, start, end):
    if re.fullmatch(r"[0-9]+\.[0-9]+", entry.text) and text[start:end] == entry.text:
        return False
    return is_in_a_decimal(text, start, end) or is_other_japanese(text, start, end, entry.text)


def is_in_a_decimal(text, start, end):
    numbers = re.finditer(r"[0-9]+(\.[0-9]+)*", text)
    digits = sum(map(str.isdigit, text[start:end]))
    is_short_number = digits < 7 and (text[start] + text[end - 1]).isdigit()
    return is_short_number and any(
        number[0].count(".") == 1 and number.start() <= start and end <= number.end()
        for number in numbers
    )


def is_other_word(entry, text, chars, start, end):
    """Say whether a passage is an ordinary word whose accents are not those of the entry."""
    inside = [at for at, char in enumerate(chars) if start <= char.start < end]
    own = {char.kind for char in chars_of(entry.text) if char.folded}
    if entry.match == "exact" or own != {LETTER} or not is_whole_word(chars, inside[0], inside[-1]):
        return False
    word, listed = with_accents(text[start:end]), with_accents(entry.text)
    accented = re.search("[\u0300-\u036f]", unicodedata.normalize("NFD", word + listed))
    return accented and word != listed and is_ordinary(word)


@cache
def languages():
    """The compiled class has no methods that Python can call."""
    return load_interpreted_engine("detection.engine.languages").shared_languages()


def is_ordinary(word):
    return languages().is_word(reduce(languages().with_letter, map(ord, word), 0))


def with_accents(word):
    parts = unicodedata.normalize("NFD", word)
    return unicodedata.normalize(
        "NFC", "".join(p if "\u0300" <= p <= "\u036f" else fold(p) for p in parts)
    )


def visible(chars):
    return "".join(char.folded for char in chars)


def match(wanted, chars, first, last, anywhere):
    if not (chars[first].kind and chars[last].kind):
        return None
    own_runs, runs = runs_of(wanted, 0, len(wanted)), runs_of(chars, first, last + 1)
    if [wanted[run[0]].folded for run in own_runs] != [chars[run[0]].folded for run in runs]:
        return None
    if len(runs[0]) != len(own_runs[0]) or len(runs[-1]) != len(own_runs[-1]):
        return None
    for own, run in zip(own_runs, runs, strict=True):
        stretched = len(run) > len(own) and (chars[run[0]].kind == HAN or len(run) >= 3)
        if len(run) != len(own) and not stretched:
            return None
    crossings = (
        cross_gaps(wanted, chars, own_runs, runs, placing)
        for placing in product(*map(placings, own_runs, runs))
    )
    crossed = min(filter(None, crossings), default=None)
    if crossed is None:
        return None
    crossed_clause, spelled_out = crossed
    if len(runs) == 1 and starts_inside_stretch(chars, first):
        return None
    first, last = widen(chars, own_runs, runs)
    if crossed_clause and not ends_clause(chars, last):
        return None
    leading, trailing = edge_symbols(wanted)
    first, last = take(chars, first, leading[::-1], -1), take(chars, last, trailing, 1)
    if first is None or last is None:
        return None
    if (spelled_out or not anywhere) and not is_whole_word(chars, first, last):
        return None
    return first, last


def runs_of(chars, start, stop):
    """Group the positions of real characters; only letters and Han characters form runs."""
    reals = [at for at in range(start, stop) if chars[at].kind]
    groups = groupby(reals, lambda at: chars[at].folded if chars[at].kind & (LETTER | HAN) else at)
    return [list(group) for _, group in groups]


def placings(own, run):
    """Every way to say which characters of a stretched run are the entry's own."""
    return [
        dict(zip((run[0], *later), own, strict=True))
        for later in combinations(run[1:], len(own) - 1)
    ]


def gap_before(chars, at):
    start = at
    while start and not chars[start - 1].kind:
        start -= 1
    return chars[start:at]


def required(wanted, gap):
    if sum(char.kind == HAN for char in wanted) >= 2:
        return ""
    return re.sub(r"[-._\s]", "", visible(gap))


def cross_gaps(wanted, chars, own_runs, runs, placing):
    """Return None if a gap cannot be crossed, or (crossed a clause mark, was spelled out)."""
    own_of = {at: own for places in placing for at, own in places.items()}
    crossed_clause = False
    words = [[]]
    reals = [at for run in runs for at in run]
    for left, at in pairwise(reals):
        gap = gap_before(chars, at)
        own_gap = gap_before(wanted, own_of[at]) if at in own_of else []
        symbols = iter(visible(gap))
        if not all(symbol in symbols for symbol in required(wanted, own_gap)):
            return None
        pause = any(mark in visible(own_gap) for mark in CLAUSE_MARKS)
        kinds = {chars[left].kind, chars[at].kind}
        if not kinds <= {LETTER, DIGIT}:
            crossed_clause |= is_clause_gap(gap) and not pause
            words.append([])
        elif kinds == {LETTER} and [c.folded for c in gap] == ["'"] and "'" not in visible(own_gap):
            return None
        elif visible(own_gap) or len(kinds) == 2:
            if not pause and any(
                mark.folded in list(".!?。") and space.folded.isspace()
                for mark, space in pairwise(gap)
            ):
                return None
            words.append([])
        else:
            words[-1].append(gap)
    spaced = [word for word in words if any(re.search(r"\s", visible(gap)) for gap in word)]
    return (crossed_clause, bool(spaced)) if all(all(word) for word in spaced) else None


def is_clause_gap(gap):
    marks = [char.folded for char in gap if char.folded and char.folded in CLAUSE_MARKS]
    return "\n" in visible(gap) or len(marks) == 1 or len(set(marks)) > 1


def ends_clause(chars, last):
    following = next((at for at in range(last + 1, len(chars)) if chars[at].kind), None)
    return following is None or is_clause_gap(gap_before(chars, following))


def repeats(chars, at, step):
    """Return the positions of the same character next to `at`, going one way."""
    found = []
    other = at + step
    while chars[at].kind & (LETTER | HAN) and 0 <= other < len(chars):
        if chars[other].kind:
            right = max(other, found[-1] if found else at)
            if chars[other].folded != chars[at].folded or is_clause_gap(gap_before(chars, right)):
                break
            found.append(other)
        elif chars[at].kind == LETTER:
            break
        other += step
    return found


def starts_inside_stretch(chars, at):
    before, after = repeats(chars, at, -1), repeats(chars, at, 1)
    return chars[at].kind == LETTER and before and len(before) + len(after) >= 2


def widen(chars, own_runs, runs):
    first, last = runs[0][0], runs[-1][-1]
    if len(runs) == 1 and chars[first].kind == HAN:
        return first, last
    before, after = repeats(chars, first, -1), repeats(chars, last, 1)
    repeated = bool(before) + bool(after)
    repeated += sum(len(run) > len(own) for own, run in zip(own_runs, runs, strict=True))

    def joins(at, own, spare):
        if chars[at].kind == LETTER:
            return spare and len(own) + len(spare) >= 3
        return spare and (len(spare) >= 2 or repeated >= 2)

    return (
        before[-1] if joins(first, own_runs[0], before) else first,
        after[-1] if joins(last, own_runs[-1], after) else last,
    )


def edge_symbols(wanted):
    if sum(char.kind == HAN for char in wanted) >= 2:
        return "", ""
    leading = gap_before(wanted, next(at for at, char in enumerate(wanted) if char.kind))
    return visible(leading), re.sub("[-._]", "", visible(gap_before(wanted, len(wanted)))).rstrip()


def take(chars, at, symbols, step):
    for symbol in symbols:
        at += step
        while 0 <= at < len(chars) and not chars[at].folded:
            at += step
        if not 0 <= at < len(chars) or chars[at].folded != symbol:
            return None
    return at


def is_whole_word(chars, first, last):
    before = chars[first - 1].kind if first else 0
    after = chars[last + 1].kind if last + 1 < len(chars) else 0
    return not (before & chars[first].kind | after & chars[last].kind) & (LETTER | DIGIT)
