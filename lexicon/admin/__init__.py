from . import groups, history, words  # noqa: F401
