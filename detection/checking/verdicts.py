"""Applies a policy to a text's hits, and gives the verdict."""

import heapq
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any

import cython

from detection import live
from detection.checking.conclusions import (
    HIGH_SCORE,
    RANK_ORDER,
    Grade,
    conclusion_of,
    conclusion_of_few,
)
from detection.detectors import Detectors, Finding
from detection.engine import highlight_spans, mask_spans
from detection.engine.gil import HITS_PER_TURN, sorted_hits, yield_gil
from detection.engine.markup import Page, ShownText
from detection.live.policies import SEVERITY, PolicyRules
from detection.live.scorers import LoadedScorer

if not cython.compiled:
    from detection.engine.hit import Hit

_HITS_PER_TURN = HITS_PER_TURN
# Rulings are shared from this hit on. Before it, looking one up costs more than it saves.
_SHARE_RULINGS_FROM = 8
# The conclusions of texts with no more hits than this are cached.
_MOST_GRADES_CACHED = 8
_span = attrgetter("start", "end")


@cython.no_gc
@cython.cclass
class Ruling:
    """A word or a detector, how it hit, and the action that this alone would call for."""

    def __init__(
        self,
        word: str,
        word_id: int | None,
        list_id: int | None,
        category: str,
        rank: str,
        description: str,
        via: str,
        action: str,
    ) -> None:
        self.word, self.word_id, self.list_id = word, word_id, list_id
        self.category, self.rank, self.description = category, rank, description
        self.via, self.action = via, action
        self.grade = (action, rank, category)

    def with_action(self, action: str) -> "Ruling":
        word = self.word, self.word_id, self.list_id
        return Ruling(*word, self.category, self.rank, self.description, self.via, action)


@cython.no_gc
@cython.cclass
class JudgedHit:
    """A hit and its ruling. It is small, since Python keeps the memory that many hits once took."""

    def __init__(self, start: int, end: int, ruling: Ruling) -> None:
        self.start, self.end, self.ruling = start, end, ruling

    word = property(attrgetter("ruling.word"))
    word_id = property(attrgetter("ruling.word_id"))
    list_id = property(attrgetter("ruling.list_id"))
    category = property(attrgetter("ruling.category"))
    rank = property(attrgetter("ruling.rank"))
    description = property(attrgetter("ruling.description"))
    via = property(attrgetter("ruling.via"))
    action = property(attrgetter("ruling.action"))


@cython.no_gc
@cython.cclass
class Verdict:
    def __init__(self, text: str, rules: PolicyRules, revision: int) -> None:
        self.text, self.rules, self.revision = text, rules, revision
        self.page: Page | None = None  # the text as it was read, if it is HTML
        self.hits: list[JudgedHit] = []
        self.action, self.reason = "pass", "no hits"
        self.rank: str | None = None
        self.categories: tuple[str, ...] = ()
        self.cancelled: Sequence[tuple[JudgedHit, Hit]] = ()
        self.replacements: dict[int, str] | None = None  # the lexicon's, by word id
        self.score: float | None = None
        # "high" or "low" if the score, and not the hits, decided the action.
        self.score_effect: str | None = None
        self._scored: tuple[LoadedScorer, str, list[Any], ShownText | None] | None = None
        # For a text that may go on: how many code points of `text`, and of `masked`, are final.
        self.settled: int | None = None
        self.masked_settled: int | None = None

    def conclude(self, hits: list[JudgedHit], replacements: dict[int, str]) -> None:
        self.hits, self.replacements = hits, replacements
        grades, is_few = _grades(hits), len(hits) <= _MOST_GRADES_CACHED
        conclusion = conclusion_of_few(tuple(grades)) if is_few else conclusion_of(grades)
        self.action, self.reason, self.rank, self.categories = conclusion

    @property
    def is_logged(self) -> bool:
        return self.action in self.rules.logged_actions

    @property
    def masked(self) -> str:
        """The text with every hit masked or replaced, but for those that the policy lets pass."""
        if self.action == "pass":
            return self.text
        rules, spans = self.rules, _spans(self.hits, "pass")
        own = _replacements_by_span(self.hits, self.replacements) if self.replacements else None
        if self.page is not None:
            return self.page.mask(spans, rules.mask_character, rules.mask_replacement, own)
        return mask_spans(self.text, spans, rules.mask_character, rules.mask_replacement, own)

    @property
    def has_notable_score(self) -> bool:
        """Whether the scorer decided the action, or takes the text for harmful."""
        if self._scored is None or self.score is None:
            return False
        return self.score_effect == "high" or self.score >= min(0.5, self._scored[0].review_score)

    def score_spans(self) -> list[tuple[int, int]]:
        """Return the spans that add most to the score. This scores the text again."""
        if self._scored is None:
            return []
        scorer, text, labels, shown = self._scored
        spans = scorer.model.marks(text, labels)
        if shown is None:
            return spans
        return list(filter(None, [shown.source_span(start, end) for start, end in spans]))


