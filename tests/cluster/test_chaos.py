"""Writers keep a model of what was acknowledged, while parts fail two at a time.

The seed fixes the faults and each writer's choices, but not their timing. Set CHAOS_SEED to try
another.
"""

import os
import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPException
from itertools import count

import pytest

from tests.cluster.servers import Cluster
from tests.live_server import wait_until

SEED = int(os.environ.get("CHAOS_SEED", "1"))
WRITERS = 6
FAULT_SECONDS = (2, 7)
FIELDS = ("text", "description", "enabled")


class Writer:
    """Adds, edits and deletes words of its own. A word's state is its FIELDS, or None if absent."""

    def __init__(self, number, servers):
        self.rng = random.Random(f"{SEED}-{number}")
        self.servers = servers
        self.names = (f"chaos{number}{serial:05}" for serial in count())
        # The states that each word may be in: one, or two after a write that got no clear answer.
        self.model = {}
        self.editable = {}
        self.outcomes = Counter()

    def run(self, stop):
        while not stop.wait(0.1):
            if len(self.editable) < 5 or self.rng.random() < 0.15:
                name = next(self.names)
                self.model[name] = {None}
                self.write("POST", "words", name, self.new_state(name))
            else:
                name = self.rng.choice(list(self.editable))
                route = f"words/{self.editable[name]}"
                if self.rng.random() < 0.15:
                    self.write("DELETE", route, name, None)
                else:
                    self.write("PATCH", route, name, self.new_state(name))

    def new_state(self, name):
        return self.rng.choice(spellings(name)), str(self.rng.random()), self.rng.random() < 0.8

    def write(self, method, route, name, state):
        body = state and dict(zip(FIELDS, state, strict=True), rank="low")
        try:
            answer = self.rng.choice(self.servers).request(method, f"/api/v1/{route}", body)
        except ConnectionRefusedError:
            return
        except (OSError, HTTPException):
            answer = None
        self.editable.pop(name, None)
        if answer is None or answer.status == 503:
            # It may have been saved, or may still be, so the word is not written again.
            self.model[name].add(state)
            self.outcomes["unknown"] += 1
            return
        assert answer.status < 300, f"{method} {route} gave {answer}"
        self.model[name] = {state}
        self.outcomes[method] += 1
        if state:
            self.editable[name] = answer.body["id"]


def spellings(name):
    return [f"{name}x", f"{name}y"]


@pytest.fixture
def cluster(tmp_path, mariadb, redis_server, rocketmq):
    with Cluster(tmp_path, mariadb, redis_server, rocketmq) as cluster:
        yield cluster


def pairs_of_faults(parts, survivor, rng):
    """Kill and freeze each part once, two parts at a time. `survivor` is frozen twice instead."""
    faults = [(part, signal.SIGSTOP) for part in parts]
    faults += [(part, signal.SIGSTOP if part is survivor else signal.SIGKILL) for part in parts]
    while True:
        rng.shuffle(faults)
        pairs = list(zip(faults[::2], faults[1::2], strict=True))
        if all(first is not second for (first, _), (second, _) in pairs):
            return pairs


def inflict(pair, seconds, parts):
    print(" and ".join(f"{fault.name} {part.name}" for part, fault in pair), f"for {seconds:.1f} s")
    assert [part.name for part in parts if not part.running] == [], "ended on their own"
    with ExitStack() as recovery:
        # Stores come first in `parts`, and so recover first: nothing starts without the database.
        for part, fault in sorted(pair, key=lambda entry: -parts.index(entry[0])):
            if fault == signal.SIGKILL:
                part.kill()
                recovery.callback(part.start)
            else:
                part.signal(signal.SIGSTOP)
                recovery.callback(part.signal, signal.SIGCONT)
        time.sleep(seconds)


def assert_every_process_equals(model, cluster):
    rows = cluster.sql(f"SELECT {', '.join(FIELDS)} FROM lexicon_word")
    stored = {row[0][:-1]: row for row in rows}
    assert len(stored) == len(rows)
    assert stored.keys() <= model.keys()
    assert {name: states for name, states in model.items() if stored.get(name) not in states} == {}

    cluster.assert_converges()
    expected = {(text, description) for text, description, enabled in rows if enabled}
    for server in cluster.servers:
        names = list(model)
        found = set()
        for start in range(0, len(names), 200):
            text = ". ".join(". ".join(spellings(name)) for name in names[start : start + 200])
            hits = server.detect(text)["hits"]
            found |= {(hit["word"], hit["description"]) for hit in hits if hit["word_id"]}
        assert found == expected, server.name


def test_every_process_ends_equal_to_the_model(cluster, mariadb, redis_server, rocketmq):
    rng = random.Random(SEED)
    parts = [mariadb, redis_server, rocketmq.name_server, rocketmq.broker]
    parts += [*cluster.servers, cluster.celery_worker, cluster.celery_beat]
    # A restart reloads the lexicon, which would hide a change that a process had missed.
    survivor = cluster.servers[0]
    processes = "SELECT name FROM cluster_process WHERE seen_at > %s"
    first_processes = set(cluster.sql(processes, "2000-01-01"))
    writers = [Writer(number, cluster.servers) for number in range(WRITERS)]
    stop = threading.Event()

    with ThreadPoolExecutor(WRITERS) as pool:
        writing = [pool.submit(writer.run, stop) for writer in writers]
        try:
            for pair in pairs_of_faults(parts, survivor, rng):
                inflict(pair, rng.uniform(*FAULT_SECONDS), parts)
                time.sleep(1)
        finally:
            stop.set()
            ((faults_ended_at,),) = cluster.sql("SELECT UTC_TIMESTAMP(6)")
    for writer in writing:
        writer.result()

    outcomes = sum((writer.outcomes for writer in writers), Counter())
    print(dict(outcomes))
    assert outcomes.keys() == {"POST", "PATCH", "DELETE", "unknown"}
    model = {name: states for writer in writers for name, states in writer.model.items()}
    assert_every_process_equals(model, cluster)

    cluster.wait_for_broadcast()
    assert len(first_processes & set(cluster.sql(processes, faults_ended_at))) == 1
    wait_until(lambda: cluster.run("doctor").returncode == 0, 90, what="a clean `doctor`")
