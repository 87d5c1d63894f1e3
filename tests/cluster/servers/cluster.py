from contextlib import ExitStack, contextmanager

from tests.cluster.servers.rocketmq import RocketMQ
from tests.cluster.servers.site import Site
from tests.cluster.servers.stores import MariaDB, Redis
from tests.live_server import wait_until

TOPIC = "wordguard-changes"
_ACTIVE_WORDS = """
    SELECT w.id, w.text, w.rank, w.description FROM lexicon_word w
    WHERE w.enabled AND NOT w.expired AND w.kind = 'block'
"""


@contextmanager
def backing_servers(folder):
    """MariaDB, Redis, and RocketMQ with its topic."""
    with ExitStack() as stack:
        servers = [stack.enter_context(kind(folder)) for kind in (MariaDB, Redis, RocketMQ)]
        servers[-1].create_topic(TOPIC)
        yield servers


class Cluster(Site):
    """Detection servers of one process each, a worker and beat, on a new database."""

    def __init__(self, folder, mariadb, redis, rocketmq, servers=3, **settings):
        url = mariadb.create_database()
        shared = {"REDIS_URL": redis.url, "ROCKETMQ_NAMESRV": rocketmq.address}
        super().__init__(folder, DATABASE_URL=url, **(shared | settings))
        self.mariadb = mariadb
        self.database = url.rpartition("/")[2]
        self.size = servers

    def __enter__(self):
        with ExitStack() as stack:
            stack.push(self)
            self.manage("install_rocketmq")
            self.manage("migrate")
            self.servers = [self.serve(wait=False) for _ in range(self.size)]
            self.celery_worker = self.worker(wait=False)
            self.celery_beat = self.beat(wait=False)
            for process in (*self.servers, self.celery_worker, self.celery_beat):
                process.wait()
            if self.settings["ROCKETMQ_NAMESRV"]:
                self.wait_for_broadcast()
            stack.pop_all()
        return self

    def sql(self, statement, *parameters):
        return self.mariadb.sql(statement, parameters or None, self.database)

    @property
    def revision(self):
        return self.sql("SELECT revision FROM lexicon_counter")[0][0]

    def wait_for_broadcast(self):
        """Until every process has had a message from the broker since this call."""
        ((now,),) = self.sql("SELECT UTC_TIMESTAMP(6)")
        heard = "SELECT COUNT(*) FROM cluster_process WHERE last_message_at > %s"
        wait_until(
            lambda: self.sql(heard, now)[0][0] == self.size, 120, what="a broadcast", interval=0.3
        )

    def assert_converges(self, also_try=(), timeout=30):
        """Every matcher must come to hold the database's words, and no others.

        Each process is asked about up to 500 listed words and the texts in `also_try`, and
        must report as many words as the database has.
        """
        revision = self.revision
        words = self.sql(_ACTIVE_WORDS)
        asked = words[:: len(words) // 500 + 1]
        texts = {text for _, text, *_ in asked} | set(also_try)
        expected = {word for word in words if word[1] in texts}
        for server in self.servers:

            def answer(server=server):
                body = server.api("POST", "detect", {"text": ". ".join(texts)})
                return body if body["revision"] >= revision else None

            hits = wait_until(answer, timeout, what=f"{server.name} to reach {revision}")["hits"]
            fields = ("word_id", "word", "rank", "description")
            found = {tuple(hit[field] for field in fields) for hit in hits if hit["word_id"]}
            if found != expected:
                raise AssertionError(f"{server.name} and the database differ: {found ^ expected}")
        reported = "SELECT COUNT(*) FROM cluster_process WHERE revision = %s AND words = %s"
        wait_until(
            lambda: self.sql(reported, revision, len(words))[0][0] >= self.size,
            timeout,
            what=f"every process to report {len(words)} words",
        )
