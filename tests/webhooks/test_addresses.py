"""The check alone: nothing here connects, or looks a name up."""

import socket

import pytest
from django.core.exceptions import ValidationError

from detection.webhooks.addresses import AddressRefused, checked_addresses, validate_url


@pytest.fixture(autouse=True)
def names(monkeypatch):
    """The only names that exist. Opening a socket fails the test."""
    known = {}
    monkeypatch.setattr(socket, "socket", lambda *_, **__: pytest.fail("A socket was opened."))
    monkeypatch.setattr(
        socket, "getaddrinfo", lambda host, *_, **__: [(0, 0, 0, "", (a, 0)) for a in known[host]]
    )
    return known


@pytest.mark.parametrize(
    "host",
    [
        *(
            "169.254.1.2",
            "169.254.1.2.",
            "2851995906",
            "0xa9fe0102",
            "0251.0376.1.2",
            "169.254.258",
        ),
        *("[fe80::1]", "[FE80::1%25eth0]", "[febf::1]", "[::ffff:169.254.1.2]", "[::a9fe:102]"),
        *("[64:ff9b::a9fe:102]", "[2002:a9fe:102::1]", "0.0.0.0", "[::]", "224.0.0.1"),
    ],
)
def test_link_local_or_reserved_address_is_refused_in_any_notation(host):
    with pytest.raises(ValidationError, match="link-local"):
        validate_url(f"http://{host}:8080/hook")


@pytest.mark.parametrize(
    "url",
    [
        *("", "forum.test/hook", "ftp://forum.test/", "http://", "http://forum.test:99999/"),
        *("http://forum.test:0/", "http://[::1/", "http://forum.test/a b", "http://a.test/\r\nX:1"),
        "https://user:secret@forum.test/",
    ],
)
def test_malformed_address_is_refused(url):
    with pytest.raises(ValidationError, match=r"Write an address|password"):
        validate_url(url)


@pytest.mark.parametrize(
    "host", ["forum.test", "forum_app", "127.0.0.1:9", "10.169.254.1", "[::1]", "[fd00::7]", "cafe"]
)
def test_names_loopback_and_private_addresses_are_accepted(host):
    assert validate_url(f"https://{host}/hook?token=1") is None


@pytest.mark.parametrize("address", ["169.254.1.2", "fe80::1%eth0", "::ffff:169.254.1.2"])
def test_name_is_refused_once_any_of_its_addresses_is_link_local(names, address):
    names["forum.test"] = ["10.0.0.7"]
    assert checked_addresses("forum.test") == ["10.0.0.7"]
    names["forum.test"].append(address)
    with pytest.raises(AddressRefused):
        checked_addresses("forum.test")
