import os
import signal

from tests.live_server import LiveServer
from tests.webhooks.journey import check_slow_receivers_and_a_crash


def test_slow_receivers_hold_up_nobody_and_events_survive_a_crash(tmp_path):
    with LiveServer(tmp_path) as server:

        def crash_and_restart():
            os.killpg(server.process.pid, signal.SIGKILL)
            server.process.wait()
            server.__enter__()

        check_slow_receivers_and_a_crash(
            lambda code: server.run("shell", "--command", code), crash_and_restart
        )
