from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from detection.models import Review
from detection.suggestions import tasks
from detection.suggestions.models import Corpus, Rejection, Search, Suggestion
from lexicon import roles
from lexicon.models import Category, Word, WordList
from tests.suggestions.corpus import POSTS

PAGE = "/admin/suggestions/"


def start(client, content=None, name="posts.txt", **fields):
    upload = SimpleUploadedFile(name, content or "\n".join(POSTS).encode())
    form = {"seeds": "赌博，彩票", "source": "upload", "file": upload, "top": 20, **fields}
    return client.post(PAGE, form, follow=True)


def decide(client, decision, *texts):
    search = Search.objects.latest("id")
    form = {
        "decision": decision,
        "chosen": [search.suggestions.get(text=text).pk for text in texts],
        "word_list": WordList.objects.get().pk,
        "category": Category.objects.get(slug="prohibited").pk,
        "rank": "high",
    }
    return client.post(f"{PAGE}{search.pk}/decide/", form, follow=True)


def found():
    return set(Search.objects.latest("id").suggestions.values_list("text", flat=True))


def test_a_search_shows_examples_as_text_and_lists_nothing(admin_client):
    posts = ["<script>alert(1)</script>赌博彩票都在澜仙台", *POSTS]

    page = start(admin_client, "\n".join(posts).encode("gbk")).text

    assert "&lt;script&gt;alert(1)&lt;/script&gt;赌博彩票都在<mark>澜仙台</mark>" in page
    assert Suggestion.objects.get(text="龙虎斗").near == "赌博"
    assert not Word.objects.exists()


def test_decisions_in_bulk_hold_for_the_next_search(client_as):
    editor = client_as(roles.EDITOR)
    start(editor)

    assert "Terms listed: 2." in decide(editor, "accept", "澜仙台", "龙虎斗").text
    assert "Terms rejected: 1." in decide(editor, "reject", "荷官").text
    start(editor, source=Corpus.objects.get().pk, file="")

    listed = set(Word.objects.values_list("text", "category__slug", "rank"))
    assert listed == {("澜仙台", "prohibited", "high"), ("龙虎斗", "prohibited", "high")}
    assert Search.objects.count() == 2
    assert found() and not found() & {"澜仙台", "龙虎斗", "荷官"}


def test_a_deleted_rejection_is_suggested_again(admin_client):
    start(admin_client)
    decide(admin_client, "reject", "荷官")
    address = f"{PAGE}rejection/{Rejection.objects.get().pk}/delete/"

    admin_client.post(address, {"post": "yes"})
    start(admin_client)

    assert "荷官" in found()


def test_a_decision_is_not_overwritten(admin_client):
    start(admin_client)
    decide(admin_client, "reject", "荷官")

    assert "already decided" in decide(admin_client, "accept", "荷官").text
    assert not Word.objects.exists()


def test_an_erased_stored_text_is_no_example_any_more(admin_client):
    Review.objects.bulk_create(Review(text=post) for post in POSTS)
    response = start(admin_client, source="reviews", file="")
    assert "可以赌球" in response.text

    Review.objects.filter(text__contains="可以赌球").delete()

    assert "可以赌球" not in admin_client.get(response.request["PATH_INFO"]).text


def test_a_search_of_the_stored_texts_needs_the_right_to_read_them(admin_client, client_as):
    Review.objects.bulk_create(Review(text=post) for post in POSTS)
    address = start(admin_client, source="reviews", file="").request["PATH_INFO"]
    editor = client_as(roles.EDITOR)

    assert "source" in start(editor, source="reviews", file="").context["form"].errors
    assert list(editor.get(PAGE).context["searches"]) == []
    answers = [editor.get(address), decide(editor, "accept", "荷官")]
    answers.append(decide(editor, "reject", "荷官"))
    assert [answer.status_code for answer in answers] == [404] * 3
    editor.post(f"{address}delete/")
    assert "荷官" in admin_client.get(address).text