def yield_gil_at(index: int) -> None:
    """Let other threads run now and then during a loop over hits."""
    if index % _HITS_PER_TURN == _HITS_PER_TURN - 1:
        yield_gil()


@cython.locals(hit=JudgedHit, index=cython.Py_ssize_t)
def _spans(hits: list[JudgedHit], but_for: str | None) -> Iterator[tuple[int, int]]:
    for index in range(len(hits)):
        hit = hits[index]
        if hit.ruling.action != but_for:
            yield hit.start, hit.end
        yield_gil_at(index)


@cython.locals(hit=JudgedHit, index=cython.Py_ssize_t)
def _replacements_by_span(
    hits: list[JudgedHit], by_word_id: dict[Any, str]
) -> dict[tuple[int, int], str]:
    """Return the replacements of the hits that are masked. Of equal hits, the first counts."""
    by_span: dict[tuple[int, int], str] = {}
    for index in range(len(hits)):
        hit = hits[index]
        replacement = by_word_id.get(hit.ruling.word_id)
        if replacement is not None and hit.ruling.action != "pass":
            by_span.setdefault((hit.start, hit.end), replacement)
        yield_gil_at(index)
    return by_span


@cython.locals(hit=JudgedHit, index=cython.Py_ssize_t)
def _grades(hits: list[JudgedHit]) -> Iterator[Grade]:
    for index in range(len(hits)):
        hit = hits[index]
        yield hit.ruling.grade
        yield_gil_at(index)


def highlight(verdict: Verdict, hits: list[JudgedHit]) -> str:
    rules, spans = verdict.rules, _spans(hits, None)
    if verdict.page is not None:
        return verdict.page.highlight(spans, rules.highlight_before, rules.highlight_after)
    return highlight_spans(verdict.text, spans, rules.highlight_before, rules.highlight_after)


def text_check(
    text: str,
    rules: PolicyRules,
    lexicon: live.LoadedLexicon | None = None,
    explain: bool = False,
    extra_finding: Finding | None = None,
) -> Verdict:
    """Judge a text against a lexicon, by default the process's live one.

    `explain` also collects the hits that allow phrases cancelled. `extra_finding` comes from a
    detector that needs more than the text, and is judged with the rest.
    """
    if lexicon is None:
        lexicon = live.current()
    verdict = Verdict(text, rules, lexicon.revision)
    scorer = lexicon.scorer
    if rules.text_format == "html":
        hits = _hits_in_html(verdict, lexicon, explain)
    else:
        cancelled: list[Any] | None = [] if explain else None
        hits = _hits_in(text, rules, lexicon, cancelled)
        verdict.cancelled = cancelled or ()
        if scorer is not None:
            _score(verdict, scorer, text, hits, None)
    by_score = None if scorer is None else scorer.action_for(rules, verdict.score)
    if scorer is not None and by_score == "pass" and _may_skip_review(hits, scorer.alarm_words):
        verdict.score_effect = "low"
        hits = with_milder_action(hits, "review", "pass")
    if extra_finding:
        hits = _with_findings(hits, [extra_finding], rules)
    if hits:
        verdict.conclude(hits, lexicon.replacements)
    if by_score is not None:
        _apply_score(verdict, by_score)
    return verdict


