"""`betaspan demo`."""

import secrets
import shutil
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import connection

from betaspan.demo.build import build
from betaspan.serving import serve
from core.commands import BetaSpanCommand
from core.errors import InputError
from core.models.accounts import User
from core.roles import Role
from core.upgrade import ensure_migrated


class Command(BetaSpanCommand):
    help = "Build a generated network in a home of its own, serve it on 127.0.0.1 and print how to sign in."
    needs_database = False  # a half-built one is removed first

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--reset", action="store_true", help="discard the demo's data and build it again")

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.IS_DEMO or connection.vendor != "sqlite":
            raise InputError("Start the demo with `betaspan demo`, which gives it a home of its own.")
        built = settings.HOME / "built"
        if options["reset"] or not built.exists():
            self.note("Building the demo network and its worked examples. This takes under a minute, once.")
            built.unlink(missing_ok=True)
            shutil.rmtree(settings.MEDIA_ROOT, ignore_errors=True)
            for file in settings.HOME.glob("betaspan.sqlite3*"):
                file.unlink()
            ensure_migrated()
            build()
            built.touch()
        ensure_migrated()
        serve("127.0.0.1", options["port"], self._announce)

    def _announce(self, url: str) -> None:
        password = secrets.token_hex(6)
        User.objects.filter(username__in=Role.values).update(password=make_password(password))
        self.stdout.write(
            f"The demo is at {url} (generated bridges, kept in {settings.HOME}). Ctrl+C stops it.\n"
            f"  Username: administrator\n  Password: {password}\n"
            "The same password signs in viewer, inspector, engineer and planner. It is new at each start."
        )
        self.stdout.flush()
