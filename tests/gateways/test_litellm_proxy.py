"""The real LiteLLM proxy, with the manual's configuration, between a client and a mock model."""

import re
import socket
import subprocess

import openai
import pytest

from detection.api.gateways.chats import CHINESE_REFUSAL, ENGLISH_REFUSAL
from detection.detectors import PRIVACY_DETECTORS
from tests.api.test_admin import POLICIES, policy_form
from tests.live_server import wait_until

REST = " And the answer goes on for a good while after that, as the answers of models do."


@pytest.fixture(scope="module")
def client(gateways_bin, server, environment, recipe):
    (server.folder / "config.yaml").write_text(recipe("yaml", "generic_guardrail_api"))
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    command = [gateways_bin / "litellm", "--config", "config.yaml"]
    command += ["--host", "127.0.0.1", "--port", str(port)]
    log = server.folder / "litellm.log"
    env = environment | {"LITELLM_MASTER_KEY": "sk-for-the-tests-of-gateways"}

    def is_listening():
        assert proxy.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with log.open("w") as output:
        proxy = subprocess.Popen(command, env=env, cwd=server.folder, stdout=output, stderr=output)
    try:
        wait_until(is_listening, 240, what="LiteLLM", interval=0.2)
        with openai.OpenAI(
            base_url=f"http://127.0.0.1:{port}/v1",
            api_key=env["LITELLM_MASTER_KEY"],
            max_retries=0,
            http_client=openai.DefaultHttpxClient(trust_env=False),
        ) as client:
            yield client
    finally:
        proxy.kill()
        proxy.wait()


@pytest.fixture
def ask(client, model):
    def create(*contents, answer="Fine.", **options):
        model.answer = answer
        messages = [{"role": "user", "content": content} for content in contents]
        return client.chat.completions.create(model="chat", messages=messages, **options)

    return create


@pytest.fixture
def stream(ask):
    """Returns the pieces that the client got, and the error that ended them, if any."""

    def read(answer):
        pieces = []
        try:
            for chunk in ask("hello", answer=answer, stream=True):
                pieces += [choice.delta.content for choice in chunk.choices if choice.delta.content]
        except openai.APIError as error:
            return pieces, error.message
        return pieces, None

    return read


# LiteLLM posts every ten characters, so these put each word across a post in every way.
@pytest.mark.parametrize("shift", range(10))
def test_stream_arrives_masked_wherever_a_word_is_cut(stream, new_rows, shift):
    start = "好的我来说一说这件事"[:shift]
    answer = f"{start}你个笨蛋。 A blockhead, damn! Ask my assistant. 4111 1111 1111 1111.{REST}"
    masked = f"{start}你个**。 A *********, oh my goodness! Ask my assistant. {'*' * 19}.{REST}"
    pieces, error = stream(answer)
    assert ("".join(pieces), error, new_rows()) == (masked, None, [])
    assert len(pieces) > 3


def test_blocked_word_ends_the_stream_unseen_and_stores_one_row(stream, new_rows):
    pieces, error = stream(f"{REST} 请看色情网站。{REST}")
    assert pieces
    assert f"{REST} 请看".startswith("".join(pieces))
    assert CHINESE_REFUSAL in error
    assert [row["action"] for row in new_rows()] == ["block"]


def test_word_at_the_very_end_is_masked(stream, ask):
    assert "".join(stream("Ask my ass")[0]) == "Ask my ***"
    assert ask("hello", answer="Ask my ass").choices[0].message.content == "Ask my ***"


def test_old_blocked_message_does_not_refuse_a_later_greeting(ask, model, new_rows):
    calls = len(model.received)
    with pytest.raises(openai.BadRequestError, match=ENGLISH_REFUSAL):
        ask("Kiss my ass", user="u-7")
    assert len(model.received) == calls
    assert ask("Kiss my ass", "hello").choices[0].message.content == "Fine."
    assert [message["content"] for message in model.received[-1]] == ["Kiss my ***", "hello"]
    assert [(row["action"], row["user"]) for row in new_rows()] == [("block", "u-7")]


def test_every_text_part_beside_an_image_is_checked(ask, model):
    image = {"type": "image_url", "image_url": {"url": "data:image/png;base64,AAAA"}}
    ask([{"type": "text", "text": "身份证110101199003071233"}, image])
    assert model.received[-1][0]["content"] == [
        {"type": "text", "text": "身份证" + "*" * 18},
        image,
    ]
    with pytest.raises(openai.BadRequestError, match=CHINESE_REFUSAL):
        ask([{"type": "text", "text": "色情网站"}, image, {"type": "text", "text": "hello"}])


def test_call_stores_one_row_under_a_policy_that_stores_everything(server, stream, new_rows):
    console = server.console()
    page = re.search(r'href="([^"]+)">llm<', console.open(f"{POLICIES}/"))[1]

    def store(*actions):
        form = policy_form(medium_action="mask", logged_actions=actions)
        console.submit(page, **form, privacy_detectors=PRIVACY_DETECTORS)
        wait_until(lambda: bool(server.detect("hello")["review_id"]) == ("pass" in actions))

    store("pass", "mask", "block")
    try:
        assert stream(f"你个笨蛋。{REST}笨蛋{REST}")[1] is None
        assert [row["action"] for row in new_rows() if row["request_id"]] == ["mask"]
    finally:
        store("block")
