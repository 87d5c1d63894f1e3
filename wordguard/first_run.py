"""What a new installation needs before anyone can use it: an administrator and a key."""

import os
import secrets
from typing import NamedTuple

from django.contrib.auth.models import User

from detection.models import Client
from detection.services.clients import client_create
from lexicon.services import journal

ADMIN_NAME = "admin"
CLIENT_NAME = "quickstart"
EXAMPLE_TEXT = "你个笨 蛋"


class Credentials(NamedTuple):
    password: str | None  # None if the operator chose it
    key: str | None


def credentials_create() -> Credentials | None:
    """Create the first administrator and API key. Return None if any user exists."""
    if User.objects.exists():
        return None
    chosen = os.environ.get("WORDGUARD_ADMIN_PASSWORD")
    password = chosen or secrets.token_hex(10)
    with journal("first run"):
        User.objects.create_superuser(ADMIN_NAME, password=password)
        key = None
        if not Client.objects.filter(name=CLIENT_NAME).exists():
            _client, key = client_create(name=CLIENT_NAME, author="first run")
    return Credentials(None if chosen else password, key)


def welcome(url: str, credentials: Credentials | None) -> str:
    lines = ["", f"  Console:   {url}/admin/", f"  API docs:  {url}/api/docs", ""]
    if credentials is None:
        return "\n".join(lines)
    lines += [
        "  First run. Keep these: they are shown only once.",
        "",
        f"  Username:  {ADMIN_NAME}",
        f"  Password:  {credentials.password or '(as set in WORDGUARD_ADMIN_PASSWORD)'}",
    ]
    if credentials.key:
        lines += [
            f"  API key:   {credentials.key}",
            "",
            f"  curl {url}/api/v1/detect -H 'Authorization: Bearer {credentials.key}'"
            f" -H 'Content-Type: application/json' -d '{{\"text\": \"{EXAMPLE_TEXT}\"}}'",
        ]
    return "\n".join([*lines, ""])
