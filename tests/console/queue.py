"""Using the review queue as its script does."""

import re


def cards(client, query=""):
    """The ids on each of the next cards."""
    html = client.get(f"/admin/queue/more/?{query}").json()["cards"]
    return [
        sorted(int(pk) for ids in re.findall(r'data-ids="(.+?)"', card) for pk in ids.split(","))
        for card in html.split("<article")[1:]
    ]


def shown(client, query=""):
    return [card[0] for card in cards(client, query)]


def joined(ids):
    return ",".join(map(str, ids))


def post_decision(client, ids, status, **fields):
    fields |= {"ids": joined(ids), "status": status}
    return client.post("/admin/queue/decide/", fields).json()


def decide(client, ids, status, **fields):
    answer = post_decision(client, ids, status, **fields)
    return {int(number): review for number, review in answer["reviews"].items()}


def sync(client, **fields):
    fields = {name: joined(ids) for name, ids in fields.items()}
    answer = client.post("/admin/queue/sync/", fields).json()
    return {int(number): review for number, review in answer["reviews"].items()}
