"""What only a real server with two workers can show."""

import re
from concurrent.futures import ThreadPoolExecutor

import openai
import pytest
from prometheus_client.parser import text_string_to_metric_families

from detection.api.openai_categories import OPENAI_CATEGORIES
from tests.live_server import LiveServer, wait_until

TOKEN = "a-token-for-the-metrics"


def new_key(server, *options):
    return server.run("create_key", "app", *options).stdout.strip()


def everywhere(condition):
    """Each request is a new connection, so a run of them reaches both workers."""
    wait_until(lambda: all(condition() for _ in range(20)), seconds=10)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env = {"WORDGUARD_METRICS_TOKEN": TOKEN, "WORDGUARD_FAILED_KEY_RATE": ""}
    with LiveServer(tmp_path_factory.mktemp("served"), env, workers=2) as server:
        manager = server.manage_key = new_key(server, "--manage")
        for path, body in (
            ("categories", {"slug": "self-harm-intent"}),
            ("words", {"text": "overdose", "category": "self-harm-intent", "rank": "high"}),
            ("words", {"text": "色情网站", "category": "porn", "rank": "high"}),
            ("words", {"text": "笨蛋", "category": "abuse", "rank": "low"}),
        ):
            assert server.request("POST", f"/api/v1/{path}", body, manager)[0] == 201
        everywhere(lambda: server.detect("笨蛋")["action"] == "mask")
        yield server


@pytest.fixture
def moderate(server):
    def create(given, key=None, retries=0):
        options = {"base_url": f"{server.url}/v1", "api_key": key or server.key}
        direct = openai.DefaultHttpxClient(trust_env=False)
        with openai.OpenAI(**options, max_retries=retries, http_client=direct) as client:
            return client.moderations.create(model="omni-moderation-latest", input=given)

    return create


def test_openai_package_reads_the_answer(moderate):
    response = moderate(["hello", "你个笨蛋", "色情网站", "an overdose", "打13812345678"])
    type(response).model_validate(response.to_dict())
    assert [result.flagged for result in response.results] == [False, True, True, True, True]
    assert [
        [name for name, is_so in result.categories.to_dict().items() if is_so]
        for result in response.results
    ] == [[], ["harassment"], ["sexual"], ["self-harm", "self-harm/intent"], ["illicit"]]
    abuse = response.results[1]
    for part in (abuse.categories, abuse.category_scores, abuse.category_applied_input_types):
        assert sorted(part.to_dict()) == sorted(OPENAI_CATEGORIES)
        assert len(type(part).model_fields) == 13
    assert abuse.wordguard["masked"] == "你个**"


def test_openai_parts_make_one_input(moderate):
    (result,) = moderate([{"type": "text", "text": text} for text in ("hi", "笨蛋")]).results
    assert result.categories.harassment
    assert not moderate("hello").results[0].flagged


def test_openai_text_beside_an_image_is_checked_and_the_image_is_not(moderate):
    image = {"type": "image_url", "image_url": {"url": "data:image/png;base64,AAAA"}}
    (result,) = moderate([image, {"type": "text", "text": "色情网站"}]).results
    assert (result.category_scores.sexual, result.unchecked_input_types) == (1, ["image"])
    assert result.category_applied_input_types.sexual == ["text"]
    assert moderate("色情网站").results[0].unchecked_input_types == []


def test_openai_package_raises_its_usual_errors(server, moderate):
    image = {"type": "image_url", "image_url": {"url": "data:image/png;base64,AAAA"}}
    with pytest.raises(openai.BadRequestError, match="Images are not supported") as refused:
        moderate([image])
    assert (refused.value.param, refused.value.type) == ("input", "invalid_request_error")
    with pytest.raises(openai.AuthenticationError) as unknown:
        moderate("a", key="wrong")
    assert unknown.value.code == "invalid_api_key"
    with pytest.raises(openai.RateLimitError):
        moderate(["a", "b"], key=new_key(server, "--rate", "1/min"))


def test_openai_package_waits_out_a_rate_limit_unless_the_batch_can_never_fit(server, moderate):
    key = new_key(server, "--rate", "2/s")
    assert all(moderate(["a", "b"], key, retries=2).results for _ in range(3))
    with pytest.raises(openai.RateLimitError, match="can never fit") as refused:
        moderate(["a", "b", "c"], key, retries=2)
    assert refused.value.request.headers["x-stainless-retry-count"] == "0"


def test_openai_package_names_a_text_past_the_limit(moderate):
    with pytest.raises(openai.APIStatusError, match="at most 2,000,000") as refused:
        moderate("a" * 2_000_001)
    assert (refused.value.status_code, refused.value.param) == (413, "input")


def test_metrics_add_up_over_the_workers(server):
    def passed():
        families = text_string_to_metric_families(server.request("GET", "/metrics", key=TOKEN)[1])
        return sum(
            sample.value
            for family in families
            for sample in family.samples
            if (sample.name, sample.labels) == ("wordguard_texts_total", {"action": "pass"})
        )

    before = passed()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(server.detect, ["hello"] * 60))
    assert {passed() - before for _ in range(10)} == {60}


def test_metrics_are_closed_to_strangers(server):
    assert server.request("GET", "/metrics", key="wrong")[0] == 401
    assert server.request("GET", "/metrics")[0] == 403
    assert server.request("POST", "/api/v1/detect", {"text": "a"}, key=TOKEN)[0] == 401


def test_revocation_reaches_every_worker(server):
    console = server.console()
    key = new_key(server)

    def status():
        return server.request("POST", "/api/v1/detect", {"text": "a"}, key)[0]

    assert {status() for _ in range(20)} == {200}
    found = console.open(f"/admin/detection/client/?q={key[:9]}")
    console.submit(re.search(r'"(/admin/detection/client/\d+/)change', found)[1] + "revoke/")
    everywhere(lambda: status() == 401)
