"""The starter lexicon, evaluation and suggestions."""

from wordguard.settings.base import DATA_DIR, INSTALLED_APPS, env

INSTALLED_APPS += ["lexicon.starter", "detection.evaluation", "detection.suggestions"]

# A sentence-transformers model: its name on huggingface.co, or a folder.
WORDGUARD_SUGGEST_MODEL = (
    env.str("WORDGUARD_SUGGEST_MODEL", "")
    or "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
)
WORDGUARD_SUGGEST_CACHE_DIR = env.str("WORDGUARD_SUGGEST_CACHE_DIR", "") or DATA_DIR / "embeddings"
WORDGUARD_SUGGEST_THREADS = env.positive("WORDGUARD_SUGGEST_THREADS", 1)
WORDGUARD_SUGGEST_MAX_POSTS = env.positive("WORDGUARD_SUGGEST_MAX_POSTS", 20_000)
# Days to keep searches and uploaded corpora; 0 is for ever.
WORDGUARD_SUGGEST_DAYS = env.int("WORDGUARD_SUGGEST_DAYS", 30)
