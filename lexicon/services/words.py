"""Creating, updating, deleting and expiring words.

`fields` are the REST fields, with `list` and `category` as objects or by name.
"""

from typing import Any

from django.db.models import QuerySet

from lexicon.models import DEFAULT_CATEGORY, DEFAULT_LIST, ChangeAction, Snapshot, Word
from lexicon.selectors import word_snapshot_pages
from lexicon.services.journal import journal
from lexicon.services.storing import delete_words, insert_words, refuse_duplicates, update_words
from lexicon.services.validation import NEW_WORD, WordCleaner, check_text, same_word, with_changes


def word_check(word_id: int | None, **fields: Any) -> Snapshot:
    """Validate a word with just these fields, and return its snapshot without saving it."""
    fields = {"list": DEFAULT_LIST, "category": DEFAULT_CATEGORY} | fields
    word = NEW_WORD | WordCleaner().clean(fields) | {"id": word_id}
    check_text(word)
    refuse_duplicates([word])
    return word


def word_create(*, author: str, **fields: Any) -> Word:
    with journal(author) as log:
        word = word_check(None, **fields)
        insert_words(log, [word])
        return Word.objects.select_related("list", "category").get(pk=word["id"])


def word_update(word: Word, *, author: str, **fields: Any) -> Word:
    """Change only the given fields. Raises Word.DoesNotExist if it was deleted meanwhile."""
    with journal(author):
        words_update(Word.objects.filter(pk=word.pk), author=author, **fields)
        word.refresh_from_db()
    return word


def word_delete(word: Word, *, author: str) -> None:
    words_delete(Word.objects.filter(pk=word.pk), author=author)


def words_update(words: QuerySet[Word], *, author: str, **fields: Any) -> int:
    """Update the words in one transaction, and return how many changed."""
    count = 0
    with journal(author) as log:
        cleaned = WordCleaner().clean(fields)
        for page in word_snapshot_pages(words):
            pairs = [(word, with_changes(word, cleaned)) for word in page]
            pairs = [pair for pair in pairs if not same_word(*pair)]
            if fields.keys() & {"text", "match"}:
                for _before, after in pairs:
                    check_text(after)
            if fields.keys() & {"text", "match", "kind", "list"}:
                refuse_duplicates(after for _before, after in pairs)
            update_words(log, pairs)
            count += len(pairs)
    return count


def words_delete(words: QuerySet[Word], *, author: str) -> int:
    count = 0
    with journal(author) as log:
        for page in word_snapshot_pages(words):
            delete_words(log, page)
            count += len(page)
    return count


def words_expire(*, author: str = "scheduler") -> int:
    """Mark the words that are past their expiry, and record that. Safe to run twice."""
    due = Word.objects.past_expiry().filter(expired=False)
    if not due.exists():
        return 0
    count = 0
    with journal(author) as log:
        for page in word_snapshot_pages(due):
            update_words(
                log, [(word, word | {"expired": True}) for word in page], ChangeAction.EXPIRE
            )
            count += len(page)
    return count
