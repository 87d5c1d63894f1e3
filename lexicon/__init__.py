"""The lexicon: words, their lists and categories, and the log of changes to them."""
