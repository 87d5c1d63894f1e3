"""Reads that several callers share."""

from collections.abc import Iterator
from datetime import UTC, datetime

from django.db.models import Q, QuerySet

from lexicon.models import Category, Change, Counter, Snapshot, Word, WordList
from lexicon.text import fold

LEXICON_SUBJECTS = ("word", "list", "category")
# The one change that skips revisions. Its `before` holds the revision that it follows.
RESTORE_SUBJECT = "database"

# The columns that a writer can set. A word's snapshot holds these, `id`, `expired`, and the names
# that its `list` and `category` had at the time; `expires_at` is ISO 8601 in UTC.
WORD_FIELDS = tuple(Word._meta.get_field(name).attname for name in Word.WRITABLE)  # type: ignore[union-attr]

# The fields that release 1.0 did not record, with the values that its words and lists have.
_NEWER_FIELDS: dict[str, Snapshot] = {"word": {"replacement": ""}, "list": {"trial": False}}


def snapshot_completed(subject: str, snapshot: Snapshot | None) -> Snapshot | None:
    """Return a snapshot from the history with the fields that its release did not have."""
    return snapshot and _NEWER_FIELDS.get(subject, {}) | snapshot


def current_revision() -> int:
    return Counter.objects.values_list("revision", flat=True).first() or 0


def changes_after(revision: int) -> QuerySet[Change]:
    """Return the later changes in order. Missing revisions were pruned, or skipped at a restore."""
    return Change.objects.filter(revision__gt=revision).order_by("revision")


def list_named(name: str) -> WordList | None:
    return WordList.objects.filter(key=WordList.key_for(name)).first()


def words_search(words: QuerySet[Word], query: str) -> QuerySet[Word]:
    """Return the words whose folded text or whose description holds the query."""
    query = query.replace("\0", "").strip()[:255]
    if not query:
        return words
    return words.filter(Q(folded__contains=search_form(query)) | Q(description__icontains=query))


def search_form(text: str) -> str:
    """Fold a text and drop its noise, as matching does: 傻#瓜 finds 傻瓜. Pure symbols stay."""
    folded = fold(text)
    return ("".join(filter(str.isalnum, folded)) or folded or text)[:255]


def timestamp(moment: datetime | None) -> str | None:
    return moment.astimezone(UTC).isoformat() if moment else None


def word_snapshot_pages(words: QuerySet[Word], size: int = 2000) -> Iterator[list[Snapshot]]:
    """Yield snapshots by id, with one query for each page. The caller may edit between pages."""
    lists = dict(WordList.objects.values_list("id", "name"))
    categories = dict(Category.objects.values_list("id", "slug"))
    rows = words.order_by("id").values("id", *WORD_FIELDS, "expired")
    page: list[Snapshot] = list(rows[:size])  # type: ignore[arg-type]
    while page:
        for word in page:
            word["expires_at"] = timestamp(word["expires_at"])
            word["list"] = lists.get(word["list_id"], "")
            word["category"] = categories.get(word["category_id"], "")
        last_id = page[-1]["id"]
        yield page
        page = list(rows.filter(id__gt=last_id)[:size]) if len(page) == size else []  # type: ignore[arg-type]


def word_snapshots(words: QuerySet[Word]) -> Iterator[Snapshot]:
    for page in word_snapshot_pages(words):
        yield from page
