from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.db.models import F

pytestmark = pytest.mark.django_db


@pytest.fixture
def log_in(client):
    User.objects.create_user("mei", password="right", is_staff=True)

    def attempt(password, username="mei", **meta):
        form = {"username": username, "password": password}
        status = client.post("/admin/login/", form, **meta).status_code
        client.cookies.clear()
        return status

    return attempt


def test_repeated_failures_lock_out_for_a_while(log_in):
    assert [log_in("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert log_in("right") == 429
    assert log_in("right", HTTP_X_FORWARDED_FOR="203.0.113.9") == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in("right") == 302


def test_stranger_behind_the_same_proxy_does_not_lock_a_moderator_out(log_in, settings):
    settings.WORDGUARD_TRUSTED_PROXIES = ["127.0.0.1"]
    statuses = [log_in("wrong", HTTP_X_FORWARDED_FOR="203.0.113.9") for _ in range(5)]
    assert statuses[-1] == 429
    assert log_in("right", HTTP_X_FORWARDED_FOR="203.0.113.10") == 302


def test_failed_password_is_not_stored(log_in):
    log_in("almost-right")
    assert "almost-right" not in AccessAttempt.objects.get().post_data


@pytest.mark.parametrize("username", ["", "x" * 5000, "a\0b", "🍑"], ids=range(4))
def test_odd_username_is_just_a_failed_login(log_in, username):
    assert log_in("wrong", username) == 200
