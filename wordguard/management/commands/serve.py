from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connections

from wordguard.database import migrate, set_up_lock
from wordguard.first_run import credentials_create, welcome
from wordguard.server import claim_address, local_address, run_server


class Command(BaseCommand):
    help = "Set up or migrate the database, then serve the console and the API."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument("--workers", type=int, default=1, help="processes; default: 1")
        parser.add_argument("--threads", type=int, default=4, help="in each worker; default: 4")

    def handle(self, *, host: str, port: int, workers: int, threads: int, **options: Any) -> None:
        if min(workers, threads) < 1:
            raise CommandError("--workers and --threads must be at least 1.")
        if not 0 <= port <= 65535:
            raise CommandError("--port must be between 0 and 65535.")
        address, port = claim_address(host, port)
        with set_up_lock():
            migrate()
            credentials = credentials_create()
        connections.close_all()

        def announce() -> None:
            name = local_address(address)
            url = f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
            self.stdout.write(welcome(url, credentials) + "\n\n")
            self.stdout.flush()

        run_server(address, port, workers=workers, threads=threads, announce=announce)
