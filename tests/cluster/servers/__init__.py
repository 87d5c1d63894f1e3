"""Real servers for tests and benchmarks, on loopback, in a scratch folder."""

from .cluster import TOPIC, Cluster, backing_servers
from .hosts import Hosts
from .process import Server, free_port
from .rocketmq import RocketMQ
from .site import Site, WebServer
from .stores import MariaDB, Redis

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
