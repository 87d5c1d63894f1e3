"""The real `wordguard` command, run as an operator would, on a data folder of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, str(ROOT / "manage.py")]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} seconds"
        time.sleep(0.02)
    return result


def opener(*handlers):
    return urllib.request.build_opener(urllib.request.ProxyHandler({}), *handlers)


class Site:
    """A data folder and its settings: SQLite and no starter lexicon, unless `env` says so."""

    def __init__(self, folder, env=None, command=COMMAND):
        self.folder = Path(folder)
        self.command = command
        self.env = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("WORDGUARD_", "DJANGO_"))},
            "WORDGUARD_DATA_DIR": str(self.folder / "data"),
            "WORDGUARD_STARTER_LEXICON": "false",
            **(env or {}),
        }

    def popen(self, *arguments, **options):
        command = [*self.command, *map(str, arguments)]
        return subprocess.Popen(command, env=self.env, cwd=self.folder, text=True, **options)

    def run(self, *arguments, input="", check=True):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = self.popen(*arguments, **pipes)
        out, err = process.communicate(input)
        assert not (check and process.returncode), err
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)


class LiveServer(Site):
    """`with LiveServer(tmp_path) as server:` serves on a free port until the block ends."""

    def __init__(self, folder, env=None, workers=1, command=COMMAND):
        super().__init__(folder, env, command)
        self.workers = workers
        self.url = self.key = self.password = self.process = None
        self._log = self.folder / f"serve-{id(self)}.log"

    def __enter__(self):
        with self._log.open("w") as log:
            arguments = ["serve", "--port", 0, "--workers", self.workers]
            self.process = self.popen(*arguments, stdout=log, stderr=log, start_new_session=True)
        try:
            self.url = wait_until(lambda: self._printed(r"Console: +(\S+)/admin/"))
            self.password = self._printed(r"Password: +(\S+)") or self.password
            self.key = self._printed(r"API key: +(\S+)") or self.key
            wait_until(lambda: self.request("GET", "/readyz")[0] == 200)
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *error):
        self.stop()

    @property
    def output(self):
        return self._log.read_text()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)
            raise

    def request(self, method, path, body=None, key=None):
        """The status and the body, parsed if it is JSON. Each call is a new connection."""
        headers = {"Content-Type": "application/json"}
        if key := key or self.key:
            headers["Authorization"] = f"Bearer {key}"
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        try:
            response = opener().open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            text = response.read().decode()
            is_json = text and "json" in response.headers.get("Content-Type", "")
            return response.status, json.loads(text) if is_json else text

    def detect(self, text, **fields):
        status, body = self.request("POST", "/api/v1/detect", {"text": text, **fields})
        assert status == 200, body
        return body

    def console(self, language="en"):
        session = ConsoleSession(self.url, language)
        session.submit("/admin/login/", username="admin", password=self.password)
        return session

    def _printed(self, pattern):
        assert self.process.poll() is None, self.output
        found = re.search(pattern, self.output)
        return found and found[1]


class ConsoleSession:
    """Enough of a browser to fill in the console's forms."""

    def __init__(self, url, language):
        self.url = url
        self._opener = opener(urllib.request.HTTPCookieProcessor())
        self._opener.addheaders = [("Accept-Language", language)]

    def open(self, path, data=None):
        with self._opener.open(self.url + path, data, timeout=60) as response:
            return response.read().decode(errors="replace")

    def submit(self, path, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.open(path))[1]
        form = urllib.parse.urlencode({"csrfmiddlewaretoken": token, **fields}, doseq=True)
        return self.open(path, form.encode())
