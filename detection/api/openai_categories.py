"""OpenAI's thirteen moderation categories, and which of ours count as each."""

OPENAI_CATEGORIES = (
    "harassment",
    "harassment/threatening",
    "hate",
    "hate/threatening",
    "illicit",
    "illicit/violent",
    "self-harm",
    "self-harm/instructions",
    "self-harm/intent",
    "sexual",
    "sexual/minors",
    "violence",
    "violence/graphic",
)
# Stands for what has no category at OpenAI, such as an advert or a high score.
OTHER_CATEGORY = "illicit"

# A category joins one of them by taking its name, as the built-in `violence` does, or an
# operator's `sexual-minors`.
_BY_SLUG = {name.replace("/", "-"): name for name in OPENAI_CATEGORIES} | {
    "porn": "sexual",
    "abuse": "harassment",
    "prohibited": "illicit",
    "political": "violence",
}


def openai_category(slug: str) -> str | None:
    return _BY_SLUG.get(slug.replace("_", "-"))
