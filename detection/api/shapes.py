"""The bodies of the detection routes.

The detect and moderation shapes only describe: `items` validates those requests, and a test
holds the answers to this description.
"""

from datetime import UTC
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from detection.api.items import FORMATS, MAX_BATCH_ITEMS, MAX_TEXT_LENGTH, OFFSETS, SELECTIONS
from detection.checking.responses import MAX_LISTED_HITS, MAX_MATCHED_LENGTH
from detection.models import Action, Review
from detection.models.review import MAX_LABEL_LENGTH
from lexicon.models import Rank

VIAS = ("text", "spelling", "sound", "combo", "regex", "detector")

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


@extend_schema_field(
    {"oneOf": [{"type": "string", "maxLength": MAX_LABEL_LENGTH}, {"type": "integer"}]}
)
class _CallersIdField(serializers.JSONField):
    pass


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=help_text)


def _score_field() -> serializers.FloatField:
    meaning = "How likely the text is to be harmful. Null while no scorer is active."
    return serializers.FloatField(min_value=0, max_value=1, help_text=meaning, **_OPTIONAL)


class DetectRequestSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(allow_blank=True, max_length=MAX_TEXT_LENGTH)
    id = _CallersIdField(help_text="Your own id for the text. It is echoed.", **_OPTIONAL)
    user = serializers.CharField(
        allow_blank=True,
        max_length=MAX_LABEL_LENGTH,
        help_text="The author, for rate limits, repeated posts and the log.",
        **_OPTIONAL,
    )
    ip = serializers.IPAddressField(help_text="The author's address.", **_OPTIONAL)
    policy = serializers.CharField(help_text="Instead of the key's default policy.", **_OPTIONAL)
    format = serializers.ChoiceField(
        FORMATS,
        help_text="`html` checks what a browser would show. Default: the policy's.",
        **_OPTIONAL,
    )
    partial = serializers.BooleanField(  # type: ignore[assignment]
        help_text="The text may go on. Adds `settled`, and nothing is stored.", **_OPTIONAL
    )
    highlight = serializers.BooleanField(help_text="Adds `highlighted`.", **_OPTIONAL)
    select = serializers.ChoiceField(
        SELECTIONS, help_text="Which of overlapping hits to list and count.", **_OPTIONAL
    )
    offsets = serializers.ChoiceField(
        OFFSETS, help_text="`utf16` suits JavaScript and Java strings.", **_OPTIONAL
    )


class StoredHitSerializer(serializers.Serializer[Any]):
    word_id = serializers.IntegerField(help_text="Null for a detector's hit.", **_OPTIONAL)
    word = _text("The entry as listed, or the detector's name.")
    start = serializers.IntegerField()
    end = serializers.IntegerField(help_text="The first position after the hit.")
    category = _text("A category's slug.")
    rank = serializers.ChoiceField(Rank.choices, required=False)
    description = _text("The entry's description, such as what an emoji means.")
    via = serializers.ChoiceField(VIAS, required=False)


class HitSerializer(StoredHitSerializer):
    matched = _text(f"The hit as written, cut at {MAX_MATCHED_LENGTH:,} characters.")


class VerdictSerializer(serializers.Serializer[Any]):
    """A field that is not required is present unless it is hidden from the key."""

    id = _CallersIdField(allow_null=True)
    action = serializers.ChoiceField(Action.choices)
    reason = _text("For people to read. Do not parse it.")
    score = _score_field()
    rank = serializers.ChoiceField(Rank.choices, help_text="The highest of any hit.", **_OPTIONAL)
    categories = serializers.ListField(child=serializers.CharField(), required=False)
    hits = HitSerializer(many=True, required=False, help_text=f"The first {MAX_LISTED_HITS:,}.")
    hits_truncated = serializers.BooleanField(required=False)
    counts = serializers.DictField(
        child=serializers.IntegerField(), required=False, help_text="Hits of each word."
    )
    masked = _text("The whole text, with its hits masked.")
    settled = serializers.IntegerField(
        required=False, help_text="For a partial text: how much of `text` is final."
    )
    masked_settled = serializers.IntegerField(
        required=False, help_text="For a partial text: how much of `masked` is safe to show."
    )
    highlighted = _text("When asked for: HTML with the hits marked. Only plain text is escaped.")
    revision = serializers.IntegerField(required=False, help_text="Of the lexicon that was used.")
    review_id = serializers.IntegerField(allow_null=True, help_text="Set if the text was stored.")


class BatchRequestSerializer(serializers.Serializer[Any]):
    items = serializers.ListField(child=DetectRequestSerializer(), max_length=MAX_BATCH_ITEMS)


class BatchVerdictsSerializer(serializers.Serializer[Any]):
    results = VerdictSerializer(many=True)


class _RankOrNullField(serializers.ChoiceField):
    def to_representation(self, value: Any) -> Any:
        return value or None


@extend_schema_field(StoredHitSerializer(many=True))
class _StoredHitsField(serializers.JSONField):
    pass


class ReviewSerializer(serializers.Serializer[Review]):
    id = serializers.IntegerField()
    request_id = _CallersIdField(allow_null=True, help_text="The `id` sent with the text.")
    status = serializers.ChoiceField(Review.Status.choices, source="status_for_client")
    decided_at = serializers.DateTimeField(allow_null=True, default_timezone=UTC)
    created_at = serializers.DateTimeField(default_timezone=UTC)
    user = serializers.CharField(allow_blank=True)
    ip = serializers.IPAddressField(allow_null=True)
    policy = serializers.CharField()
    action = serializers.ChoiceField(Action.choices)
    reason = _text("Why the policy chose its action.")
    score = _score_field()
    spot_check = serializers.BooleanField(
        source="is_spot_check", help_text="The text was not held, and was reviewed at random."
    )
    rank = _RankOrNullField(Rank.choices, **_OPTIONAL)
    categories = serializers.ListField(child=serializers.CharField(), required=False)
    hits = _StoredHitsField(required=False, help_text="Offsets count code points.")


class ReviewPageSerializer(serializers.Serializer[Any]):
    next = serializers.URLField(allow_null=True)
    results = ReviewSerializer(many=True)


class ReviewQuerySerializer(serializers.Serializer[Any]):
    decided_after = serializers.DateTimeField(
        required=False,
        default_timezone=UTC,
        help_text="Only later decisions, oldest first. Pass the last `decided_at` that you saw.",
    )
    after_id = serializers.IntegerField(required=False, min_value=0, max_value=2**63 - 1)
    status = serializers.ChoiceField(Review.Status.choices, required=False)
    page_size = serializers.IntegerField(default=100, min_value=1, max_value=500)


class ReviewErasureSerializer(serializers.Serializer[Any]):
    user = serializers.CharField(max_length=MAX_LABEL_LENGTH, trim_whitespace=False)


class ErasedSerializer(serializers.Serializer[Any]):
    erased = serializers.IntegerField()
