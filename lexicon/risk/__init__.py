"""Judges entries by how often ordinary Chinese and English would be hit by them."""

from lexicon.risk.judging import Estimate, Risk, assess, percent

__all__ = ["Estimate", "Risk", "assess", "percent"]
