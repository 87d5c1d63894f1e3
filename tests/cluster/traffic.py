import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

MOST_SECONDS = 180


@contextmanager
def steady_detection(servers, text):
    """Check `text` on every server throughout. Yields a count of (status, masked text)."""
    answers = Counter()
    stop = threading.Event()
    deadline = time.monotonic() + MOST_SECONDS

    def ask(server):
        seen = Counter()
        while not stop.wait(0.02) and time.monotonic() < deadline:
            status, body = server.request("POST", "/api/v1/detect", {"text": text})
            seen[status, body["masked"] if status == 200 else str(body)] += 1
        return seen

    with ThreadPoolExecutor(len(servers)) as pool:
        askers = [pool.submit(ask, server) for server in servers]
        try:
            yield answers
        finally:
            stop.set()
        for asker in askers:
            answers.update(asker.result())
