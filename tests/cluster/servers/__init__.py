"""Real servers for tests and benchmarks, on loopback, in a scratch folder."""

from tests.cluster.servers.cluster import TOPIC, Cluster, backing_servers
from tests.cluster.servers.hosts import Hosts
from tests.cluster.servers.process import Server, free_port
from tests.cluster.servers.rocketmq import RocketMQ
from tests.cluster.servers.site import Site, WebServer
from tests.cluster.servers.stores import MariaDB, Redis

__all__ = [
    "TOPIC",
    "Cluster",
    "Hosts",
    "MariaDB",
    "Redis",
    "RocketMQ",
    "Server",
    "Site",
    "WebServer",
    "backing_servers",
    "free_port",
]
