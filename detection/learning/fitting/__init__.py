"""Fits a model and measures it. Only this package needs the `learn` extra.

`training` runs `process` as a child, so that no server or worker imports numpy.
"""
