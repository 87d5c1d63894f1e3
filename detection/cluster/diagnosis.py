"""Runs the checks of `doctor`. Each returns what it found, or raises a Fault with the fix."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any, NamedTuple

import redis
from django.conf import settings
from django.db import Error as DatabaseFailure
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from detection.cluster.broker import native, publisher, routes
from detection.cluster.broker.messages import Message
from detection.cluster.lock_holder import held_lock
from detection.cluster.models import Outbox
from detection.cluster.selectors import process_statuses
from detection.cluster.system_checks import check_redis_url
from lexicon.jobs import app
from lexicon.selectors import current_revision

_BEAT_SLACK = timedelta(seconds=20)
# The longest text takes 8 MB, and its hits go in the same statement.
_LEAST_PACKET_BYTES = 16 << 20
# Celery's ZRANGE BYSCORE needs it, and without that a killed worker's job is never handed on.
_OLDEST_REDIS = (6, 2)


class Fault(Exception):
    def __init__(self, problem: str, fix: str) -> None:
        super().__init__(problem)
        self.fix = fix


class Finding(NamedTuple):
    subject: str
    # "ok", "failed", or "skipped" when it is not set or cannot be checked.
    verdict: str
    detail: str
    fix: str = ""


def run_checks() -> Iterator[Finding]:
    unset = {}
    if not settings.WORDGUARD_REDIS_URL:
        unset["redis"] = unset["worker"] = unset["beat"] = (
            "WORDGUARD_REDIS_URL is not set: `serve` runs the jobs itself."
        )
    if not settings.WORDGUARD_ROCKETMQ_NAMESRV:
        unset |= dict.fromkeys(
            ("library", "name server", "topic", "broker", "group"),
            "WORDGUARD_ROCKETMQ_NAMESRV is not set: changes spread by polling.",
        )
    passed = set()
    for subject, check, needs in _CHECKS:
        if subject in unset:
            yield Finding(subject, "skipped", unset[subject])
        elif missing := [need for need in needs if need not in passed]:
            yield Finding(subject, "skipped", f"First mend: {', '.join(missing)}.")
        else:
            try:
                detail = check()
            except (Fault, native.BrokerError) as fault:
                yield Finding(subject, "failed", str(fault), fault.fix)
            else:
                passed.add(subject)
                yield Finding(subject, "ok", detail)


def _database() -> str:
    try:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise Fault("Tables are missing or out of date.", "Run `wordguard migrate`.")
        revision = current_revision()
    except DatabaseFailure as error:
        raise Fault(
            f"No answer: {error}",
            "Start the database, or correct WORDGUARD_DATABASE_URL (for SQLite, the rights on "
            "WORDGUARD_DATA_DIR).",
        ) from error
    if connection.vendor == "mysql":
        _mysql_settings()
    version = ".".join(map(str, connection.get_database_version()))
    return f"{connection.display_name} {version}, at revision {revision}."


def _mysql_settings() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT @@max_allowed_packet")
        (packet,) = cursor.fetchone()
    if packet < _LEAST_PACKET_BYTES:
        problem = f"max_allowed_packet is {packet:,} bytes, too few to store the longest texts."
        raise Fault(problem, "Set max_allowed_packet to 16M or more on the server.")
    if settings.TIME_ZONE != "UTC" and not connection.features.has_zoneinfo_database:
        raise Fault(
            "MySQL has no time zone tables, which filters by date need.",
            "Run `mysql_tzinfo_to_sql /usr/share/zoneinfo | mysql mysql` on its host.",
        )


def _lock() -> str:
    try:
        held = held_lock()
    except DatabaseFailure as error:
        raise Fault(
            f"The lexicon's lock cannot be taken: {error}",
            "Let this user write to the database. On MySQL, connect to the primary.",
        ) from error
    if held:
        raise Fault(
            f"{held} Edits and key revocations wait for it.",
            "If an import is running, let it finish. Otherwise resume that process (`kill -CONT`) "
            "or end it, which discards only its unfinished write.",
        )
    return "The lexicon's lock is free."


def _redis() -> str:
    for error in check_redis_url():
        raise Fault(error.msg, error.hint or "")
    try:
        url = settings.WORDGUARD_REDIS_URL
        with redis.Redis.from_url(url, socket_timeout=3, socket_connect_timeout=3) as client:
            # In a script, as the rate limiter writes.
            client.eval("redis.call('SET', KEYS[1], 1, 'EX', 1)", 1, "wordguard:doctor")
            server: Any = client.info("server")
    except (redis.RedisError, ValueError) as error:
        fix = "Start Redis, give it memory and allow scripts, or correct WORDGUARD_REDIS_URL."
        raise Fault(f"A write failed: {error}", fix) from error
    version = str(server["redis_version"])
    if tuple(map(int, version.split(".")[:2])) < _OLDEST_REDIS:
        raise Fault(f"Redis {version} is too old for Celery.", "Use Redis 6.2 or later.")
    return f"Redis {version} takes writes."


def _library() -> str:
    native.load_client()
    return "RocketMQ's native client loads."


def _route() -> routes.Route | None:
    return routes.find_route(routes.topic(), routes.name_servers())


def _name_server() -> str:
    _route()
    answer = f"{settings.WORDGUARD_ROCKETMQ_NAMESRV} answers."
    if skipped := [host for host, _ in routes.name_servers() if not routes.resolve(host)]:
        return f"{answer} Skipped, because they do not resolve: {', '.join(skipped)}."
    return answer


def _topic() -> str:
    topic, route = settings.WORDGUARD_ROCKETMQ_TOPIC, _route()
    command = (
        f"`mqadmin updateTopic -n '{settings.WORDGUARD_ROCKETMQ_NAMESRV}' -b BROKER_HOST:10911 "
        f"-t {topic} -r 1 -w 1`"
    )
    if route is None:
        fix = f"Start the broker (mqbroker) if it is down. If the topic is new, run {command}."
        raise Fault(f"No running broker holds {topic}.", fix)
    if route.queues != 1:
        problem = f"{topic} has {route.queues} queues; only a single one keeps changes in order."
        raise Fault(problem, f"Keep it on one broker, and run {command}.")
    return f"{topic} has one queue, at {', '.join(route.brokers)}."


def _broker() -> str:
    message = Message(current_revision())
    try:
        publisher.send(message.encode(Outbox.objects.get(pk=1).signing_key), message.tag)
    except native.BrokerError as error:
        raise Fault(
            str(error),
            error.fix
            or "Check that this host reaches the address above (the broker's brokerIP1), and that "
            "its disk is under 90% full.",
        ) from error
    return "Took a test message."


def _group() -> str:
    routes.probe_group()
    return f"The consumer group {routes.topic()} may read."


def _worker() -> str:
    workers = app.control.inspect(timeout=2).active_queues() or {}
    if not workers:
        raise Fault("No worker answers.", "Run `celery -A wordguard worker`.")
    served = {queue["name"] for queues in workers.values() for queue in queues}
    if missing := ",".join(sorted(set(settings.CELERY_TASK_QUEUES) - served)):
        fix = f"Run `celery -A wordguard worker -Q {missing}`."
        raise Fault(f"No worker takes the queue {missing}.", fix)
    return f"Answering: {', '.join(sorted(workers))}."


def _beat() -> str:
    jobs = PeriodicTask.objects.filter(enabled=True, interval__isnull=False)
    runs = [job.last_run_at for job in jobs if job.last_run_at]
    shortest = min((job.schedule.run_every for job in jobs), default=timedelta())
    if not runs or timezone.now() > max(runs) + shortest + _BEAT_SLACK:
        raise Fault(
            "No scheduled job was started when it was due.",
            "Run one `celery -A wordguard beat`, and keep the periodic tasks enabled in the admin.",
        )
    return "Starts jobs on time."


def _processes() -> str:
    statuses = process_statuses()
    if late := [status.process.name for status in statuses if not status.up_to_date]:
        fix = "Give them time if they are loading; otherwise read their logs."
        raise Fault(f"Behind the database: {', '.join(late)}.", fix)
    unreached = [status.process.name for status in statuses if not status.process.fed_by_broker]
    if unreached and settings.WORDGUARD_ROCKETMQ_NAMESRV:
        raise Fault(
            f"No recent broadcast has reached {', '.join(unreached)}.",
            "Mend any fault above and wait a minute. Then run `wordguard doctor` on their hosts.",
        )
    return f"{len(statuses)} serving, none behind."


_CHECKS: list[tuple[str, Callable[[], str], tuple[str, ...]]] = [
    ("database", _database, ()),
    ("lock", _lock, ("database",)),
    ("redis", _redis, ()),
    ("library", _library, ()),
    ("name server", _name_server, ()),
    ("topic", _topic, ("name server",)),
    ("broker", _broker, ("database", "library", "topic")),
    ("group", _group, ("broker",)),
    ("worker", _worker, ("redis",)),
    ("beat", _beat, ("database", "redis")),
    ("processes", _processes, ("database",)),
]
