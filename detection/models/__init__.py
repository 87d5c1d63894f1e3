from detection.models.client import Client
from detection.models.count import DailyCount
from detection.models.policy import Action, Policy, PolicyRule, TextFormat
from detection.models.receipt import Receipt
from detection.models.review import DecisionClock, Review
from detection.models.sample import Erasure, SampledText, SampleLock

__all__ = [
    "Action",
    "Client",
    "DailyCount",
    "DecisionClock",
    "Erasure",
    "Policy",
    "PolicyRule",
    "Receipt",
    "Review",
    "SampleLock",
    "SampledText",
    "TextFormat",
]
