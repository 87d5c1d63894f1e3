"""Asking RocketMQ's servers about the topic and its group. The library has no calls for that."""

import json
import re
import socket
import struct
from contextlib import suppress
from typing import Any, NamedTuple

from django.conf import settings

from detection.cluster.broker.native import BrokerError

# The protocol's codes for requests, and for answers.
_PULL, _GET_ROUTE = 11, 105
_SUCCESS, _NO_SUCH_TOPIC, _NO_SUCH_GROUP = 0, 17, 26
_NO_MESSAGE, _PULL_AGAIN, _OFFSET_EXPIRED = 19, 20, 21
_PULL_NAMES_ITS_SUBSCRIPTION = 4
_FAILURES = (OSError, ValueError, KeyError, struct.error)
_LONGEST_GROUP_NAME = 120
_LONGEST_ANSWER = 1 << 20


class Route(NamedTuple):
    brokers: list[str]
    queues: int


def name_servers() -> list[tuple[str, int]]:
    addresses = []
    for address in settings.WORDGUARD_ROCKETMQ_NAMESRV.split(";"):
        parts = re.fullmatch(r"([A-Za-z0-9_.-]+):([0-9]{1,5})", address)
        if not parts or not 0 < int(parts[2]) < 65536:
            raise BrokerError(
                f"WORDGUARD_ROCKETMQ_NAMESRV holds {address!r}, which is not host:port.",
                "Write it as mq1:9876, or mq1:9876;mq2:9876 for several name servers.",
            )
        addresses.append((parts[1], int(parts[2])))
    return addresses


def name_server_addresses() -> list[str]:
    """Resolve the name servers to address:port, and skip those that do not resolve."""
    addresses = [f"{ip}:{port}" for host, port in name_servers() for ip in resolve(host)]
    # With no name server, the library would ask a remote address server for one.
    if not addresses:
        raise BrokerError(
            f"No host name in {settings.WORDGUARD_ROCKETMQ_NAMESRV} has an IPv4 address.",
            "Start RocketMQ's name server (mqnamesrv), or correct WORDGUARD_ROCKETMQ_NAMESRV.",
        )
    return addresses


def resolve(host: str) -> list[str]:
    """Return the host's IPv4 addresses, if it has any. The library knows no other kind."""
    with suppress(OSError, UnicodeError):
        return sorted(
            {str(found[4][0]) for found in socket.getaddrinfo(host, None, socket.AF_INET)}
        )
    return []


def topic() -> str:
    """Return the topic's name, which is also the group's. The library does not check it."""
    name: str = settings.WORDGUARD_ROCKETMQ_TOPIC
    if not re.fullmatch(r"[%|A-Za-z0-9_-]+", name) or len(name) > _LONGEST_GROUP_NAME:
        raise BrokerError(
            f"WORDGUARD_ROCKETMQ_TOPIC holds {name!r}, which RocketMQ does not take as the name "
            "of a topic and its consumer group.",
            f"Use up to {_LONGEST_GROUP_NAME} letters, digits, hyphens and underscores.",
        )
    return name


def find_route(topic: str, servers: list[tuple[str, int]]) -> Route | None:
    """Return the topic's route, if a broker holds it. Raise BrokerError if no server answers."""
    failures = []
    for host, port in servers:
        try:
            # Name servers share nothing: one that has just started knows of no topic.
            if route := _ask_for_route(host, port, topic):
                return route
        except _FAILURES as error:
            failures.append(f"{host}:{port}: {error}")
    if len(failures) < len(servers):
        return None
    raise BrokerError(
        f"No name server answers ({'; '.join(failures)}).",
        "Start RocketMQ's name server (mqnamesrv), or correct WORDGUARD_ROCKETMQ_NAMESRV.",
    )


def require_route() -> Route:
    if route := find_route(topic(), name_servers()):
        return route
    raise BrokerError(f"No broker holds the topic {topic()}.", "Run `wordguard doctor`.")


def check_resolves(route: Route) -> None:
    """Raise BrokerError if no broker's host name resolves."""
    if not any(resolve(broker.rpartition(":")[0]) for broker in route.brokers):
        raise BrokerError(
            f"The broker's address, {', '.join(route.brokers)}, does not resolve to IPv4.",
            "Start the broker, or set its brokerIP1 to an address that this host reaches.",
        )


def probe_group() -> int:
    """Pull as a consumer does, and return the number of messages that the topic has ever taken.

    Raises BrokerError if the group is refused or no broker answers. Unlike a look at the broker's
    list of groups, this creates the group where that is allowed.
    """
    group = topic()
    pull = dict.fromkeys(["queueId", "queueOffset", "commitOffset", "suspendTimeoutMillis"], "0")
    pull |= {"consumerGroup": group, "topic": group, "maxMsgNums": "1", "subVersion": "0"}
    pull |= {"sysFlag": str(_PULL_NAMES_ITS_SUBSCRIPTION), "subscription": "*"}
    failures = []
    for broker in require_route().brokers:
        host, _, port = broker.rpartition(":")
        try:
            header, _ = _request(host, int(port), _PULL, pull)
            code = header["code"]
        except _FAILURES as error:
            failures.append(f"{broker}: {error}")
            continue
        command = (
            f"`mqadmin updateSubGroup -n '{settings.WORDGUARD_ROCKETMQ_NAMESRV}' -b {broker} "
            f"-g {group}`"
        )
        if code == _NO_SUCH_GROUP:
            raise BrokerError(f"The broker has no consumer group {group}.", f"Run {command}.")
        if code not in (_SUCCESS, _NO_MESSAGE, _PULL_AGAIN, _OFFSET_EXPIRED):
            raise BrokerError(
                f"The broker does not let the group {group} read: {header.get('remark')}.",
                f"Run {command}, and make the topic and the broker readable.",
            )
        return int(header.get("extFields", {}).get("maxOffset", 0))
    raise BrokerError(f"No broker answers ({'; '.join(failures)}).", "Run `wordguard doctor`.")


def _request(host: str, port: int, code: int, fields: dict[str, str]) -> tuple[Any, bytes]:
    """Return the answer's header and body.

    A frame is its length, its header's length, a JSON header and a body.
    """
    request = json.dumps({"code": code, "language": "OTHER", "extFields": fields}).encode()
    with socket.create_connection((host, port), timeout=3) as link, link.makefile("rb") as stream:
        link.sendall(struct.pack(">II", len(request) + 4, len(request)) + request)
        length, header_length = struct.unpack(">II", stream.read(8))
        if not 4 + header_length <= length <= _LONGEST_ANSWER:
            raise ValueError("this is not a RocketMQ server")
        return json.loads(stream.read(header_length)), stream.read(length - 4 - header_length)


def _ask_for_route(host: str, port: int, topic: str) -> Route | None:
    fields = {"topic": topic, "acceptStandardJsonOnly": "true"}
    header, body = _request(host, port, _GET_ROUTE, fields)
    if header["code"] == _NO_SUCH_TOPIC:
        return None
    if header["code"] != _SUCCESS:
        raise ValueError(header.get("remark", "the request was refused"))
    # Older servers leave numeric keys unquoted.
    route = json.loads(re.sub(rb"([{,])(\d+):", rb'\1"\2":', body))
    return Route(
        [address for broker in route["brokerDatas"] for address in broker["brokerAddrs"].values()],
        sum(queue["writeQueueNums"] for queue in route["queueDatas"]),
    )
