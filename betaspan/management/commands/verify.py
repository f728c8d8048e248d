"""`betaspan verify`: the published cases, recomputed."""

from argparse import ArgumentParser
from typing import Any

from betaspan.validation_page import markdown_page, terminal_tables
from betaspan.verification import recompute
from core.commands import BetaSpanCommand
from core.errors import InputError


class Command(BetaSpanCommand):
    help = "Recompute the published cases and print them beside the published values."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("cases", nargs="*", metavar="CASE", help="only these papers")
        formats = parser.add_mutually_exclusive_group()
        formats.add_argument("--json", action="store_true", help="print the rows as JSON")
        formats.add_argument("--markdown", action="store_true", help="print the validation page of the docs")

    def handle(self, *args: Any, **options: Any) -> None:
        papers = recompute(options["cases"])
        if options["json"]:
            self.write_json([record for paper in papers for record in paper.records()])
        else:
            self.stdout.write(markdown_page(papers) if options["markdown"] else terminal_tables(papers))
        if failed := [row.quantity for paper in papers for row in paper.rows if row.passed is False]:
            raise InputError(f"Outside the tolerance: {'; '.join(failed)}.")
