import signal
from contextlib import closing

from tests.cluster.servers import free_port
from tests.live_server import wait_until

ENQUEUE = """
from detection.cluster.tasks import sweep_outbox
sweep_outbox.enqueue()
sweep_outbox.enqueue()
"""


def test_a_worker_goes_on_after_redis_was_silent_at_the_end_of_a_job(site, mariadb, redis_server):
    # A heartbeat that came first would wait until Redis is back, and the acknowledgement with it.
    worker = site.worker("--without-heartbeat", ROCKETMQ_NAMESRV=f"127.0.0.1:{free_port()}")
    database = site.settings["DATABASE_URL"].rpartition("/")[2]
    try:
        # The first job waits for this lock, and so ends when Redis is already frozen.
        with closing(mariadb.connect(database)) as holder:
            holder.query("BEGIN")
            holder.cursor().execute("SELECT * FROM cluster_outbox FOR UPDATE")
            site.python(ENQUEUE)
            wait_until(lambda: "] received" in worker.output, what="the first job")
            redis_server.signal(signal.SIGSTOP)
        # A worker that loses its connection at this moment starts again with all its slots.
        signs = ("Couldn't ack", "Connection to broker lost")
        wait_until(lambda: any(sign in worker.output for sign in signs), what="a time-out")
    finally:
        redis_server.signal(signal.SIGCONT)
    wait_until(lambda: worker.output.count("] succeeded") >= 2, 30, what="the second job")
