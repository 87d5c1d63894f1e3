"""Tokens and base64 hold no contact, and hide none. The cases are model-labelled."""

import base64
import random
import string
import uuid

import pytest

from detection.detectors import Detectors

TOKEN = "Zx81kQv7Lm2WpR9cTj4HbN6y"
UUID = "0967444b-da6c-4464-bfe9-f7412c0d9e3b"


@pytest.mark.parametrize(
    "text",
    [
        "vXk3J9aQ2mZ",
        "wx8f3a9c0d71b2e645",
        f"{TOKEN}7wXv4TVH",
        f"{TOKEN}{UUID}+q12345/{TOKEN[::-1]}+vq6del/{UUID}",
        f"{TOKEN}+\r\nvFwVq5LbS/{TOKEN}",
        "HU1D-IGDA-VXZA-4T8Z-V6EC",
        "17782190-109d-4c34-bfe8-e0d1a2b3c4d5",
        "0967444b-debc-40c1-9552-14017193442a",
        "7da2:367a:1959:6275:289f:2c65:eac7:e9b0",
        "GmHFDHAFuX",
        f"{TOKEN}13812345678{TOKEN}",
        f"{TOKEN}3WX8,27572",
        "00000000-0000-0000-0000-000000000000",
        "see data:image/bmp;base64,Qk02AwAAAAAAADYAAAAoAAAAEAAAABAAAAABABgA" + "A" * 900,
        "rqhjzzwhjireuprtgohgfxuufqqypiuc",
        "ktHvDjfHWrN+7Zh0SpZJXQ==",
    ],
)
def test_token_is_clean(text):
    assert Detectors().find(text) == []


@pytest.mark.parametrize(
    ("name", "before", "contact", "after"),
    [
        ("wechat", "", "vxabc123", ""),
        ("wechat", "", "vxa.b.c.1.2.3", ""),
        ("wechat", "", "wxzs_88_k", ""),
        ("qq", "", "qq1 2 3 4 5 6 7", ""),
        ("qq", "", "qq123-456-789", ""),
        ("wechat", "", "wxid_k3j9aq2mz8", ""),
        ("wechat", f"{TOKEN}7", "wxabc12345", ""),
        ("wechat", f"{TOKEN}_", "vx_abc123", ""),
        ("wechat", f"{TOKEN}7", "vx:k3j9aq", ""),
        ("wechat", TOKEN, "加微信abc12345", TOKEN),
        ("qq", f"{TOKEN}-", "qq12345678", f"-{TOKEN}"),
        ("phone", TOKEN, "13812345678", ""),
        ("phone", "", "13812345678", TOKEN),
        ("phone", f"{UUID}-", "13812345678", ""),
        ("phone", "", "138-1234-5678", f"-e{UUID[1:]}"),
        ("phone", "电话", "13812345678", f"e{UUID[1:]}"),
    ],
)
def test_contact_is_found_beside_a_token(name, before, contact, after):
    found = Detectors().find(before + contact + after)
    assert found == [(name, len(before), len(before + contact))]


def test_random_tokens_and_images_are_clean():
    chance = random.Random(6)
    texts = [base64.encodebytes(chance.randbytes(3000)).decode() for _ in range(30)]
    for _ in range(2000):
        texts.append(str(uuid.UUID(int=chance.getrandbits(128))))
        texts.append("".join(chance.choices(string.ascii_letters + string.digits, k=22)))
    detectors = Detectors()
    assert [text for text in texts if detectors.find(text)] == []
