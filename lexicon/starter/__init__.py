"""The model-labelled word lists that a new database starts with, one CSV file each."""

# Stored in both languages, so that a search in either finds it. The history shows one.
STARTER_NOTE = "Starter lexicon / 初始词库"
