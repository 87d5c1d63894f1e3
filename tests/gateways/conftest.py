"""Real servers for the recipes of docs/integrations.md. Run these with `make test-gateways`."""

import os
from pathlib import Path

import pytest

from tests.gateways.mock_model import MockModel
from tests.live_server import LiveServer
from tests.setup.test_examples import blocks

# Each keeps LiteLLM or LangChain from fetching or reporting something.
OFFLINE = {
    "LITELLM_LOCAL_MODEL_COST_MAP": "True",
    "LITELLM_LOCAL_ANTHROPIC_BETA_HEADERS": "True",
    "LITELLM_LOCAL_AUTOROUTER_PRESETS": "True",
    "LITELLM_LOCAL_BLOG_POSTS": "True",
    "LITELLM_LOCAL_POLICY_TEMPLATES": "True",
    "LITELLM_TELEMETRY_DISABLED": "true",
    "LANGSMITH_TRACING": "false",
}


@pytest.fixture(scope="session")
def gateways_bin():
    assert "GATEWAYS_VENV" in os.environ, "Run these tests with: make test-gateways"
    return Path(os.environ["GATEWAYS_VENV"], "bin")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with LiveServer(tmp_path_factory.mktemp("gateways")) as server:
        server.key = server.run("create_key", "editor", "--manage").stdout.strip()
        server.add("笨蛋")
        server.add("blockhead", rank="medium")
        server.add("damn", replacement="oh my goodness")
        server.add("ass", rank="high")
        server.add("色情网站", rank="high")
        server.key = server.run("create_key", "chat", "--policy", "llm").stdout.strip()
        yield server


@pytest.fixture(scope="session")
def model():
    with MockModel() as model:
        yield model
    assert model.strays == []


@pytest.fixture(scope="session")
def environment(server, model):
    """All that a recipe's process is given. Anything that is not for loopback goes to the mock."""
    return OFFLINE | {
        "PATH": os.environ["PATH"],
        "HOME": str(server.folder),
        "PYTHONUTF8": "1",
        "WORDGUARD_KEY": server.key,
        "OPENAI_BASE_URL": f"{model.url}/v1",
        "OPENAI_API_KEY": "mock",
        "HTTP_PROXY": model.url,
        "HTTPS_PROXY": model.url,
        "NO_PROXY": "127.0.0.1",
        "AIOHTTP_TRUST_ENV": "True",
    }


@pytest.fixture(scope="session")
def recipe(server):
    def containing(language, text):
        (block,) = [each for each in blocks("docs/integrations.md", language) if text in each]
        return block.replace("http://127.0.0.1:8000", server.url)

    return containing


@pytest.fixture
def new_rows(server):
    """Returns the texts that have been stored since the test began."""

    def rows():
        return server.api("GET", "reviews?page_size=500")["results"]

    earlier = {row["id"] for row in rows()}
    return lambda: [row for row in rows() if row["id"] not in earlier]
