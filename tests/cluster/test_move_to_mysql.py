from tests.cluster.servers import Site

DUMP = ("dumpdata", "--exclude", "cluster.process")
SAMPLE_AND_EXCLUDE = """
from detection.models import Policy
from lexicon.services import list_create
Policy.objects.update(sample_percent=100)
Policy.objects.get(name="nickname").excluded_lists.add(list_create(name="posts", author="test"))
"""
ENTRIES = ["😀", "😁", "resume", "résumé!", "はか", "ばか", "007"]


def test_everything_moves_and_the_service_carries_on(tmp_path, mariadb):
    url = mariadb.create_database()
    with Site(tmp_path) as site:
        site.manage("migrate")
        site.manage("shell", "-c", SAMPLE_AND_EXCLUDE)
        server = site.serve()
        server.detect("ordinary 😀")
        for text in ENTRIES:
            server.add(text, match="exact", description='"说明"', expires_at="2100-01-01T08:00:00Z")
        deleted = server.add("deleted")
        server.api("DELETE", f"words/{deleted['id']}")
        server.add("赌博", rank="medium")
        review_id = server.api("POST", "detect", {"text": "賭博", "user": "Ünï"})["review_id"]
        erased_id = server.api("POST", "detect", {"text": "賭博", "user": "gone"})["review_id"]
        server.api("DELETE", "reviews?user=gone")
        deleted_list = server.api("POST", "lists", {"name": "deleted"})
        server.api("DELETE", f"lists/{deleted_list['id']}")
        server.stop()

        site.manage("move_to_mysql", DATABASE_URL=url)
        assert site.manage(*DUMP, DATABASE_URL=url) == site.manage(*DUMP)
        assert "ordinary 😀" in site.manage("dumpdata", "detection.sampledtext", DATABASE_URL=url)

        server = site.serve(DATABASE_URL=url)
        assert server.hits(" ".join(ENTRIES)) == ENTRIES
        assert server.request("GET", f"/api/v1/reviews/{review_id}").status == 200
        assert server.add("new")["id"] > deleted["id"]
        assert server.detect("赌博")["review_id"] > erased_id
        assert server.api("POST", "lists", {"name": "new"})["id"] > deleted_list["id"]

        again = site.run("move_to_mysql", DATABASE_URL=url)
        assert again.returncode == 1
        assert "--replace" in again.stderr
        assert server.api("GET", "words?search=new")["count"] == 1

        lost_word, lost = server.add("lost"), server.detect("赌博")
        site.manage("move_to_mysql", "--replace", DATABASE_URL=url)
        assert server.add("newer")["id"] > lost_word["id"]
        verdict = server.detect("赌博")
        assert verdict["review_id"] > lost["review_id"]
        assert verdict["revision"] > lost["revision"]
        assert server.hits("lost newer") == ["newer"]
