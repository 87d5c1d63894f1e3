from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from detection.checking.hiding import HIDEABLE_FIELDS
from detection.limits import ALGORITHMS
from detection.models import Policy
from detection.services.clients import client_create

MAX_DAYS = 36_500
_LIMIT_OPTIONS = ("rate", "user_rate", "ip_rate", "burst", "user_burst", "ip_burst")


class Command(BaseCommand):
    help = "Make an API client and print its key, which cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("name", help="the application that will use the key")
        add("--manage", action="store_true", help="may also read and change the lexicon")
        add("--rate", default="", help="limit for the client, such as 100/min")
        add("--user-rate", default="", metavar="RATE", help="limit for each `user`")
        add("--ip-rate", default="", metavar="RATE", help="limit for each `ip`")
        add("--algorithm", choices=ALGORITHMS, default="token_bucket", help="for all three limits")
        add("--burst", type=int, metavar="N", help="capacity of the bucket of --rate")
        add("--user-burst", type=int, metavar="N", help="capacity of the bucket of --user-rate")
        add("--ip-burst", type=int, metavar="N", help="capacity of the bucket of --ip-rate")
        add(
            "--hide",
            action="append",
            default=[],
            metavar="FIELD",
            help=f"never send this field; may be repeated: {', '.join(HIDEABLE_FIELDS)}",
        )
        add("--policy", default=Policy.DEFAULT, help="its default policy")
        add(
            "--allow-policy",
            action="append",
            metavar="POLICY",
            help="another policy that requests may name; may be repeated "
            "(default: the built-in ones, unless --policy is llm or your own)",
        )
        add("--days", type=int, help="days until the key expires")

    def handle(self, *args: Any, **options: Any) -> None:
        days, policy = options["days"], options["policy"]
        if days is not None and not 1 <= days <= MAX_DAYS:
            raise CommandError(f"--days must be from 1 to {MAX_DAYS}.")
        try:
            _, key = client_create(
                name=options["name"],
                author="create_key",
                can_manage=options["manage"],
                policy=policy,
                allowed_policies=options["allow_policy"],
                hidden_fields=[
                    name.strip() for each in options["hide"] for name in each.split(",")
                ],
                expires_at=timezone.now() + timedelta(days=days) if days else None,
                algorithm=options["algorithm"],
                user_algorithm=options["algorithm"],
                ip_algorithm=options["algorithm"],
                **{name: options[name] for name in _LIMIT_OPTIONS},
            )
        except ValidationError as error:
            faults = (f"{field}: {' '.join(said)}" for field, said in error.message_dict.items())
            raise CommandError(" ".join(faults)) from error
        self.stdout.write(key)
