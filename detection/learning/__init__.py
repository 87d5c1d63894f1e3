"""Learns a scorer from the moderators' decisions and from labelled files.

`examples` gathers the labelled texts, `training` has `fitting` fit and measure a model in a child
process, and `services` stores and activates its versions. `detection.engine.scoring` serves them.
"""