def hit_labels(hits: list[JudgedHit]) -> list[Any]:
    """Return the hits as the scorer takes them. Those that a policy lets pass do not count."""
    labels = []
    for index in range(len(hits)):
        hit = hits[index]
        if hit.ruling.action != "pass":
            labels.append((hit.start, hit.ruling.category, hit.ruling.rank))
        yield_gil_at(index)
    return labels


def _score(
    verdict: Verdict, scorer: LoadedScorer, text: str, hits: list[JudgedHit], shown: Any
) -> None:
    """Score a text, or one of the texts that HTML shows. The verdict keeps the highest score."""
    labels = hit_labels(hits)
    score = scorer.model.score(text, labels)
    if verdict.score is None or score > verdict.score:
        verdict.score, verdict._scored = score, (scorer, text, labels, shown)


@cython.locals(hit=JudgedHit, index=cython.Py_ssize_t)
def _may_skip_review(hits: list[JudgedHit], known_words: frozenset[str]) -> bool:
    """Say whether the hits call for review and no more, by words that the scorer has met."""
    needs_review = False
    for index in range(len(hits)):
        hit = hits[index]
        is_alarm = hit.ruling.action == "review"
        if hit.ruling.action == "block" or (is_alarm and hit.ruling.word not in known_words):
            return False
        needs_review = needs_review or is_alarm
        yield_gil_at(index)
    return needs_review


@cython.locals(hit=JudgedHit, index=cython.Py_ssize_t)
def with_milder_action(
    hits: list[JudgedHit], least: str, milder: str, ending_after: int = -1
) -> list[JudgedHit]:
    """Return the hits, with `milder` as the action of those that call for `least` or more."""
    rulings: dict[Ruling, Ruling] = {}
    changed = []
    for index in range(len(hits)):
        hit = hits[index]
        if hit.end > ending_after and SEVERITY[hit.ruling.action] >= SEVERITY[least]:
            if hit.ruling not in rulings:
                rulings[hit.ruling] = hit.ruling.with_action(milder)
            hit = JudgedHit(hit.start, hit.end, rulings[hit.ruling])
        changed.append(hit)
        yield_gil_at(index)
    return changed


def _apply_score(verdict: Verdict, action: str) -> None:
    """Make the action as strict as the score calls for, and put its effect in the reason."""
    if SEVERITY[action] > SEVERITY[verdict.action]:
        verdict.action, verdict.score_effect = action, "high"
        verdict.reason = f"{HIGH_SCORE}, and {verdict.reason}" if verdict.hits else HIGH_SCORE
    elif verdict.score_effect and SEVERITY[verdict.action] < SEVERITY["review"]:
        verdict.reason = f"{verdict.reason}; a low score skipped the review"
    else:
        verdict.score_effect = None


def _hits_in(
    text: str, rules: PolicyRules, lexicon: live.LoadedLexicon, cancelled: list[Any] | None
) -> list[JudgedHit]:
    """Judge a plain text's words and findings. Collect the cancelled hits, if given a list."""
    lists, inside_words, as_words = rules.list_ids, rules.inside_words, rules.chinese_as_words
    strictness = partial(_strictness, rules, lexicon)
    hits: Any  # the engine's at first, then judged ones
    if cancelled is None:
        hits = lexicon.find(text, lists, "all", inside_words, as_words, strictness)
    else:
        hits, excused = lexicon.explain(text, lists, inside_words, as_words, strictness)
        for hit, phrase in excused:
            cancelled.append((JudgedHit(hit.start, hit.end, _rule_on(hit, rules, lexicon)), phrase))
    _judge_hits(hits, rules, lexicon)
    findings = rules.detectors.find(text) if rules.detectors else None
    judged: list[JudgedHit] = hits
    return _with_findings(judged, findings, rules) if findings else judged


