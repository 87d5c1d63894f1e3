"""Reading the sample."""

from collections.abc import Iterator
from typing import NamedTuple

from detection.models import SampledText


class RecentText(NamedTuple):
    text: str
    text_format: str
    policy: str
    rate: float


def recent_texts(limit: int) -> Iterator[RecentText]:
    """Yield at most `limit` sampled texts, the newest first."""
    rows = SampledText.objects.order_by("-pk").values_list(*RecentText._fields)
    return map(RecentText._make, rows[:limit].iterator())
