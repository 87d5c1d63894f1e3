"""Sending a form that issues a key more than once."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from copy import copy

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import connection

from detection.models import Client, Policy
from detection.services.clients import client_create, client_delete, client_revoke, client_rotate
from lexicon.models import Change
from tests.api.test_admin import CLIENTS, client_form, shown_key


def open_form(console, url, **fields):
    """The URL and the data that a browser would send."""
    hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', console.get(url).text)
    return url, dict(hidden) | fields


@pytest.fixture(params=["add", "rotate"])
def new_form(request, admin_client):
    if request.param == "add":
        return lambda: open_form(admin_client, f"{CLIENTS}/add/", **client_form())
    url = f"{CLIENTS}/{client_create(name='forum', author='test')[0].pk}/rotate/"
    return lambda: open_form(admin_client, url, overlap_hours=1)


def state():
    return list(Client.objects.values()), Change.objects.count()


def test_repeat_shows_the_same_key_and_changes_nothing(admin_client, new_form, with_key):
    form = new_form()
    key, before = shown_key(admin_client.post(*form)), state()
    assert shown_key(admin_client.post(*form)) == key
    assert state() == before
    assert with_key(key).post("a").status_code == 200
    stored = [list(model.objects.values()) for model in apps.get_models()]
    stored += [[session.get_decoded() for session in Session.objects.all()], admin_client.cookies]
    assert key[9:] not in str(stored)


def test_form_that_is_opened_anew_issues_another_key(admin_client, new_form):
    assert len({shown_key(admin_client.post(*new_form())) for _ in range(2)}) == 2


@pytest.mark.parametrize("since", [None, client_rotate, client_revoke])
def test_late_repeat_neither_shows_nor_brings_back_the_key(
    admin_client, new_form, monkeypatch, since
):
    form = new_form()
    key = shown_key(admin_client.post(*form))
    if since:
        since(Client.objects.get(), author="test")
    else:
        later = time.time() + 121
        monkeypatch.setattr(time, "time", lambda: later)
    before = state()
    page = admin_client.post(*form, follow=True).text
    assert ("already sent" in page, key in page, state()) == (True, False, before)


def test_repeat_does_not_bring_back_a_deleted_client(admin_client):
    form = open_form(admin_client, f"{CLIENTS}/add/", **client_form())
    admin_client.post(*form)
    client_delete(Client.objects.get(), author="test")
    assert "already sent" in admin_client.post(*form, follow=True).text
    assert not Client.objects.exists()


def test_page_opened_before_a_replacement_replaces_nothing(admin_client, api):
    url = f"{CLIENTS}/{api.client.pk}/rotate/"
    first, second = (open_form(admin_client, url, overlap_hours=1) for _ in range(2))
    admin_client.post(*first)
    before = state()
    page = admin_client.post(*second, follow=True).text
    assert "was replaced after you opened" in page
    assert "that older one stops at once" in page
    assert state() == before


@pytest.mark.django_db(transaction=True)
def test_concurrent_repeats_show_one_key(admin_client):
    Policy.objects.get_or_create(name="default")
    form = open_form(admin_client, f"{CLIENTS}/add/", **client_form())

    def send(_number):
        try:
            return shown_key(copy(admin_client).post(*form))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(send, range(4)))) == 1
    assert Client.objects.count() == 1
