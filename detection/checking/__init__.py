"""Checking a text under a policy. Nothing here stores, counts or charges anything.

The modules with a .pxd file are compiled, as the engine's are.
"""

from detection.checking.prefixes import prefix_check
from detection.checking.responses import verdict_as_dict
from detection.checking.verdicts import JudgedHit, Verdict, text_check
from detection.live.policies import PolicyRules, UnknownPolicy, policy_rules

__all__ = [
    "JudgedHit",
    "PolicyRules",
    "UnknownPolicy",
    "Verdict",
    "policy_rules",
    "prefix_check",
    "text_check",
    "verdict_as_dict",
]
