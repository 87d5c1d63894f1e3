"""Applying and undoing remedies, and reading a word's figures since its latest one."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from detection.health.figures import Figures, daily_counts, period_start
from detection.health.models import Decision, Remedy
from detection.models import DailyCount
from lexicon import services
from lexicon.models import Change, Kind, Match, Rank, Word
from lexicon.pages import server_date
from lexicon.selectors import search_form
from lexicon.services.validation import NEW_WORD, word_key
from lexicon.text.han import has_han

_SOUND_FROM_LENGTH = 3
_MATCHING_FIELDS = ("text", "match", "homophones", "initials", "distance")


def field_remedies(word: Word) -> dict[str, dict[str, Any]]:
    """Return the remedies that apply to a word, each with the values that it sets."""
    remedies: dict[str, dict[str, Any]] = {}
    if word.kind != Kind.BLOCK or not word.enabled:
        return remedies
    if has_han(word.text) and word.match in (Match.AUTO, Match.ANYWHERE):
        remedies[Remedy.Kind.MATCH] = {"match": Match.WORD.value}
    elif word.match == Match.ANYWHERE:
        remedies[Remedy.Kind.MATCH] = {"match": Match.AUTO.value}
    if _matches_by_sound(word):
        remedies[Remedy.Kind.SOUND] = {"homophones": False, "initials": False}
    if level := Rank.values.index(word.rank):
        remedies[Remedy.Kind.RANK] = {"rank": Rank.values[level - 1]}
    remedies[Remedy.Kind.DISABLE] = {"enabled": False}
    return remedies


def _matches_by_sound(word: Word) -> bool:
    if word.match in (Match.EXACT, Match.REGEX) or not has_han(word.text):
        return False
    by_default = word.homophones is None and len(search_form(word.text)) >= _SOUND_FROM_LENGTH
    return bool(word.homophones or word.initials or by_default)


def remedy_apply(word: Word, kind: str, *, seen_rank: str, author: str) -> Remedy:
    """Change the word. `seen_rank` keeps a second click from lowering the rank twice."""
    with services.journal(author) as log:
        word.refresh_from_db()
        fields = field_remedies(word).get(kind)
        if not fields or (kind == Remedy.Kind.RANK and word.rank != seen_rank):
            message = _("This remedy no longer applies to “%(word)s”.")
            raise ValidationError(message % {"word": word.text})
        replaced = {name: getattr(word, name) for name in fields}
        services.word_update(word, author=author, **fields)
        return _remedy_record(word, kind, log.counter.revision, replaced=replaced)


def phrase_allow(phrase: str, word: Word, *, author: str) -> Remedy | None:
    """Add an allow phrase to the word's list, so that every policy with the word has it.

    Returns None if the list allows the phrase already.
    """
    with services.journal(author) as log:
        revision = log.counter.revision
        key = word_key(NEW_WORD | {"text": phrase, "kind": Kind.ALLOW.value})
        if listed := Word.objects.filter(list=word.list, key=key).first():
            services.word_update(listed, author=author, enabled=True, expires_at=None)
        else:
            listed = services.word_create(
                author=author, text=phrase, kind=Kind.ALLOW, list=word.list, category=word.category
            )
        if log.counter.revision == revision:
            return None
        return _remedy_record(word, Remedy.Kind.ALLOW, log.counter.revision, phrase=listed)


def edit_record(before: Word, after: Word, revision: int) -> None:
    """Count an edit as a remedy if it changed how the word matches, or lowered its rank."""
    names = [name for name in _MATCHING_FIELDS if getattr(before, name) != getattr(after, name)]
    if Rank.values.index(after.rank) < Rank.values.index(before.rank):
        names.append("rank")
    if names and after.kind == Kind.BLOCK:
        replaced = {name: getattr(before, name) for name in names}
        _remedy_record(after, Remedy.Kind.EDIT, revision, replaced=replaced)


def _remedy_record(word: Word, kind: str, revision: int, **fields: Any) -> Remedy:
    now = timezone.now()
    kinds = (DailyCount.Kind.WORD, DailyCount.Kind.SOUND)
    today = daily_counts([word.pk], *kinds).filter(day=server_date(now))
    counts = dict(today.values_list("kind", "count"))
    return Remedy.objects.create(
        word=word,
        kind=kind,
        created_at=now,
        revision=revision,
        earlier_hits=counts.get(DailyCount.Kind.WORD, 0),
        earlier_sound_hits=counts.get(DailyCount.Kind.SOUND, 0),
        **fields,
    )


def remedy_undo(remedy: Remedy, *, author: str) -> bool:
    """Undo the remedy's change. Returns False if that was done already."""
    changes = Change.objects.filter(revision=remedy.revision)
    if not changes.exists():
        raise ValidationError(_("This change is no longer in the history."))
    return bool(services.changes_undo(changes, author=author).undone)


def remedies_in_force() -> list[Remedy]:
    """Return the period's remedies, the latest first, but for those taken back in any way."""
    remedies = Remedy.objects.filter(created_at__gte=period_start()).order_by("-pk")
    joined = remedies.select_related("word", "phrase")
    return [remedy for remedy in joined if _is_in_force(remedy)]


def _is_in_force(remedy: Remedy) -> bool:
    if remedy.kind == Remedy.Kind.ALLOW:
        phrase = remedy.phrase
        if not phrase or not phrase.enabled:
            return False
        return phrase.expires_at is None or phrase.expires_at > timezone.now()
    return any(getattr(remedy.word, name) != value for name, value in remedy.replaced.items())


def figures_since(remedies: Iterable[Remedy]) -> dict[int, Figures]:
    """Return the figures since each remedy, by word id. Give one remedy for each word."""
    by_word = {remedy.word_id: remedy for remedy in remedies}
    figures = {word_id: Figures() for word_id in by_word}
    counts = daily_counts(by_word, DailyCount.Kind.WORD, DailyCount.Kind.SOUND)
    for key, kind, day, count in counts.values_list("key", "kind", "day", "count"):
        remedy, since = by_word[int(key)], figures[int(key)]
        remedy_day = server_date(remedy.created_at)
        if day < remedy_day:
            continue
        if kind == DailyCount.Kind.WORD:
            since.hits += count - (remedy.earlier_hits if day == remedy_day else 0)
        else:
            since.sound_hits += count - (remedy.earlier_sound_hits if day == remedy_day else 0)
    later = Decision.objects.filter(word=OuterRef("word"), received_at__gt=OuterRef("created_at"))
    total = later.values("word").annotate(total=Count("pk")).values("total")
    decisions = Remedy.objects.filter(pk__in=[remedy.pk for remedy in by_word.values()])
    decisions = decisions.annotate(decided=total, approved=total.filter(approved=True))
    for word_id, decided, approved in decisions.values_list("word", "decided", "approved"):
        figures[word_id].decided, figures[word_id].approved = decided or 0, approved or 0
    return figures
