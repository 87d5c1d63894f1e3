"""Measures a lexicon or a policy on labelled texts: the `evaluate` command."""
