"""The `after_restore` command. tests/cluster/test_restore.py runs it on real backups."""

from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.utils import timezone

from detection.cluster.models import Outbox, Process
from detection.cluster.selectors import process_statuses, unpublished_changes
from detection.cluster.sequences import last_ids
from detection.live.grants import grant_stored
from detection.models import Review
from detection.services.clients import client_create, client_revoke, client_rotate
from detection.services.reviews import reviews_decide
from lexicon import services
from lexicon.models import Batch, Change, Word
from lexicon.selectors import current_revision
from tests.live_server import Site


@pytest.fixture(autouse=True)
def _only_on_sqlite():
    if connection.vendor != "sqlite":
        pytest.skip("MySQL cannot roll its sequences back after the test.")


def after_restore(*arguments):
    output = StringIO()
    call_command("after_restore", *map(str, arguments), stdout=output)
    return output.getvalue()


def new_client(name, **fields):
    return client_create(name=name, author="test", **fields)


def test_only_working_keys_and_accounts_are_listed(admin_user, django_user_model):
    django_user_model.objects.create_user("left", is_staff=True, is_active=False)
    shop, key = new_client("shop", can_manage=True)
    client_rotate(new_client("forum")[0], author="test", overlap=timedelta(hours=1))
    client_revoke(new_client("leaked")[0], author="test")
    new_client("expired", expires_at=timezone.now())
    output = after_restore()
    assert f"{shop.pk}  {key[:9]}...  manage  shop\n" in output
    assert "detect  forum (and its previous key, until " in output
    assert output.endswith("passwords: admin.\n")
    assert not [text for text in ("leaked", "expired", key) if text in output]


def test_keys_can_be_revoked_and_replaced():
    (leaked, leaked_key), (shop, old_key) = new_client("leaked"), new_client("shop")
    output = after_restore("--revoke", leaked.pk, "--replace", shop.pk, shop.pk)
    new_key = output.partition("New key of shop: ")[2].split()[0]
    assert (grant_stored(leaked_key), grant_stored(old_key)) == (None, None)
    assert grant_stored(new_key).name == "shop"


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("--revoke {id} 999", "No API client has the id 999"),
        ("--revoke {id} --replace {id}", "cannot be revoked and get a new key"),
    ],
)
def test_a_wrong_id_changes_nothing(arguments, problem):
    shop, key = new_client("shop")
    revision = current_revision()
    with pytest.raises(CommandError, match=problem):
        after_restore(*arguments.format(id=shop.pk).split())
    assert grant_stored(key)
    assert current_revision() == revision


def test_a_client_that_polls_for_decisions_misses_none(client, monkeypatch):
    shop, key = new_client("shop")
    review = Review.objects.create(client=shop, text="damn", action="review")

    def decided_after(moment):
        query, headers = {"decided_after": moment}, {"Authorization": f"Bearer {key}"}
        return client.get("/api/v1/reviews", query, headers=headers).json()["results"]

    fast_clock = timezone.now() + timedelta(seconds=50)
    with transaction.atomic(), monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: fast_clock)
        reviews_decide([review.pk], status="approved", moderator="lost")
        (lost,) = decided_after("2000-01-01T00:00:00Z")
        transaction.set_rollback(True)
    after_restore()
    reviews_decide([review.pk], status="rejected", moderator="test")
    assert [each["status"] for each in decided_after(lost["decided_at"])] == ["rejected"]


def test_a_clock_that_is_behind_is_refused(monkeypatch):
    after_restore()
    before, yesterday = last_ids(connection), timezone.now() - timedelta(days=1)
    monkeypatch.setattr(timezone, "now", lambda: yesterday)
    with pytest.raises(CommandError, match="Correct the clock"):
        after_restore()
    assert last_ids(connection) == before


def test_ids_stay_exact_in_javascript_after_many_restores_in_two_centuries(monkeypatch):
    now = timezone.now()
    for years in range(0, 201, 10):
        monkeypatch.setattr(timezone, "now", lambda y=years: now + timedelta(days=365 * y))
        after_restore()
    assert 2**52 < services.word_create(text="damn", author="test").pk < 2**53


def test_the_history_is_shown_undone_and_pruned_across_the_skip(admin_client):
    word = services.word_create(text="damn", author="test")
    services.word_delete(word, author="test")
    deletion = Change.objects.filter(revision=current_revision())
    after_restore()
    assert "Restored from a backup" in admin_client.get("/admin/lexicon/batch/").text
    page = admin_client.get(f"/admin/lexicon/batch/{current_revision()}/change/")
    assert "Restored from a backup" in page.text
    services.changes_undo(deletion, author="test")
    assert Word.objects.get().text == "damn"
    services.changes_prune(before=timezone.now())
    assert (Change.objects.count(), Batch.objects.count()) == (0, 0)


def test_the_restore_is_named_in_chinese(admin_client):
    after_restore()
    for path in ("", f"{current_revision()}/change/"):
        page = admin_client.get(f"/admin/lexicon/batch/{path}", headers={"Accept-Language": "zh"})
        assert "已从备份恢复" in page.text


def test_skipped_revisions_are_not_counted_as_changes():
    with services.journal("test"):
        services.word_create(text="damn", author="test")
        services.word_create(text="darn", author="test")
    reached, now = current_revision() - 1, timezone.now()
    Process.objects.create(name="late", started_at=now, seen_at=now, revision=reached)
    Outbox.objects.update(published_revision=reached)
    after_restore()
    assert (process_statuses()[0].revisions_behind, unpublished_changes()) == (2, 2)


MIGRATE = """
from django.core.management import call_command
from django.db import connection
from django.db.models.signals import pre_migrate
from detection.services.clients import client_create
from detection.models import Client

def alter_table(**kwargs):
    with connection.schema_editor() as editor:
        editor._remake_table(Client)

call_command("after_restore")
pre_migrate.connect(alter_table)
call_command("migrate", verbosity=0)
print(client_create(name="shop", author="test")[0].pk)
"""


def test_a_migration_that_rebuilds_a_table_keeps_its_sequence(tmp_path):
    output = Site(tmp_path).run("shell", "--no-imports", "-c", MIGRATE).stdout
    assert int(output.split()[-1]) > 2**32
