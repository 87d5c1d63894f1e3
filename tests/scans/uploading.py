"""Scan jobs over real HTTP, for the cluster's tests and the benchmark."""

import json
from urllib.request import ProxyHandler, Request, build_opener

_BOUNDARY = "wordguard-scan-boundary"


def _open(web, route, body=None, **headers):
    headers["Authorization"] = f"Bearer {web.key}"
    request = Request(f"{web.url}/api/v1/{route}", body, headers)
    return build_opener(ProxyHandler({})).open(request, timeout=120)


def scan_upload(web, path):
    """Start a scan of the file, and return its id."""
    disposition = f'Content-Disposition: form-data; name="file"; filename="{path.name}"'
    opening = f"--{_BOUNDARY}\r\n{disposition}\r\n\r\n".encode()
    body = opening + path.read_bytes() + f"\r\n--{_BOUNDARY}--\r\n".encode()
    kind = {"Content-Type": f"multipart/form-data; boundary={_BOUNDARY}"}
    with _open(web, "scans", body, **kind) as response:
        return json.load(response)["id"]


def result_lines(web, route):
    with _open(web, f"{route}/result") as response:
        yield from response
