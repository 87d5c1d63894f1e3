"""Keeping a Celery worker going after Redis has missed an acknowledgement.

kombu frees a job's prefetch slot only when Redis answers, and Celery does not ask twice. So each
time-out costs a worker one slot, and it has only one for each of its processes.
"""

from kombu.transport import redis, virtual


class _QoS(redis.QoS):
    """Always frees the slot. A job that Redis still holds is redelivered later, which is safe."""

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        finally:
            virtual.QoS.ack(self, delivery_tag)


def install() -> None:
    redis.Channel.QoS = _QoS
