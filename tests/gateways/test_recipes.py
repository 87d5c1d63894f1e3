"""The manual's other recipes, run as they are printed."""

import json
import subprocess

import pytest

REST = " And the answer goes on for a good while after that, as the answers of models do."


@pytest.fixture
def run(environment, model):
    def printed(program, source, question="", answer=""):
        model.answer = answer
        options = {"env": environment, "capture_output": True, "encoding": "utf-8"}
        result = subprocess.run([program, "-c", source], input=question, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()

    return printed


def test_openai_sdk_masks_a_question_and_its_stream(run, recipe, gateways_bin, model):
    source, answer = recipe("python", "stream=True"), f"Ask my assistant, damn.{REST}你个笨蛋"
    shown = run(gateways_bin / "python", source, "你个笨蛋", answer)
    assert shown == f"Ask my assistant, oh my goodness.{REST}你个**"
    assert model.received[-1][0]["content"] == "你个**"


def test_openai_sdk_stops_at_a_blocked_word_and_stores_it(run, recipe, gateways_bin, new_rows):
    source = recipe("python", "stream=True")
    shown = run(gateways_bin / "python", source, "hello", f"请看色情网站。{REST}")
    assert shown.endswith("[refused]")
    assert "请看".startswith(shown.removesuffix("[refused]"))
    assert [row["action"] for row in new_rows()] == ["block"]


@pytest.mark.parametrize(
    ("question", "answer", "shown"),
    [
        ("What is https://example.com?", "A site.", "A site."),
        ("色情网站", "A site.", "[refused]"),
    ],
)
def test_langchain(run, recipe, gateways_bin, question, answer, shown):
    assert run(gateways_bin / "python", recipe("python", "create_agent"), question, answer) == shown


def test_request_of_dify_gets_the_answer_shown(run, recipe):
    answer = run("bash", recipe("sh", "/api/v1/dify"))
    assert json.loads(answer) == json.loads(recipe("json", "overridden"))
