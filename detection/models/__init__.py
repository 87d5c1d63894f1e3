from detection.models.client import Client
from detection.models.count import DailyCount
from detection.models.policy import Action, Policy, PolicyRule, TextFormat
from detection.models.receipt import Receipt
from detection.models.review import DecisionClock, Review

__all__ = [
    "Action",
    "Client",
    "DailyCount",
    "DecisionClock",
    "Policy",
    "PolicyRule",
    "Receipt",
    "Review",
    "TextFormat",
]
