import json

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection

from detection.models import Client, Policy, PolicyRule
from detection.services.policies import policy_record, policy_snapshot
from detection.trials import tallies
from lexicon import services
from lexicon.models import Category


class Caller:
    """An application with a key."""

    def __init__(self, http, key):
        self.http, self.key = http, key

    def request(self, method, path, body=b"", content_type="application/json", **meta):
        data = body if isinstance(body, bytes) else json.dumps(body)
        headers = {"Authorization": f"Bearer {self.key}"} if self.key else {}
        return self.http.generic(method, path, data, content_type, headers=headers, **meta)

    def get(self, path):
        return self.request("GET", path)

    def post(self, text, **fields):
        return self.request("POST", "/api/v1/detect", {"text": text, **fields})

    def batch(self, *items):
        items = [{"text": item} if isinstance(item, str) else item for item in items]
        return self.request("POST", "/api/v1/detect/batch", {"items": items})

    def detect(self, text, **fields):
        response = self.post(text, **fields)
        assert response.status_code == 200, response.content
        return response.json()

    @property
    def client(self):
        return Client.objects.get(key_prefix=self.key[:9])


@pytest.fixture
def with_key(client):
    return lambda key: Caller(client, key)


@pytest.fixture
def caller(db, with_key, capsys):
    """A new client, from `create_key` and its options."""

    def create(*options, name="app"):
        capsys.readouterr()
        call_command("create_key", name, *options)
        return with_key(capsys.readouterr().out.removesuffix("\n"))

    return create


@pytest.fixture
def api(caller):
    return caller()


@pytest.fixture
def words(add_word):
    """One word of each rank."""
    return {
        "low": add_word("笨蛋", category="abuse", rank="low", description="an insult"),
        "medium": add_word("赌博", category="prohibited", rank="medium"),
        "high": add_word("色情网站", category="porn", rank="high"),
    }


@pytest.fixture
def on_trial(db):
    """An empty list on trial, in a process that has counted nothing."""
    tallies.waiting.take()
    return services.list_create(name="found", trial=True, author="test")


@pytest.fixture
def set_policy(db):
    def edit(name="default", lists=None, rules=(), excluded=(), **fields):
        policy, _ = Policy.objects.get_or_create(name=name)
        before = policy_snapshot(policy.pk)
        Policy.objects.filter(pk=policy.pk).update(all_lists=lists is None, **fields)
        policy.lists.set(lists or [])
        policy.excluded_lists.set(excluded)
        for slug, rank, action in rules:
            category = Category.objects.get(slug=slug)
            PolicyRule.objects.create(policy=policy, category=category, rank=rank, action=action)
        policy_record(policy, before=before, author="test")

    return edit


@pytest.fixture
def database_down():
    """Inside this block every query fails, as with the server gone."""

    def refuse(execute, sql, params, many, context):
        if "SAVEPOINT" in sql:
            return execute(sql, params, many, context)
        raise OperationalError(2002, "Can't connect to server")

    return lambda: connection.execute_wrapper(refuse)
