from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.db import connection
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _

from lexicon.signals import changes_committed


class ClusterConfig(AppConfig):
    name = "detection.cluster"
    verbose_name = _("Cluster")

    def ready(self) -> None:
        from detection import live
        from detection.cluster import acknowledging, sequences, system_checks, tasks  # noqa: F401
        from detection.cluster.broker.consumer import consumer
        from detection.cluster.heartbeat import heartbeat
        from detection.live.memory import return_free_memory
        from lexicon.jobs.schedule import run_due_jobs

        pre_migrate.connect(sequences.remember_before_migrating)
        post_migrate.connect(sequences.reapply_after_migrating)
        post_migrate.connect(_create_first_rows, sender=self)
        live.every(1, heartbeat.beat, at_exit=heartbeat.unregister)
        live.every(5, return_free_memory)
        if settings.WORDGUARD_REDIS_URL:
            acknowledging.install()
        else:
            live.every(2, run_due_jobs)
        if settings.WORDGUARD_ROCKETMQ_NAMESRV:
            live.every(2, consumer.run)
            changes_committed.connect(tasks.request_publishing)


def _create_first_rows(**kwargs: Any) -> None:
    from django_celery_beat.models import PeriodicTask

    from detection.cluster.models import Outbox
    from lexicon.jobs.schedule import schedule_install

    tables = connection.introspection.table_names()
    if Outbox._meta.db_table in tables and PeriodicTask._meta.db_table in tables:
        Outbox.objects.get_or_create(pk=1)
        schedule_install()
