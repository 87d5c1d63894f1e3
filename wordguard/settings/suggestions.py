"""The starter lexicon and suggestions."""
