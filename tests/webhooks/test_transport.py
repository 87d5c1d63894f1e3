"""One request to a receiver on loopback."""

import socket
import ssl
import subprocess
from ipaddress import ip_network

import pytest

from detection.webhooks import addresses, transport
from detection.webhooks.transport import Answer, post
from tests.webhooks.receiver import Receiver


@pytest.fixture
def looked_up(monkeypatch):
    """The names that were looked up. Those ending in .test are loopback, and no other exists."""
    names, look_up = [], socket.getaddrinfo

    def on_loopback(host, *arguments, **options):
        if host != "127.0.0.1":
            names.append(host)
            if not host.endswith(".test"):
                raise socket.gaierror
        return look_up("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", on_loopback)
    return names


def test_name_is_looked_up_once_so_the_checked_address_is_the_one_used(receiver, looked_up):
    host = f"forum.test:{receiver.server_port}"
    assert post(f"http://{host}/钩子?a=1", b"{}", {}) == Answer(204)
    assert looked_up == ["forum.test"]
    assert receiver.requests[0].headers["host"] == host
    assert receiver.requests[0].path == "/%E9%92%A9%E5%AD%90?a=1"


def test_refused_address_gets_no_request(receiver, looked_up, monkeypatch):
    monkeypatch.setattr(addresses, "REFUSED_NETWORKS", [ip_network("127.0.0.0/8")])
    assert post(f"http://forum.test:{receiver.server_port}/", b"{}", {}).fault == "refused"
    assert receiver.requests == []


def test_unknown_name_and_closed_port_are_told_apart(looked_up):
    assert post("http://forum.invalid/", b"{}", {}).fault == "unknown_host"
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        assert post(f"http://127.0.0.1:{bound.getsockname()[1]}", b"", {}).fault == "no_connection"


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_redirect_is_not_followed(receiver, status):
    receiver.status, receiver.headers = status, {"Location": f"{receiver.url}/moved"}
    assert not post(receiver.url, b"{}", {}).is_success
    assert [request.path for request in receiver.requests] == ["/hook"]


def test_endless_body_is_not_read(receiver):
    def flood(request):
        request.wfile.write(b"HTTP/1.1 200 OK\r\n\r\n")
        while not receiver.released.is_set():
            request.wfile.write(b"x" * 65536)

    receiver.answer = flood
    assert post(receiver.url, b"{}", {}) == Answer(200)


def test_answer_that_trickles_is_cut_off(receiver, monkeypatch):
    def trickle(request):
        request.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
        while not receiver.released.wait(0.02):
            request.wfile.write(b"x")

    receiver.answer = trickle
    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 1)
    assert post(receiver.url, b"{}", {}) == Answer(fault="timeout")


@pytest.mark.parametrize("sent", [b"", b"hello\r\n", b"HTTP/1.1 200 OK\r\n" + b"A: b\r\n" * 200])
def test_answer_that_is_not_http_is_a_fault(receiver, sent):
    receiver.answer = lambda request: request.wfile.write(sent)
    assert post(receiver.url, b"{}", {}) == Answer(fault="bad_answer")


def test_certificate_must_be_trusted_and_name_the_host(tmp_path, looked_up, monkeypatch):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=forum.test -addext"
    files = ["-out", certificate, "-keyout", key]
    name = "subjectAltName=DNS:forum.test"
    subprocess.run([*command.split(), name, *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with Receiver(tls) as receiver:
        port = receiver.server_port
        assert post(f"https://forum.test:{port}/", b"{}", {}).fault == "tls"
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert post(f"https://other.test:{port}/", b"{}", {}).fault == "tls"
        assert post(f"https://forum.test:{port}/", b"{}", {}) == Answer(204)
        assert len(receiver.requests) == 1
