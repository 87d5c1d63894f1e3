"""Suggests terms of a corpus that may belong with some listed words.

A bare slang term means little to a language model, but the posts that use it do. So `posts`
gathers the corpus, `terms` finds the candidates, and `ranking` has `model` score each, mostly by
the posts that use it. `evidence` adds what the scorer and the decisions say. `finding` joins them.
"""
