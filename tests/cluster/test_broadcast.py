"""Polling is off here, so whatever reaches another process has come through RocketMQ."""

import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from tests.cluster.servers import Cluster
from tests.cluster.traffic import steady_detection
from tests.live_server import wait_until

SEND = """
from detection.cluster.broker.messages import Message
from detection.cluster.broker.publisher import send
from detection.cluster.models import Outbox
from detection.live.log import step_pages
key = Outbox.objects.get().signing_key
def change(revision):
    return next(step_pages(revision - 1, revision))[0]
def message(revision):
    return Message(revision, change(revision)).encode(key)
for body in {bodies}:
    send(body, "test")
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, mariadb, redis_server, rocketmq):
    folder = tmp_path_factory.mktemp("broadcast")
    with Cluster(folder, mariadb, redis_server, rocketmq, POLL_SECONDS=0) as cluster:
        yield cluster


def wait_for_hits(cluster, text, expected):
    for server in cluster.servers:
        wait_until(
            lambda s=server: s.hits(text) == expected, 30, what=f"{expected} on {server.name}"
        )


def test_an_add_an_edit_and_a_delete_reach_every_process(cluster):
    first, second, third = cluster.servers
    # Long enough for the client to compress the message.
    word = first.add("赌博", description="说明😀" * 160)
    wait_for_hits(cluster, "賭 博", ["赌博"])
    cluster.assert_converges()
    second.api("PATCH", f"words/{word['id']}", {"text": "🖕"})
    wait_for_hits(cluster, "賭 博 🖕", ["🖕"])
    third.api("DELETE", f"words/{word['id']}")
    wait_for_hits(cluster, "賭 博 🖕", [])
    cluster.assert_converges()


def test_a_new_key_reaches_every_process(cluster):
    key = cluster.manage("create_key", "latecomer")
    cluster.assert_converges()
    for server in cluster.servers:
        assert server.request("POST", "/api/v1/detect", {"text": "hi"}, key).status == 200


def test_a_word_expired_by_beat_leaves_every_matcher(cluster):
    cluster.python(
        "from django_celery_beat.models import *\n"
        "job = PeriodicTask.objects.get(name='Expire words')\n"
        "job.interval = IntervalSchedule.objects.create(every=2, period='seconds')\n"
        "job.save()"
    )
    expiry = datetime.now(UTC) + timedelta(seconds=5)
    word = cluster.servers[0].add("fleeting", expires_at=expiry.isoformat())
    wait_for_hits(cluster, "fleeting", ["fleeting"])
    expired = "SELECT expired FROM lexicon_word WHERE id = %s"
    wait_until(lambda: cluster.sql(expired, word["id"])[0][0], what="beat to expire the word")
    cluster.assert_converges(also_try=["fleeting"])


def test_a_thousand_racing_edits_are_neither_lost_nor_reordered(cluster):
    ids = [cluster.servers[0].add(f"race{letter}")["id"] for letter in "abc"]
    spellings = {word_id: [f"race{word_id}{end}" for end in "xyz"] for word_id in ids}
    start = cluster.revision

    def edit(number):
        rng = random.Random(number)
        word_id = rng.choice(ids)
        fields = {"text": rng.choice(spellings[word_id]), "enabled": rng.random() < 0.8}
        server = cluster.servers[number % 3]
        server.api("PATCH", f"words/{word_id}", {**fields, "description": str(number)})

    with ThreadPoolExecutor(6) as writers:
        list(writers.map(edit, range(1000)))

    changes = cluster.sql(
        "SELECT revision, subject_id, JSON_VALUE(`before`, '$.description'),"
        " JSON_VALUE(`after`, '$.description') FROM lexicon_change WHERE revision > %s"
        " ORDER BY revision",
        start,
    )
    assert [change[0] for change in changes] == list(range(start + 1, start + 1001))
    assert sorted(int(change[3]) for change in changes) == list(range(1000))
    latest = {}
    for _, word_id, before, after in changes:
        assert (before or "") == latest.get(word_id, "")
        latest[word_id] = after
    cluster.assert_converges(also_try=[text for texts in spellings.values() for text in texts])


def test_duplicate_late_missing_and_malformed_messages(cluster):
    writer, *others = cluster.servers
    text = "alpha beta gamma forged"
    cluster.assert_converges()
    cluster.celery_worker.stop()
    try:
        word = writer.add("alpha")
        added = cluster.revision
        writer.api("PATCH", f"words/{word['id']}", {"text": "beta"})
        writer.api("DELETE", f"words/{word['id']}")
        writer.add("gamma")

        forged = f"change({added})._replace(after=change({added}).after | {{'text': 'forged'}})"
        malformed = [
            r"b'\xff\xfe not json'",
            "b'{}'",
            f"message({added})[:-9]",
            f"Message({added}, {forged}).encode('another installation')",
        ]
        bodies = [*malformed, f"message({added})", f"message({added})"]
        cluster.python(SEND.format(bodies=f"[{', '.join(bodies)}]"))
        for server in others:
            # The database no longer has this word: it can only have come from the message.
            wait_until(lambda s=server: s.hits(text) == ["alpha"], what="the first message")
            assert server.output.count("Ignored a message") == len(malformed)

        after_a_gap_then_late = f"map(message, [{added + 2}, {added + 1}, {added}])"
        cluster.python(SEND.format(bodies=after_a_gap_then_late))
        wait_for_hits(cluster, text, ["gamma"])
    finally:
        cluster.celery_worker.start()
    writer.add("delta")
    cluster.assert_converges(also_try=text.split())


def test_a_change_survives_the_worker_dying_between_commit_and_publish(cluster):
    writer, *others = cluster.servers
    cluster.celery_worker.signal(signal.SIGSTOP)
    try:
        writer.add("stranded")
        cluster.celery_worker.kill()
        time.sleep(1)
        assert [server.hits("stranded") for server in others] == [[], []]
    finally:
        cluster.celery_worker.kill()
        cluster.celery_worker.start()
    cluster.assert_converges()


def test_doctor_and_metrics_show_a_healthy_cluster(cluster):
    cluster.assert_converges()
    cluster.wait_for_broadcast()
    report = cluster.manage("doctor").splitlines()
    assert [line.split()[0] for line in report] == ["ok"] * 11
    metrics = cluster.servers[0].request("GET", "/metrics").body.splitlines()
    for name, value in {"revision": cluster.revision, "lag_seconds": 0, "broker_fed": 1}.items():
        samples = [line for line in metrics if line.startswith(f"wordguard_process_{name}{{")]
        assert [float(line.split()[-1]) for line in samples] == [value] * 3


def test_a_killed_process_comes_back_complete_and_is_fed_again(cluster):
    writer, _, victim = cluster.servers
    doomed = writer.add("doomed")
    cluster.assert_converges()
    victim.kill()
    writer.api("DELETE", f"words/{doomed['id']}")
    writer.add("meanwhile")
    victim.start()
    assert victim.hits("doomed meanwhile") == ["meanwhile"]
    writer.add("afterwards")
    cluster.assert_converges(also_try=["doomed"])


def test_no_request_fails_while_100_000_words_are_imported(cluster):
    cluster.servers[0].add("笨蛋")
    cluster.assert_converges()
    file = cluster.folder / "words.txt"
    # Numbered, since words that differ by a letter can be disguises of each other.
    file.write_text("\n".join(f"bulk{number:06}" for number in range(100_000)))
    with steady_detection(cluster.servers, "你个笨蛋") as answers:
        cluster.manage("import_words", file, "--list", "bulk", "--rank", "low")
        cluster.assert_converges(timeout=90)
    assert list(answers) == [(200, "你个**")]
    assert cluster.sql("SELECT COUNT(*) FROM lexicon_word")[0][0] > 100_000


def test_everything_stops_when_asked(cluster):
    processes = "SELECT COUNT(*) FROM cluster_process"
    ((before,),) = cluster.sql(processes)
    for process in (*cluster.servers, cluster.celery_beat, cluster.celery_worker):
        assert process.stop(), process.output
    assert cluster.sql(processes)[0][0] == before - 3
