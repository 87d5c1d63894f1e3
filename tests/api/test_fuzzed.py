import subprocess
import sys
from pathlib import Path

from tests.live_server import LiveServer

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


def test_generated_requests_get_no_500_and_no_answer_outside_the_schema(tmp_path):
    with LiveServer(tmp_path) as server:
        key = server.run("create_key", "fuzzer", "--manage").stdout.strip()
        assert server.request("POST", "/api/v1/words", {"text": "0"}, key)[0] == 201
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/api/schema"),
            *("--header", f"Authorization: Bearer {key}", "--checks", ",".join(CHECKS)),
            *("--phases", "examples,fuzzing", "--max-examples", "10", "--seed", "1"),
        ]
        env = server.env | {"NO_PROXY": "*", "no_proxy": "*"}
        run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr + server.output
