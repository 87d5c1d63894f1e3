from datetime import timedelta

import pytest
from celery.utils.imports import symbol_by_name
from django.db import OperationalError, connection

from lexicon.jobs import app, schedule


def refuse(execute, sql, params, many, context):
    raise OperationalError(2002, "Can't connect to server")


@pytest.mark.django_db(transaction=True)
def test_beat_outlives_an_outage_that_spans_its_rereading_of_the_schedule():
    schedule.schedule_install()
    scheduler = symbol_by_name(app.conf.beat_scheduler)(app)
    scheduler._finalize.cancel()
    scheduler._last_full_sync -= timedelta(minutes=6)
    with connection.execute_wrapper(refuse):
        assert "Expire words" in scheduler.schedule
