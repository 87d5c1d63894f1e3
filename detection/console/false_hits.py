"""Validating and adding the allow phrase that prevents a false hit."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from detection.engine import Matcher
from detection.live.loaded import entry_for
from detection.models import Review
from lexicon import services
from lexicon.models import Kind, Word
from lexicon.selectors import search_form, word_snapshots
from lexicon.services.validation import NEW_WORD, check_text, word_key


def phrase_check(phrase: str, word: Word, review: Review) -> None:
    """Refuse a phrase that would not cancel this hit, or that would cancel all of the word's."""
    check_text(NEW_WORD | {"text": phrase})
    if search_form(phrase) == search_form(word.text):
        raise ValidationError(
            _("This is the listed word itself. Add the words around it, or disable the word.")
        )
    entries = map(entry_for, word_snapshots(Word.objects.filter(pk=word.pk)))
    matcher = Matcher(entries, allow=[phrase], homophones=True)
    if not matcher.explain(review.text, inside_words=True, format=review.text_format)[1]:
        raise ValidationError(_("The phrase must be in the text and cover the whole hit."))


def phrase_allow(phrase: str, word: Word, *, author: str) -> None:
    """Add an allow phrase to the word's list, so that every policy with the word has it."""
    with services.journal(author):
        key = word_key(NEW_WORD | {"text": phrase, "kind": Kind.ALLOW.value})
        if listed := Word.objects.filter(list=word.list, key=key).first():
            services.word_update(listed, author=author, enabled=True, expires_at=None)
        else:
            services.word_create(
                author=author, text=phrase, kind=Kind.ALLOW, list=word.list, category=word.category
            )
