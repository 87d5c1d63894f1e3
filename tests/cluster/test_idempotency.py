import json
from concurrent.futures import ThreadPoolExecutor


def test_repeats_at_two_servers_at_once_store_each_text_once(site):
    first = site.serve()
    first.add("赌博", rank="medium")
    servers = [first, site.serve()]
    body = json.dumps({"items": [{"text": "赌博"}, {"text": "fine"}, {"text": "去赌博"}]})

    def review_ids(server, key):
        headers = {"Authorization": f"Bearer {server.key}", "Idempotency-Key": key}
        with server.connect() as connection:
            connection.request("POST", "/api/v1/detect/batch", body, headers)
            results = json.load(connection.getresponse())["results"]
        return tuple(answer["review_id"] for answer in results)

    answered = []
    with ThreadPoolExecutor(8) as pool:
        for key in map(str, range(20)):
            (ids,) = set(pool.map(review_ids, servers * 4, [key] * 8))
            answered += [ids[0], ids[2]]
    assert [review["id"] for review in first.api("GET", "reviews")["results"]] == answered


def test_growing_answer_that_reaches_two_servers_at_once_is_stored_once(site):
    first = site.serve()
    first.add("色情网站", rank="high")
    servers = [first, site.serve()]

    def post(server, text):
        body = {"point": "app.moderation.output", "params": {"app_id": "a", "text": text}}
        assert server.api("POST", "dify", body)["action"] == "direct_output"

    with ThreadPoolExecutor(8) as pool:
        for answer in range(10):
            texts = [f"{answer}色情网站" + "，然后" * times for times in range(8)]
            list(pool.map(post, servers * 4, texts))
    assert len(first.api("GET", "reviews")["results"]) == 10
