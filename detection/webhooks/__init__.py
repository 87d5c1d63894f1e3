"""Tells clients of reviewers' decisions, as Standard Webhooks.

`services` fills the outbox in the deciding transaction. `sending` empties it, in a thread for each
webhook, through `transport`, which connects only to what `addresses` allows.
"""
