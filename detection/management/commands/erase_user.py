from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from detection.models import Client, Review, SampledText
from detection.services.reviews import Erased, reviews_erase, reviews_erase_at_deleted_client


class Command(BaseCommand):
    help = "Delete every stored and sampled text of one end user, with its address and hits."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="the `user` that was sent with the texts, exactly")
        parser.add_argument(
            "--client", help="only texts from API clients of this name, deleted or not"
        )

    def handle(self, *args: Any, user: str, client: str | None, **options: Any) -> None:
        try:
            erased = [reviews_erase(user)] if client is None else _erase_at(client, user)
        except ValueError as error:
            raise CommandError(str(error)) from error
        stored, sampled = map(sum, zip(*erased, strict=True))
        self.stdout.write(f"Erased {stored} stored {'text' if stored == 1 else 'texts'}.")
        if sampled:
            self.stdout.write(f"Erased {sampled} sampled {'text' if sampled == 1 else 'texts'}.")


def _erase_at(client_name: str, user: str) -> list[Erased]:
    live_ids = set(Client.objects.filter(name=client_name).values_list("pk", flat=True))
    deleted_ids: set[int | None] = set()
    for texts in (Review.objects.all(), SampledText.objects.all()):
        orphans = texts.filter(deleted_client_name=client_name)
        deleted_ids.update(orphans.values_list("deleted_client_id", flat=True).distinct())
    if not (live_ids or deleted_ids):
        raise CommandError(
            f'No API client is called "{client_name}", and no stored text is from a deleted one.'
        )
    erased = [reviews_erase(user, client_id=pk) for pk in live_ids]
    return erased + [reviews_erase_at_deleted_client(user, pk) for pk in deleted_ids]
