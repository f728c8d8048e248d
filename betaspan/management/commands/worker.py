"""`betaspan worker`."""

import os
import sys
import threading
from argparse import SUPPRESS, ArgumentParser
from contextlib import suppress
from typing import Any

from core import jobs, worker
from core.commands import BetaSpanCommand


class Command(BetaSpanCommand):
    help = "Run background jobs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--once", action="store_true", help="Run the jobs that are waiting, then stop.")
        parser.add_argument("--until-input-closes", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["once"]:
            jobs.drain()
            return
        if options["until_input_closes"]:
            threading.Thread(target=_stop_at_end_of_input, daemon=True).start()
        with suppress(KeyboardInterrupt):
            worker.work()


def _stop_at_end_of_input() -> None:
    """A job under way is cut off as in a crash: it has stored nothing, and runs again."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