def _hits_in_html(verdict: Verdict, lexicon: live.LoadedLexicon, explain: bool) -> list[JudgedHit]:
    """Judge what a browser would show, and the links' targets. Positions are the HTML's."""
    rules = verdict.rules
    verdict.page = page = Page(verdict.text)
    verdict.cancelled = cancelled = []
    hits = []
    for shown in (page.body, page.labels):
        excused: list[Any] | None = [] if explain else None
        if (text := shown.text) or shown is page.body:
            found = _hits_in(text, rules, lexicon, excused)
            hits += _in_html(found, shown)
            if lexicon.scorer is not None:
                _score(verdict, lexicon.scorer, text, found, shown)
        for hit, phrase in excused or ():
            if span := shown.source_span(phrase.start, phrase.end):
                by = Hit(phrase.listed, span[0], span[1], phrase.via)
                cancelled.extend([(located, by) for located in _in_html([hit], shown)])
    if rules.detectors and "link" in rules.detectors.names and (text := page.links.text):
        findings = _link_detector(tuple(rules.allowed_domains)).find(text)
        hits += _in_html(_with_findings([], findings, rules), page.links)
    return sorted_hits(hits, _span)


def _in_html(hits: list[JudgedHit], shown: ShownText) -> list[JudgedHit]:
    located = []
    for hit in hits:
        if span := shown.source_span(hit.start, hit.end):
            located.append(JudgedHit(span[0], span[1], hit.ruling))
    return located


@lru_cache(maxsize=64)
def _link_detector(allowed_domains: tuple[str, ...]) -> Detectors:
    return Detectors(["link"], allowed_domains)


def _strictness(rules: PolicyRules, lexicon: live.LoadedLexicon, word: live.WordRecord) -> int:
    """Order the words that one passage may stand for, by action and then rank. Passing gives 0."""
    action = rules.action_for(lexicon.categories[word.category_id].slug, word.rank, "text")
    return SEVERITY[action] and SEVERITY[action] * len(RANK_ORDER) + RANK_ORDER[word.rank]


def _judge_hits(hits: list[Any], rules: PolicyRules, lexicon: live.LoadedLexicon) -> None:
    """Replace each hit with a JudgedHit, in place and with shared rulings to save memory."""
    rulings: dict[tuple[int, str], Ruling] = {}
    for index in range(len(hits)):
        hit = hits[index]
        if index < _SHARE_RULINGS_FROM:
            ruling = _rule_on(hit, rules, lexicon)
        elif (key := (hit.listed.tag.id, hit.via)) in rulings:
            ruling = rulings[key]
        else:
            ruling = rulings[key] = _rule_on(hit, rules, lexicon)
        hits[index] = JudgedHit(hit.start, hit.end, ruling)
        yield_gil_at(index)


def _rule_on(hit: Hit, rules: PolicyRules, lexicon: live.LoadedLexicon) -> Ruling:
    word = hit.listed.tag
    traits = word.traits
    category, rank = lexicon.categories[traits.category_id].slug, traits.rank
    action = rules.action_for(category, rank, hit.via)
    return Ruling(
        hit.listed.text,
        word.id,
        traits.list_id,
        category,
        rank,
        traits.description,
        hit.via,
        action,
    )


def _with_findings(
    hits: list[JudgedHit], findings: list[Finding], rules: PolicyRules
) -> list[JudgedHit]:
    judged = [_judge_finding(finding, rules) for finding in findings]
    # Sorting would make a key for every hit at once.
    return list(heapq.merge(hits, judged, key=_span))


def _judge_finding(finding: Finding, rules: PolicyRules) -> JudgedHit:
    category, rank = finding.category, finding.rank
    action = rules.action_for(category, rank, "detector")
    ruling = Ruling(
        finding.detector, None, None, category, rank, finding.description, "detector", action
    )
    return JudgedHit(finding.start, finding.end, ruling)
