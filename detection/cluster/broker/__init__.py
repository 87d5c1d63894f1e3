"""Broadcasting changes through RocketMQ.

The broker gives speed and the database gives truth: a message that is lost, late, repeated or
forged can delay a process, but never leave it with other words than the database's.
"""
