"""A random sample of the texts that policies do not store, which previews search.

Whoever shows a sampled text, or even a count of matches in them, must first check the
permission `detection.view_review`.
"""

from detection.sampling.selectors import RecentText, recent_texts

__all__ = ["RecentText", "recent_texts"]
