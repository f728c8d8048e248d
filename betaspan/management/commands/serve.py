"""`betaspan serve`."""

import secrets
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from betaspan.serving import serve
from core.commands import BetaSpanCommand
from core.models.accounts import User
from core.roles import Role


class Command(BetaSpanCommand):
    help = "Serve the home, with a worker. In a home with no account, make an administrator and print its password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--host", default="127.0.0.1", help="Address to listen on (default: this machine only)."
        )
        parser.add_argument("--no-worker", action="store_true", help="Leave jobs to workers that you start.")

    def handle(self, *args: Any, **options: Any) -> None:
        serve(options["host"], options["port"], self._announce, with_worker=not options["no_worker"])

    def _announce(self, url: str) -> None:
        self.stdout.write(f"BetaSpan is at {url} with its data in {settings.HOME}. Ctrl+C stops it.")
        if not User.objects.exists():
            password = secrets.token_urlsafe(12)
            User.objects.create_user("admin", password=password, role=Role.ADMINISTRATOR)
            self.stdout.write(f"Sign in as admin with the password {password} (shown only this once).")
        self.stdout.flush()
