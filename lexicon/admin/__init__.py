from lexicon.admin import groups, history, words  # noqa: F401
