"""Fills a new database through the console, the API and the commands. Runs in `wordguard shell`."""

import io
import json
import sys
import unicodedata
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django.test import Client as Browser
from django.utils import timezone

from detection import live
from detection.console.models import ProposedPhrase
from detection.models import Client, Review
from detection.services import clients
from detection.services.counts import counts_flush
from detection.services.reviews import reviews_decide
from detection.suggestions.deciding import suggestions_reject
from detection.suggestions.models import Corpus, Search, Suggestion
from lexicon import services
from lexicon.imports.models import WordImport
from lexicon.models import Batch, Category, Word, WordList
from lexicon.roles import ROLES
from tests.files.jobs import upload

PASSWORD = "opens-only-this-sample"
# A word's fields, and a text that shows them at work.
WORDS = [
    ({"text": "笨蛋", "rank": "low", "category": "abuse", "description": "侮辱"}, "你个笨 蛋"),
    ({"text": "笨蛋糕", "kind": "allow"}, "一块笨蛋糕"),
    ({"text": "賭博", "category": "prohibited"}, "网上赌博"),
    ({"text": "蓝色药丸", "rank": "high", "category": "ads"}, "买兰色药丸"),
    ({"text": "代开", "homophones": True, "list": "聊天 chat"}, "可以带开"),
    ({"text": "出售账号", "homophones": False}, "出售账号，初售账号"),
    ({"text": "他妈的", "initials": True, "rank": "low"}, "真是 tmd"),
    ({"text": "Ｄａｍｎ", "rank": "low"}, "d.a.m.n it"),
    ({"text": "café  Straße", "list": "聊天 chat"}, "cafe strasse"),
    ({"text": "scam", "match": "anywhere", "category": "fraud"}, "xxscamxx"),
    ({"text": "C++", "match": "exact", "rank": "low"}, "c++ or c"),
    ({"text": "兼职 & 日结|刷单", "match": "combo", "distance": 9}, "兼职，工资日结"),
    ({"text": r"promo-\d{3}", "match": "regex", "category": "spam"}, "use PROMO-123"),
    ({"text": "promo-000", "match": "exact", "kind": "allow"}, "use promo-000"),
    ({"text": "🍆💦", "category": "emoji", "rank": "low"}, "🍆💦"),
    ({"text": "🖕🏽", "category": "emoji"}, "🖕🏽"),
    ({"text": "𝐟𝐫𝐚𝐮𝐝 𠮷"}, "fraud 𠮷"),
    ({"text": "=1+1 <b>'007\"", "match": "exact"}, "=1+1 <b>'007\""),
    ({"text": "paused", "enabled": False}, "paused"),
    ({"text": "shelved", "list": "retired"}, "shelved"),
    ({"text": "lapsed", "expires_at": "2020-01-01T00:00:00Z"}, "lapsed"),
    ({"text": "lasting", "expires_at": "2999-01-01T08:00:00+08:00"}, "lasting"),
]
POLICY = {
    "name": "chat",
    "description": "聊天",
    "inside_words": "on",
    "detectors": ["phone", "link"],
    "allowed_domains": "example.com",
    "mask_character": "#",
    "highlight_before": "<b>",
    "highlight_after": "</b>",
    "low_action": "pass",
    "medium_action": "mask",
    "high_action": "review",
    "sound_ceiling": "mask",
    "logged_actions": ["mask"],
    "rules-TOTAL_FORMS": 1,
    "rules-INITIAL_FORMS": 0,
    "rules-0-action": "block",
}


def main():
    settings.WORDGUARD_JOBS_INLINE = True
    console = _users()
    keys = {"manager": _key("manager", "--manage"), "forum": _key("forum")}
    manager = _caller(keys["manager"])
    _lexicon(manager)
    undoable = _history(manager, console)
    _policy(console)
    keys |= _other_keys()
    live.reset()
    _reviews(_caller(keys["forum"]))
    _jobs(manager)

    reads = ["lists", "categories", "words?page_size=1000", "changes?page_size=1000"]
    reads += ["scans/1", "scans/1/result?format=csv"]
    questions = [("manager", f"/api/v1/{path}", None) for path in reads]
    questions += [("forum", f"/api/v1/reviews/{each.pk}", None) for each in Review.objects.all()]
    questions += [("forum", "/api/v1/detect", text) for _fields, text in WORDS]
    for name in keys:
        questions.append((name, "/api/v1/lists/1", None))
        questions.append((name, "/api/v1/detect", "笨蛋 cafe strasse example.com 13812345678"))
    record = {"password": PASSWORD, "keys": keys, "undoable": undoable, "questions": questions}
    json.dump(record, sys.stdout)


def _users():
    for role in ROLES:
        user = User.objects.create_user(role.split()[-1].lower(), password=PASSWORD, is_staff=True)
        user.groups.add(Group.objects.get(name=role))
    browser = Browser()
    browser.force_login(User.objects.create_superuser("admin", password=PASSWORD))

    def submit(path, form):
        response = browser.post(f"/admin/{path}", form)
        assert response.status_code == 302, response.text

    return submit


