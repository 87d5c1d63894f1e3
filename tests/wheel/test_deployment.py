"""The deployment page's own commands, in a new clone and an environment with nothing else."""

import json
import os
import re
import shlex
import sys
from contextlib import ExitStack
from typing import NamedTuple

import pytest

from tests.cluster.servers import MariaDB, Redis, RocketMQ, Server, free_port
from tests.cluster.servers.process import HOST, USER_CACHE
from tests.live_server import ROOT, ApiCalls, Site, wait_until
from tests.wheel.installing import UV, fresh_clone, run
from tests.wheel.versions import lowest_versions, newest_python

PAGE = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
INSTALL, *STEPS = filter(None, re.search(r"(?s)```sh\n(.*?)```", PAGE)[1].splitlines())
# Between them, these use every dependency.
SHORT_SUITE = [
    "tests/access/test_login.py",
    "tests/api/test_detect.py",
    "tests/engine/test_combos_and_regexes.py",
    "tests/engine/test_sound.py",
    "tests/files/test_dates.py",
    "tests/files/test_export_words.py",
    "tests/files/test_reading.py",
    "tests/jobs/test_beat.py",
    "tests/lexicon/test_rest.py",
    "tests/scans/test_scan_command.py",
    "tests/setup/test_busy_server.py::test_stop_waits_for_a_request_in_progress",
]


class Shell(NamedTuple):
    """An operator's shell: in the clone, with the new environment activated."""

    cwd: os.PathLike
    env: dict

    def run(self, line, **env):
        return run("bash", "-c", line, cwd=self.cwd, env=self.env | env)


class Api(ApiCalls):
    def __init__(self, port, key):
        self.url, self.key, self.output = f"http://{HOST}:{port}", key, ""


@pytest.fixture(scope="module", params=["newest", "lowest"])
def shell(request, tmp_path_factory):
    """After the page's `pip install`, of the newest Python and packages or of the lowest."""
    folder = tmp_path_factory.mktemp(request.param)
    run(newest_python() if request.param == "newest" else sys.executable, "-m", "venv", folder)
    env = Site(folder).env | {"PATH": f"{folder}/bin:{os.environ['PATH']}", "PYTHONPATH": ""}
    shell = Shell(fresh_clone(folder), env | {"WORDGUARD_STARTER_LEXICON": "true"})
    # The build with bounds checks is not optimised, and so takes far less time.
    options = {"WORDGUARD_CHECK_BOUNDS": "1"}
    if request.param == "lowest":
        lowest = str(lowest_versions(folder))
        options |= {"PIP_CONSTRAINT": lowest, "PIP_BUILD_CONSTRAINT": lowest}
    shell.run(INSTALL, **options)
    return shell


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("servers")
    with MariaDB(folder) as mariadb, RocketMQ(folder) as rocketmq:
        # As on a production broker, so that the page must create the group.
        setting = ["-k", "autoCreateSubscriptionGroup", "-v", "false"]
        broker = f"{HOST}:{rocketmq.broker.port}"
        assert "success" in rocketmq.admin("updateBrokerConfig", "-b", broker, *setting)
        yield mariadb, rocketmq


def local_steps(mariadb, redis, rocketmq, port):
    """Return the page's commands with local servers in place of its examples."""
    script = "\n".join(STEPS)
    for example, local in {
        "mysql://wordguard:PASSWORD@db/wordguard": mariadb.create_database(),
        "redis://cache:6379/0": redis.url,
        "mq:9876": rocketmq.address,
        "mq:10911": f"{HOST}:{rocketmq.broker.port}",
        "--host 0.0.0.0 --workers 4": f"--host {HOST} --workers 2 --port {port}",
        "mqadmin": shlex.join(rocketmq.java("tools.command.MQAdminStartup")),
    }.items():
        assert example in script
        script = script.replace(example, local)
    return script.splitlines()


def test_steps_lead_to_a_scan_that_a_worker_finishes(shell, servers, tmp_path):
    mariadb, rocketmq = servers
    port = free_port()
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(tmp_path))
        *steps, doctor = local_steps(mariadb, redis, rocketmq, port)
        env = shell.env | {name: rocketmq.env[name] for name in ("ROCKETMQ_HOME", "NAMESRV_ADDR")}
        shell, processes = Shell(shell.cwd, env), []
        for step in steps:
            words = shlex.split(step, comments=True)
            if words[0] == "export":
                env.update([words[1].split("=", 1)])
                # From here on RocketMQ's client may run, and it writes under HOME.
                env.update(HOME=str(tmp_path), XDG_CACHE_HOME=str(USER_CACHE))
            elif words[0] == "celery" or "serve" in words:
                process = Server(f"process{len(processes)}", tmp_path, words, env, shell.cwd)
                stack.callback(process.kill)
                processes.append(process.start())
            else:
                shell.run(step)

        def once(condition, what):
            def holds():
                for process in processes:
                    assert process.running, process.output
                return condition()

            return wait_until(holds, 180, what=what, interval=0.3)

        api = Api(port, shell.run("wordguard create_key operator --manage").strip())
        once(api.is_ready, "the server")
        (tmp_path / "posts.txt").write_text("你好\n你个笨蛋\n", encoding="utf-8")
        curl = ["curl", "--fail", "--noproxy", "*", "-H", f"Authorization: Bearer {api.key}"]
        started = run(*curl, "-F", f"file=@{tmp_path}/posts.txt", f"{api.url}/api/v1/scans")
        scan = f"scans/{json.loads(started)['id']}"
        once(lambda: api.api("GET", scan)["status"] == "done", "the scan")
        assert "你个**" in run(*curl, f"{api.url}/api/v1/{scan}/result")
        fed = re.compile(r"(?m)^wordguard_process_broker_fed.* 1\.0$")
        once(lambda: fed.search(api.request("GET", "/metrics").body), "a broadcast")
        for path in ("/api/schema", "/api/docs", "/admin/login/"):
            assert api.request("GET", path).status == 200
        assert doctor == "wordguard doctor"
        # Beat records its first job only some seconds after it starts.
        if_all_is_well = f'report=$({doctor}) && echo "$report" || true'
        report = once(lambda: shell.run(if_all_is_well), "doctor to find no fault")
        assert re.findall(r"(?m)^ok +(worker|beat) ", report) == ["worker", "beat"]
        for process in processes:
            assert not re.search("not compiled|Traceback", process.output), process.output


@pytest.mark.parametrize("command", ["python manage.py", "python -m wordguard"])
def test_commands_in_the_clone_run_compiled_and_translated(shell, command):
    code = (
        "from django.utils import translation; from detection.engine import COMPILED; "
        "translation.activate('zh-hans'); print(COMPILED, translation.gettext('Paste words'))"
    )
    printed = shell.run(f"{command} shell --no-imports -c {shlex.quote(code)}")
    assert printed.split() == ["True", "批量粘贴"]


def test_short_suite_passes(shell, tmp_path, capsys):
    # Kept out of the environment, where their own dependencies could hide a missing one.
    python = shell.run("command -v python").strip()
    run(*UV, "pip", "install", "--python", python, "--target", tmp_path, "pytest", "pytest-django")
    report = shell.run(f"python -m pytest {shlex.join(SHORT_SUITE)}", PYTHONPATH=str(tmp_path))
    with capsys.disabled():
        print("", re.search(r"Python \S+", report)[0], report.splitlines()[-1].strip("= "))
