from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from detection.models import Client, Review
from detection.services.reviews import reviews_erase, reviews_erase_at_deleted_client


class Command(BaseCommand):
    help = "Delete every stored text of one end user, with its address and hits."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="the `user` that was sent with the texts, exactly")
        parser.add_argument(
            "--client", help="only texts from API clients of this name, deleted or not"
        )

    def handle(self, *args: Any, user: str, client: str | None, **options: Any) -> None:
        try:
            erased = reviews_erase(user) if client is None else _erase_at(client, user)
        except ValueError as error:
            raise CommandError(str(error)) from error
        self.stdout.write(f"Erased {erased} stored {'text' if erased == 1 else 'texts'}.")


def _erase_at(client_name: str, user: str) -> int:
    live_ids = set(Client.objects.filter(name=client_name).values_list("pk", flat=True))
    orphans = Review.objects.filter(deleted_client_name=client_name)
    deleted_ids = set(orphans.values_list("deleted_client_id", flat=True).distinct())
    if not (live_ids or deleted_ids):
        raise CommandError(
            f'No API client is called "{client_name}", and no stored text is from a deleted one.'
        )
    erased = sum(reviews_erase(user, client_id=pk) for pk in live_ids)
    return erased + sum(reviews_erase_at_deleted_client(user, pk) for pk in deleted_ids)
