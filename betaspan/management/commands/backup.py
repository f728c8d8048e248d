"""`betaspan backup`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from betaspan.backups.writing import write_backup
from core.commands import BetaSpanCommand


class Command(BetaSpanCommand):
    help = "Write every record and attachment to one zip file. The server may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        rows = write_backup(options["file"].resolve())
        self.stdout.write(f"Wrote {rows:,} records and their files to {options['file']}.")
