"""Judges a text that may go on, and says how much of the verdict is final."""

from detection import live
from detection.checking.verdicts import JudgedHit, Verdict, text_check, with_milder_action
from detection.detectors.settling import WHOLE_POST_DETECTORS, detectors_settled
from detection.engine.settling import before_spans
from detection.live.policies import PolicyRules


def prefix_check(
    text: str, rules: PolicyRules, lexicon: live.LoadedLexicon | None = None
) -> Verdict:
    """Judge the beginning of a text, and set the verdict's `settled` and `masked_settled`.

    A hit that is not settled is masked, and calls for nothing stricter. There is no score.
    Nothing of HTML is settled, because a later tag can change how all of it is read.
    """
    if lexicon is None:
        lexicon = live.current()
    verdict = text_check(text, rules, lexicon.without_scorer)
    hits = [hit for hit in verdict.hits if not _is_of_whole_post(hit)]
    settled = _settled(text, rules, lexicon) if rules.text_format == "text" else 0
    if rules.skips_low_scores and lexicon.scorer is not None:
        # The whole text's score may let these pass unmasked.
        settled = min([settled, *(hit.start for hit in hits if hit.action == "review")])
    settled = before_spans(settled, [(hit.start, hit.end) for hit in hits])
    capped = with_milder_action(hits, "review", "mask", ending_after=settled)
    page, verdict = verdict.page, _verdict(text, capped, rules, lexicon)
    verdict.page = page
    final = _verdict(text[:settled], [hit for hit in hits if hit.end <= settled], rules, lexicon)
    verdict.settled, verdict.masked_settled = settled, len(final.masked)
    return verdict


def _is_of_whole_post(hit: JudgedHit) -> bool:
    return hit.via == "detector" and hit.word in WHOLE_POST_DETECTORS


def _settled(text: str, rules: PolicyRules, lexicon: live.LoadedLexicon) -> int:
    settled = lexicon.settled(text, rules.list_ids, rules.inside_words, rules.chinese_as_words)
    if rules.detectors:
        settled = min(settled, detectors_settled(rules.detectors.names, text))
    return settled


def _verdict(
    text: str, hits: list[JudgedHit], rules: PolicyRules, lexicon: live.LoadedLexicon
) -> Verdict:
    verdict = Verdict(text, rules, lexicon.revision)
    if hits:
        verdict.conclude(hits, lexicon.replacements)
    return verdict
