"""MySQL, Redis, Celery and RocketMQ."""
