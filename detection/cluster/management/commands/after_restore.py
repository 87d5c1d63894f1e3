from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from detection.cluster.restoring import ClockBehind, numbering_advance
from detection.models import Client
from detection.services.clients import client_revoke, client_rotate
from lexicon.pages import local_time

_AUTHOR = "after_restore"


class Command(BaseCommand):
    help = (
        "After restoring a backup, move ids and revisions past any that were issued since, and "
        "list the keys and accounts that work. It is safe to run again."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        ids: dict[str, Any] = {"nargs": "+", "type": int, "action": "extend", "metavar": "ID"}
        parser.add_argument("--revoke", default=[], help="revoke these API clients", **ids)
        parser.add_argument("--replace", default=[], help="print new keys for these clients", **ids)

    def handle(self, *args: Any, revoke: list[int], replace: list[int], **options: Any) -> None:
        clients = {client.pk: client for client in Client.objects.all()}
        for client_id in (*revoke, *replace):
            if client_id not in clients:
                raise CommandError(f"No API client has the id {client_id}. Nothing was changed.")
            if client_id in replace and (client_id in revoke or clients[client_id].revoked_at):
                raise CommandError(
                    f"Client {client_id} cannot be revoked and get a new key. Nothing was changed."
                )
        try:
            revision = numbering_advance(author=_AUTHOR)
        except ClockBehind as error:
            raise CommandError(str(error)) from error
        self.stdout.write(f"New ids and revisions start at {revision}.")
        for client in (clients[client_id] for client_id in dict.fromkeys(revoke)):
            client_revoke(client, author=_AUTHOR)
            self.stdout.write(f"Revoked {client.name}.")
        for client in (clients[client_id] for client_id in dict.fromkeys(replace)):
            self.stdout.write(f"New key of {client.name}: {client_rotate(client, author=_AUTHOR)}")
        self._list_keys()
        self._list_accounts()

    def _list_keys(self) -> None:
        clients = Client.objects.filter(revoked_at=None).exclude(expires_at__lte=timezone.now())
        if not clients:
            self.stdout.write("\nNo API key works.")
            return
        self.stdout.write(
            "\nThese keys work, even if you revoked or replaced them after the backup:"
        )
        width = max(len("ID"), *(len(str(client.pk)) for client in clients))
        self.stdout.write(f"  {'ID':>{width}}  {'Key':12}  Rights  Client")
        for client in clients:
            rights = "manage" if client.can_manage else "detect"
            line = f"  {client.pk:>{width}}  {client.key_prefix}...  {rights}  {client.name}"
            if (until := client.previous_key_expires_at) and until > timezone.now():
                line += f" (and its previous key, until {local_time(until)})"
            self.stdout.write(line)
        self.stdout.write("To stop a key, run this again with --revoke ID or --replace ID.")

    def _list_accounts(self) -> None:
        users = User.objects.filter(is_active=True, is_staff=True).order_by("username")
        if names := ", ".join(user.username for user in users):
            self.stdout.write(f"\nThese accounts work, with the backup's passwords: {names}.")
