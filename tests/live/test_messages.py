import hmac
import json

import pytest

from detection.cluster.broker.messages import Message
from detection.live import Step

CHANGE = {"revision": 7, "subject": "word", "subject_id": "1", "before": None, "after": {}}


def signed(change):
    payload = json.dumps({"revision": 7, "change": change}).encode()
    return hmac.new(b"key", payload, "sha256").hexdigest().encode() + b" " + payload


@pytest.mark.parametrize("extra", [{}, {"added_later": 1}])
def test_a_message_from_an_older_or_newer_publisher_is_read(extra):
    assert Message.decode(signed(CHANGE | extra), "key") == Message(7, Step(**CHANGE))


def test_a_change_without_its_subject_is_refused():
    with pytest.raises(ValueError, match="lacks a field"):
        Message.decode(signed({"revision": 7}), "key")