def test_a_reviewer_has_no_access(admin_client, client_as):
    address = start(admin_client).request["PATH_INFO"]
    reviewer = client_as(roles.REVIEWER)

    answers = [reviewer.get(PAGE), reviewer.get(address), start(reviewer)]
    answers += [decide(reviewer, "accept", "荷官"), reviewer.post(f"{address}delete/")]

    assert [answer.status_code for answer in answers] == [403] * 5


def test_words_chosen_in_their_list_become_the_seeds(admin_client, add_word):
    form = {"action": "suggest_similar", "_selected_action": [add_word("赌博").pk]}
    page = admin_client.post("/admin/lexicon/word/", form, follow=True)
    assert page.context["form"]["seeds"].value() == "赌博"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"seeds": ", ,"}, "Give from 1 to 50 words"),
        ({"file": ""}, "Choose a file"),
        ({"encoding": "klingon"}, "encoding"),
        ({"name": "posts.csv", "content": b"a,b\n1,2\n"}, "No column is named"),
    ],
)
def test_a_bad_form_names_the_cause_and_keeps_nothing(admin_client, fields, message):
    errors = start(admin_client, **fields).context["form"].errors

    assert message in errors.as_text()
    assert not Corpus.objects.exists()


def test_an_upload_past_the_limit_is_refused(admin_client, settings):
    settings.WORDGUARD_MAX_UPLOAD_MB = 1
    assert "at most 1 MB" in start(admin_client, b"a post\n" * 200_000).text
    assert not Corpus.objects.exists()


def test_without_the_extra_the_page_says_how_to_install(admin_client, no_extra):
    assert "pip install &quot;.[suggest]&quot;" in start(admin_client).text
    assert not Search.objects.exists()


def test_a_worker_without_the_extra_says_so(admin_client, no_extra, settings):
    settings.WORDGUARD_REDIS_URL = "redis://127.0.0.1/0"
    assert "The search failed. Suggestions need" in start(admin_client).text


def test_progress_shows_and_a_dead_search_is_run_again(admin_client):
    address = start(admin_client).request["PATH_INFO"]
    expected = found()
    Suggestion.objects.all().delete()
    Search.objects.update(status="running", stage="Reading", percent=40)
    assert 'value="40"' in admin_client.get(address).text

    tasks.searches_resume_and_prune()
    assert not found()
    Search.objects.update(touched_at=timezone.now() - timedelta(minutes=10))
    tasks.searches_resume_and_prune()
    tasks.search_run(Search.objects.get().pk)

    assert sorted(Suggestion.objects.values_list("text", flat=True)) == sorted(expected)


def test_a_search_that_keeps_dying_fails(admin_client):
    start(admin_client)
    Search.objects.update(
        status="running", attempt=3, touched_at=timezone.now() - timedelta(hours=1)
    )

    tasks.searches_resume_and_prune()

    assert "interrupted 3 times" in Search.objects.get(status="failed").error


def test_old_searches_go_with_their_file(
    admin_client, settings, django_capture_on_commit_callbacks
):
    start(admin_client)
    decide(admin_client, "reject", "荷官")
    (stored,) = settings.MEDIA_ROOT.glob("corpora/*")
    Search.objects.update(created_at=timezone.now() - timedelta(days=31))
    settings.WORDGUARD_SUGGEST_DAYS = 0
    tasks.searches_resume_and_prune()
    assert Search.objects.exists()

    settings.WORDGUARD_SUGGEST_DAYS = 30
    with django_capture_on_commit_callbacks(execute=True):
        tasks.searches_resume_and_prune()

    assert not (stored.exists() or Corpus.objects.exists() or Suggestion.objects.exists())
    assert Rejection.objects.exists()


def test_a_running_search_stops_when_it_is_deleted(admin_client, monkeypatch):
    monkeypatch.setattr("lexicon.jobs.models._SECONDS_BETWEEN_REPORTS", 0)
    store_progress, reports = Search.store_progress, []

    def delete_then_store(search, stage, share):
        reports.append(stage)
        admin_client.post(f"{PAGE}{search.pk}/delete/")
        return store_progress(search, stage, share)

    monkeypatch.setattr(Search, "store_progress", delete_then_store)
    start(admin_client)

    assert (len(reports), Search.objects.count(), Suggestion.objects.count()) == (1, 0, 0)
