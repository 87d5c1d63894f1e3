"""Starting a scan with an Idempotency-Key."""

import pytest

from detection.models import Review
from detection.scans.models import Scan
from tests.files.jobs import upload
from tests.scans.test_scan_jobs import POSTS, use_key


def start(client, data=POSTS, **fields):
    form = {"file": upload("posts.csv", data), "record": True, **fields}
    return client.post("/api/v1/scans", form, headers={"Idempotency-Key": "one"})


def test_repeat_gets_the_first_scan_and_another_client_its_own(client):
    use_key(client)
    first, again = start(client), start(client)
    assert (again.status_code, again["Location"]) == (202, first["Location"])
    assert (Scan.objects.get().rows_done, Review.objects.count()) == (5, 1)
    use_key(client, "other")
    assert start(client)["Location"] != first["Location"]


@pytest.mark.parametrize("change", [{"data": POSTS + "6,more\n"}, {"flagged_only": True}])
def test_key_of_a_different_scan_is_refused(client, change):
    use_key(client)
    start(client)
    assert (start(client, **change).status_code, Scan.objects.count()) == (422, 1)


def test_repeat_does_not_bring_back_a_deleted_scan(client):
    use_key(client)
    client.delete(start(client)["Location"])
    assert (start(client).status_code, Scan.objects.count()) == (404, 0)
