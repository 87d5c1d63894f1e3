from typing import Any, get_args

from rest_framework import serializers

from lexicon.api.fields import (
    StrictBooleanField,
    StrictCharField,
    StrictChoiceField,
    StrictIntegerField,
    StrictModelSerializer,
    StrictSerializer,
)
from lexicon.models import DEFAULT_CATEGORY, DEFAULT_LIST, Category, Change, Word, WordList
from lexicon.services import OnConflict
from lexicon.services.validation import MAX_DISTANCE


class _SlugField(StrictCharField):
    def to_representation(self, value: Any) -> str:
        return str(value.slug)


class WordSerializer(StrictModelSerializer):
    list = StrictCharField(
        required=False, max_length=100, help_text=f"A name; `{DEFAULT_LIST}` if left out."
    )
    category = _SlugField(
        required=False, max_length=50, help_text=f"A slug; `{DEFAULT_CATEGORY}` if left out."
    )
    distance = StrictIntegerField(
        required=False,
        min_value=0,
        max_value=MAX_DISTANCE,
        help_text="For a combo: the most characters between its parts.",
    )

    class Meta:
        model = Word
        fields = ("id", *Word.WRITABLE, "created_at", "updated_at")


class WordListSerializer(StrictModelSerializer):
    word_count = serializers.IntegerField(source="words.count", read_only=True)

    class Meta:
        model = WordList
        fields = ("id", "name", "description", "enabled", "trial", "word_count")


class CategorySerializer(StrictModelSerializer):
    built_in = serializers.BooleanField(read_only=True)
    display_name = serializers.CharField(source="label", read_only=True)

    class Meta:
        model = Category
        fields = ("id", "slug", "name", "display_name", "description", "built_in")


class ChangeSerializer(serializers.ModelSerializer[Change]):
    action = serializers.CharField(help_text="`create`, `update`, `delete` or `expire`.")
    before = serializers.DictField(allow_null=True)
    after = serializers.DictField(allow_null=True)
    batch = serializers.IntegerField(
        source="batch_id", help_text="The first revision of the same transaction."
    )
    author = serializers.CharField(source="batch.author")
    note = serializers.CharField(source="batch.note")
    created_at = serializers.DateTimeField(source="batch.created_at")

    class Meta:
        model = Change
        fields = (
            "revision",
            "subject",
            "subject_id",
            "label",
            "action",
            "before",
            "after",
            "batch",
            "author",
            "note",
            "created_at",
        )


class UndoSerializer(StrictSerializer):
    whole_batch = StrictBooleanField(
        default=False, help_text="Undo all of its transaction, such as an import."
    )
    on_conflict = StrictChoiceField(get_args(OnConflict), default="refuse")


class ConflictSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    reason = serializers.CharField()


class UndoResultSerializer(serializers.Serializer[Any]):
    undone = serializers.IntegerField()
    skipped = serializers.IntegerField()
    conflicts = ConflictSerializer(many=True)
