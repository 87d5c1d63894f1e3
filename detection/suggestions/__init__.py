"""Proposing terms of a corpus that may belong with some listed words.

A bare slang term means little to a language model, but the posts that use it do. So `posts`
gathers the corpus, `similarity` says how near each post is to the seed words, `terms` finds the
candidates, and `ranking` scores each by the posts that use it. `finding` joins them.
"""
