from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from detection.models import Client
from detection.reviews import reviews_erase


class Command(BaseCommand):
    help = "Delete every stored text of one end user, with its address and hits."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="the `user` that was sent with the texts, exactly")
        parser.add_argument("--client", help="only texts from the API clients of this name")

    def handle(self, *args: Any, user: str, client: str | None, **options: Any) -> None:
        client_ids: list[int | None] = [None]
        if client is not None:
            client_ids = list(Client.objects.filter(name=client).values_list("pk", flat=True))
            if not client_ids:
                raise CommandError(f'No API client is called "{client}".')
        try:
            erased = sum(reviews_erase(user, client_id=client_id) for client_id in client_ids)
        except ValueError as error:
            raise CommandError(str(error)) from error
        self.stdout.write(f"Erased {erased} stored {'text' if erased == 1 else 'texts'}.")
