"""Every route, as nobody, with each kind of key and in each role."""

import re
from copy import deepcopy

import pytest
from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.contrib.auth.models import Group, User
from django.db import transaction
from django.http.cookie import SimpleCookie
from django.urls import get_resolver, include, path
from django.utils import timezone
from django.utils.regex_helper import normalize
from django_celery_beat import models as beat

from detection.learning.models import Scorer, Training
from detection.models import Policy, Review, SampledText
from detection.scans.models import Scan
from detection.services.clients import client_create
from detection.suggestions.models import Rejection, Search
from lexicon import services
from lexicon.imports.models import WordImport
from lexicon.models import Batch
from lexicon.roles import ROLES
from tests.access.table import ACCESS, ANYONE, KEYS
from tests.files.jobs import upload
from tests.learning.versions import VERSION

# These lead nowhere, whoever asks.
NOT_FOUND = {"admin:view_on_site", "admin/(?P<url>.*)$"}
QUERIES = {"admin:autocomplete": "?app_label=lexicon&model_name=word&field_name=list"}


def routes(patterns, prefix="", namespace="", regex=""):
    """Each route's key in the table, and its path with %(name)s for the arguments."""
    for each in patterns:
        route, whole = prefix + str(each.pattern), regex + each.pattern.regex.pattern.lstrip("^")
        if hasattr(each, "url_patterns"):
            inner = f"{each.namespace}:" if each.namespace else namespace
            yield from routes(each.url_patterns, route, inner, whole)
        else:
            yield namespace + each.name if each.name else route, "/" + normalize(whole)[0][0]


def unlisted(patterns):
    return sorted(dict(routes(patterns)).keys() ^ ACCESS.keys())


def test_table_holds_every_route_and_no_other():
    assert unlisted(get_resolver().url_patterns) == []


def test_new_route_is_missed():
    added = [path("api/v1/", include([path("new", print), path("named", print, name="named")]))]
    assert unlisted(get_resolver().url_patterns + added) == ["api/v1/new", "named"]


@pytest.fixture
def callers(client, db):
    """Each caller's cookies and headers."""
    found = {"nobody": (SimpleCookie(), {})}
    for name in KEYS:
        _client, key = client_create(name=name, author="test", can_manage=name == "manage key")
        found[name] = (SimpleCookie(), {"Authorization": f"Bearer {key}"})
    for name in ("no role", *ROLES):
        user = User.objects.create_user(name, is_staff=True)
        user.groups.set(Group.objects.filter(name=name))
        client.cookies = SimpleCookie()
        client.force_login(user)
        found[name] = (client.cookies, {})
    assert found.keys() == ANYONE
    return found


@pytest.fixture
def ids(client, callers, add_word, settings, tmp_path):
    """A real row for each route, so that a refusal is never just a missing row."""
    settings.MEDIA_ROOT = tmp_path
    word = add_word("listed")
    batch = Batch.objects.latest("pk")
    key = {"headers": callers["manage key"][1]}
    client.post("/api/v1/detect", {"text": "listed"}, "application/json", **key)
    client.post("/api/v1/scans", {"file": upload("posts.txt", "listed")}, **key)
    client.post("/admin/import/", {"file": upload("words.txt", "new"), "list_name": "default"})
    interval = beat.IntervalSchedule.objects.create(every=7, period="days")
    rows = {
        "word": word,
        "wordlist|lists": services.list_create(name="spare", author="test"),
        "category|categories": services.category_create(slug="spare", author="test"),
        "batch|changes": batch,
        "review": Review.objects.get(),
        "sampledtext": SampledText.objects.create(text="ordinary"),
        "scans": Scan.objects.get(),
        "import": WordImport.objects.get(),
        "policy": Policy.objects.create(name="spare"),
        "client": client_create(name="spare", author="test")[0],
        "user": User.objects.create_user("spare"),
        "group": Group.objects.create(name="spare"),
        "versions": Scorer.objects.create(**VERSION),
        "trainings": Training.objects.create(options={}, status="failed"),
        "rejection": Rejection.objects.create(key="spare", text="spare"),
        "suggestions": Search.objects.create(seeds=["listed"], top=1, status="done"),
        "accessattempt": AccessAttempt.objects.create(failures_since_start=1),
        "accesslog": AccessLog.objects.create(),
        "accessfailurelog": AccessFailureLog.objects.create(),
        "intervalschedule": interval,
        "periodictask": beat.PeriodicTask.objects.create(name="spare", interval=interval),
        "crontabschedule": beat.CrontabSchedule.objects.create(),
        "clockedschedule": beat.ClockedSchedule.objects.create(clocked_time=timezone.now()),
    }
    return {name: row.pk for names, row in rows.items() for name in names.split("|")}


def filled(template, ids):
    def argument(found):
        before = found[1]
        return f"{before}/{ids.get(before) or ids.get(before.removesuffix('s'), 1)}"

    template = template.replace("%(app_label)s", "lexicon")
    return re.sub(r"%\(\w+\)s", "1", re.sub(r"(\w+)/%\(\w+\)s", argument, template))


def outcome(client, method, url, cookies, headers):
    client.cookies = deepcopy(cookies)
    with transaction.atomic():
        form = "application/x-www-form-urlencoded"
        response = client.generic(method, url, "post=yes", form, headers=headers)
        transaction.set_rollback(True)
    # The log-out page sends a stranger home, and the others to the log-in page.
    sent_away = ("/admin/login/", "/admin/") if "logout" in url else ("/admin/login/",)
    is_sent_away = response.get("Location", "").partition("?")[0] in sent_away
    return "refused" if is_sent_away or response.status_code in (401, 403) else response.status_code


@pytest.mark.parametrize("method", ["GET", "POST", "PUT", "PATCH", "DELETE"])
def test_route_admits_only_its_callers(client, callers, ids, method):
    faults, answered = [], 0
    for name, template in routes(get_resolver().url_patterns):
        # The console's views treat these as they do a GET or a POST.
        if template.startswith("/admin/") and method not in ("GET", "POST"):
            continue
        url = filled(template, ids) + QUERIES.get(name, "")
        got = {who: outcome(client, method, url, *caller) for who, caller in callers.items()}
        admitted = {who for who, status in got.items() if status not in ("refused", 405)}
        wanted = ACCESS[name][method != "GET"]
        if name == "admin:app_list":  # an app that a user may not see does not exist
            admitted = {who for who in admitted if got[who] != 404}
        elif admitted and name not in NOT_FOUND and {got[who] for who in admitted} == {404}:
            faults.append(f"{url} has no row to try")
        lacks_method = not admitted and 405 in got.values() and not template.startswith("/admin/")
        if admitted != (wanted or set()) and not (lacks_method and method != "GET"):
            faults.append(f"{url} gave {got}")
        answered += bool(admitted)
    assert faults == []
    assert answered >= 3
