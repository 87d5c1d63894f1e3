"""The model-labelled word lists that a new database starts with, one CSV file each."""
