"""`betaspan restore`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from betaspan.backups.restoring import restore_backup
from core.commands import BetaSpanCommand


class Command(BetaSpanCommand):
    help = "Read a backup from this or an earlier version into the home. Stop the server first."
    needs_database = False  # the backup says which tables to make

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--force", action="store_true", help="replace the home's data, keeping a backup of it"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        rows = restore_backup(options["file"], options["force"], self.note)
        self.stdout.write(f"Restored {rows:,} records and their files.")
