"""RocketMQ as containers run it: known by host names, which vanish and come back elsewhere.

Polling is off, so whatever reaches another process has come through RocketMQ.
"""

import os
import signal
import time

import pytest

from detection.cluster.broker import child
from tests.cluster.servers import TOPIC, Cluster, Hosts, RocketMQ
from tests.live_server import wait_until

FIRST_ADDRESS, SECOND_ADDRESS = "127.0.0.1", "127.0.0.2"
# The library looks up a name server's host name this often, and aborts if that fails.
LIBRARY_TIMER_SECONDS = 30


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    return Hosts(tmp_path_factory.mktemp("hosts"), namesrv=FIRST_ADDRESS, broker=FIRST_ADDRESS)


@pytest.fixture(scope="module")
def rocketmq(tmp_path_factory, hosts):
    options = {"brokerIP1": "broker", "autoCreateSubscriptionGroup": "false"}
    with RocketMQ(tmp_path_factory.mktemp("rocketmq"), hosts.launcher, **options) as servers:
        servers.create_topic(TOPIC)
        servers.change_broker("updateSubGroup", "-g", TOPIC)
        yield servers


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, mariadb, redis_server, rocketmq, hosts):
    port = rocketmq.name_server.port
    settings = {"ROCKETMQ_NAMESRV": f"absent:{port};namesrv:{port}", "POLL_SECONDS": 0}
    folder = tmp_path_factory.mktemp("faults")
    cluster = Cluster(folder, mariadb, redis_server, rocketmq, servers=2, **settings)
    cluster.launcher = hosts.launcher
    with cluster:
        yield cluster


def clients(*servers):
    return {pid for s in servers for pid, line in s.processes().items() if child.__name__ in line}


def own_processes(cluster):
    servers = [*cluster.servers, cluster.celery_worker]
    return {pid for server in servers for pid in server.processes()} - clients(*servers)


def assert_a_change_is_broadcast(cluster, text):
    writer, reader = cluster.servers
    writer.add(text)
    wait_until(lambda: reader.hits(text), 90, what=f"the broadcast of {text}", interval=0.2)


def test_a_name_that_does_not_resolve_is_skipped(cluster):
    assert_a_change_is_broadcast(cluster, "failover")
    assert "Skipped, because they do not resolve: absent." in cluster.run("doctor").stdout


def test_a_client_that_aborts_or_hangs_is_replaced_and_ends_no_other_process(cluster):
    before = own_processes(cluster)
    writer, reader = cluster.servers
    (hung,) = clients(reader)
    os.kill(hung, signal.SIGSTOP)
    for server in (writer, cluster.celery_worker):
        (aborted,) = clients(server)
        os.kill(aborted, signal.SIGABRT)
    cluster.wait_for_broadcast()
    assert_a_change_is_broadcast(cluster, "replaced")
    assert own_processes(cluster) == before
    assert "client ended with status -6" in writer.output
    assert "client has stopped receiving" in reader.output


def test_a_client_ends_when_its_process_is_killed(cluster):
    worker = cluster.celery_worker
    assert clients(worker)
    for pid in worker.processes().keys() - clients(worker):
        os.kill(pid, signal.SIGKILL)
    wait_until(lambda: not clients(worker), what="the client to end")
    worker.kill()
    worker.start()


def test_without_the_group_no_consumer_runs_and_doctor_names_the_fix(cluster, rocketmq):
    rocketmq.change_broker("deleteSubGroup", "-g", TOPIC)
    try:
        for server in cluster.servers:
            wait_until(lambda s=server: "has no consumer group" in s.output, what="a warning")
        # On a busy machine one of doctor's probes can time out, and then it reports that instead.
        fix = f"-b broker:{rocketmq.broker.port} -g {TOPIC}`"
        reports = (cluster.run("doctor").stdout for _ in range(5))
        for report in reports:
            if fix in report:
                break
        assert fix in report, report
        assert "mqadmin updateSubGroup" in report
        wait_until(lambda: not clients(*cluster.servers), what="the clients to end")

        rocketmq.change_broker("updateSubGroup", "-g", TOPIC, "--consumeEnable", "false")
        wait_until(lambda: "does not let the group" in cluster.servers[0].output, what="a warning")
        wait_until(lambda: not clients(*cluster.servers), what="the clients to end")
    finally:
        rocketmq.change_broker("updateSubGroup", "-g", TOPIC)
    cluster.wait_for_broadcast()


def test_host_names_vanish_and_come_back_at_another_address(cluster, rocketmq, hosts):
    before = own_processes(cluster)
    hosts.set(namesrv=FIRST_ADDRESS)
    rocketmq.broker.signal(signal.SIGSTOP)
    assert "does not resolve to IPv4" in cluster.run("doctor").stdout

    hosts.set()
    rocketmq.broker.kill()
    rocketmq.name_server.kill()
    cluster.servers[0].add("meanwhile")
    time.sleep(LIBRARY_TIMER_SECONDS + 2)
    assert own_processes(cluster) == before

    hosts.set(namesrv=SECOND_ADDRESS, broker=SECOND_ADDRESS)
    name_server = f"namesrv:{rocketmq.name_server.port}"
    rocketmq.name_server.configure(bindAddress=SECOND_ADDRESS)
    rocketmq.broker.configure(bindAddress=SECOND_ADDRESS, namesrvAddr=name_server)
    rocketmq.name_server.start()
    rocketmq.broker.start()
    cluster.wait_for_broadcast()
    assert_a_change_is_broadcast(cluster, "moved")
    cluster.assert_converges()
    assert own_processes(cluster) == before
