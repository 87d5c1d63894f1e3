"""The program that runs RocketMQ's native client, in a child process and without Django.

Standard input is a two-way connection to the parent. The child sends None when it has started, and
a BrokerError when it could not. A consumer then sends the body of each message. A producer takes
(body, tag), and answers each with None or a BrokerError.
"""

import os
import secrets
import select
import signal
import sys
import threading
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from detection.cluster.broker import native

_LOG_WARNINGS = 3
_SEND_TIMEOUT_MS = 1000


def consume(parent: Connection, name_servers: str, topic: str) -> None:
    library = native.load_client()
    bodies: SimpleQueue[bytes] = SimpleQueue()

    def on_message(message: Any) -> Any:
        bodies.put(message.body or b"")
        return library.ConsumeStatus.CONSUME_SUCCESS

    consumer = library.PushConsumer(topic, message_model=library.MessageModel.BROADCASTING)
    consumer.set_instance_name(native.INSTANCE_PREFIX + secrets.token_hex(8))
    # One thread keeps the order. `orderly=True` would feed only one process of the group.
    consumer.set_thread_count(1)
    consumer.subscribe(topic, on_message)
    _start(consumer, name_servers)
    parent.send(None)
    while True:
        parent.send(bodies.get())


def produce(parent: Connection, name_servers: str, topic: str) -> None:
    library = native.load_client()
    from rocketmq.exceptions import RocketMQException
    from rocketmq.ffi import dll

    producer = library.Producer("wordguard", timeout=_SEND_TIMEOUT_MS)
    _start(producer, name_servers)
    parent.send(None)
    while True:
        body, tag = parent.recv()
        message = library.Message(topic)
        try:
            message.set_tags(tag)
            message.set_body(body)
            producer.send_sync(message)
        except RocketMQException as error:
            reason = str(error).partition(",error:")[0]
            parent.send(native.BrokerError(f"RocketMQ did not take a message: {reason}"))
        else:
            parent.send(None)
        finally:
            # The wrapper never frees it.
            dll.DestroyMessage(message)


def _start(client: Any, name_servers: str) -> None:
    from rocketmq.exceptions import RocketMQException
    from rocketmq.ffi import dll

    kind = type(client).__name__
    client.set_name_server_address(name_servers)
    getattr(dll, f"Set{kind}LogLevel")(client._handle, _LOG_WARNINGS)
    getattr(dll, f"Set{kind}LogFileNumAndSize")(client._handle, 2, 10)
    native.prune_files()
    try:
        client.start()
    except RocketMQException as error:
        raise native.BrokerError(f"RocketMQ's client did not start: {error}") from error


def _exit_with_parent(parent: Connection) -> None:
    watcher = select.poll()
    watcher.register(parent, select.POLLHUP)
    watcher.poll()
    os._exit(0)


def main(role: str, name_servers: str, topic: str) -> None:
    # Ctrl-C reaches the whole process group, and is for the parent.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = Connection(sys.stdin.fileno())
    threading.Thread(target=_exit_with_parent, args=[parent], daemon=True).start()
    try:
        {"consumer": consume, "producer": produce}[role](parent, name_servers, topic)
    except native.BrokerError as error:
        parent.send(error)
    except (EOFError, ConnectionError):
        pass
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        # An ordinary exit hangs or crashes while the library's threads run.
        os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
