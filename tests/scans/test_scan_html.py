"""Scans of HTML texts."""

import io
import json

import pytest
from django.core.management import call_command

from detection.models import Policy, Review
from detection.scans.models import Scan
from tests.files.jobs import HeldJobs, upload
from tests.scans.test_scan_jobs import results, start, use_key

POSTS = "id,text\n1,你个<b>笨</b>&#34507;\n2,<p class=赌博>fine\n3,赌<i></i>博\n"
MASKED = ["你个<b>*</b>*", "<p class=赌博>fine", "*<i></i>*"]
# What release 1.0.0 stored, and all that its workers can read.
RELEASED_RULES = {
    "name": "default",
    "list_ids": None,
    "inside_words": False,
    "detectors": [],
    "allowed_domains": [],
    "rank_actions": {"low": "mask", "medium": "review", "high": "block"},
    "category_actions": {},
    "sound_ceiling": "block",
    "mask_character": "#",
    "mask_replacement": None,
    "highlight_before": "<mark>",
    "highlight_after": "</mark>",
    "logged_actions": ["block", "review"],
}


def test_api_takes_the_format_and_records_it(client):
    use_key(client)
    url = start(client, POSTS, text_format="html", record="true")
    assert [each["masked"] for each in results(client, url)] == MASKED
    assert Review.objects.get().text_format == "html"


@pytest.mark.parametrize(("of_policy", "chosen"), [("text", "html"), ("html", "")])
def test_console_takes_the_format_or_the_policys(admin_client, of_policy, chosen):
    Policy.objects.update(text_format=of_policy)
    fields = {"file": upload("posts.csv", POSTS), "policy": "default", "text_format": chosen}
    page = admin_client.post("/admin/scans/", fields, follow=True)
    lines = admin_client.get(f"{page.request['PATH_INFO']}result/").getvalue().splitlines()
    assert [json.loads(line)["masked"] for line in lines] == MASKED
    assert len(page.context["rows"]) == 2
    assert '你个&lt;b&gt;<mark class="low">笨&lt;/b&gt;&amp;#34507;</mark>' in page.text


def test_command_takes_the_format(tmp_path):
    path, output = tmp_path / "posts.csv", io.StringIO()
    path.write_text(POSTS, encoding="utf-8")
    call_command("scan", str(path), "--text-format", "html", stdout=output, verbosity=0)
    assert [json.loads(line)["masked"] for line in output.getvalue().splitlines()] == MASKED


def test_scans_pass_between_this_release_and_the_earlier_one(client, monkeypatch):
    use_key(client)
    held = HeldJobs(monkeypatch)
    url = start(client, "text\n<p class=赌博>\n")
    assert Scan.objects.get().rules.keys() == RELEASED_RULES.keys()
    Scan.objects.update(rules=RELEASED_RULES)
    held.run_all()
    assert results(client, url)[0]["masked"] == "<p class=##>"