def _key(*arguments):
    call_command("create_key", *arguments, stdout=(printed := io.StringIO()))
    return printed.getvalue().strip()


def _caller(key):
    browser = Browser(headers={"Authorization": f"Bearer {key}"})

    def call(method, path, **body):
        options = {} if "file" in body else {"content_type": "application/json"}
        response = getattr(browser, method)(f"/api/v1/{path}", body, **options)
        assert response.status_code < 300, response.text
        return response.content and response.json()

    return call


def _lexicon(manager):
    manager("post", "lists", name="聊天 chat", description="Chat rooms")
    for name in ("retired", "every character"):
        manager("post", "lists", name=name, enabled=False)
    manager("post", "categories", slug="fraud", name="诈骗")
    for fields, _text in WORDS:
        manager("post", "words", **fields)
    services.words_expire()
    # Any change to folding then shows in a stored key. Every Python knows this old Unicode.
    category = unicodedata.ucd_3_2_0.category
    known = "".join(c for c in map(chr, range(0x20000)) if category(c)[0] not in "CZ")
    rows = [(at, {"text": known[at : at + 250]}) for at in range(0, len(known), 250)]
    services.words_import(rows, list_name="every character", author="admin")


def _history(manager, console):
    """The first revision of a batch of each kind that can still be undone."""
    batches = {}

    def mark(name):
        batches[name] = Batch.objects.latest("pk").pk

    edited = manager("post", "words", text="edited", rank="low")["id"]
    manager("patch", f"words/{edited}", text="reworded", rank="high")
    mark("edit")
    manager("delete", f"words/{manager('post', 'words', text='deleted')['id']}")
    mark("deletion")
    dropped = manager("post", "lists", name="dropped")["id"]
    manager("post", "words", text="orphaned", list="dropped")
    manager("delete", f"lists/{dropped}")
    mark("list deletion")
    manager("post", "words", text="regretted")
    manager("post", f"changes/{Batch.objects.latest('pk').pk}/undo")
    mark("undo")
    file = upload("词表.csv", "text,rank\nimported,high\n导入词,low\n")
    console("import/", {"file": file, "list_name": "uploaded"})
    job = WordImport.objects.get()
    console(f"import/{job.pk}/confirm/{job.step}/", {})
    mark("import")
    return batches


def _policy(console):
    chosen = {
        "lists": WordList.objects.get(name="聊天 chat").pk,
        "rules-0-category": Category.objects.get(slug="ads").pk,
    }
    console("detection/policy/add/", POLICY | chosen)


def _other_keys():
    limits = ["--rate=1000/min", "--user-rate=5/s", "--ip-rate=20/10s", "--algorithm=fixed_window"]
    keys = {
        "chat": _key("chat", "--policy=chat", "--allow-policy=nickname", *limits),
        "discreet": _key("discreet", "--hide=word", "--hide=rank", "--days=36500"),
    }
    keys |= {name: _key(name) for name in ("revoked", "expired", "replaced")}
    named = {client.name: client for client in Client.objects.all()}
    clients.client_revoke(named["revoked"], author="admin")
    Client.objects.filter(name="expired").update(expires_at=timezone.now())
    overlap = timedelta(days=36500)
    keys["replacement"] = clients.client_rotate(named["replaced"], author="admin", overlap=overlap)
    return keys


def _reviews(forum):
    texts = ["反对赌博", "网上赌博 🎲", "赌博\n<i>?</i>", "蓝色药丸"]
    ids = [
        forum("post", "detect", text=text, id=f"c-{n}", user=f"u{n}", ip="192.0.2.1")["review_id"]
        for n, text in enumerate(texts)
    ]
    reviews_decide(ids[:1], status="approved", moderator="reviewer", note="A warning")
    reviews_decide(ids[1:2], status="rejected", moderator="reviewer")
    word = Word.objects.get(text="賭博")
    ProposedPhrase.objects.create(
        text="反对赌博", review_id=ids[0], word=word, proposed_by="reviewer"
    )
    counts_flush()


def _jobs(manager):
    manager("post", "scans", file=upload("posts.csv", "id,text\n1,你个笨蛋\n2,hello\n"))
    assert manager("get", "scans/1")["status"] == "done"
    # Written directly, so that recording a release needs no model.
    corpus = Corpus.objects.create(name="posts.txt", file=upload("posts.txt", "博彩\n彩票\n"))
    search = Search.objects.create(
        seeds=["赌博"], corpus=corpus, top=2, author="editor", language="en", status="done"
    )
    for text in ("博彩", "彩票"):
        search.suggestions.create(text=text, score=0.5, near="赌博", post_count=1, examples=[text])
    suggestions_reject(Suggestion.objects.filter(text="彩票"), author="editor")
