"""`betaspan surrogate`: β of a model that runs in the engineer's own program, with no database."""

from argparse import ArgumentParser
from typing import Any

from core.commands import BetaSpanCommand
from core.errors import InputError
from core.tables import csv_text
from reliability.engine.schema import at
from reliability.engine.settings import Settings
from reliability.modelfiles import read_model_file
from reliability.modelfiles.kinds.external import MARGIN, ExternalFile
from reliability.modelfiles.runs import points_table, read_runs, with_runs
from reliability.modelfiles.summary import summary


class Command(BetaSpanCommand):
    help = "Print the points to run next in your own program as CSV, or β once the results settle it."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", help='a model file with kind = "external"')
        parser.add_argument("results", nargs="*", help=f"every table run so far, with its {MARGIN} filled in")
        parser.add_argument("--seed", type=int, default=0, help="keep it the same in every round")
        parser.add_argument("--json", action="store_true", help="print the result and next_points as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        spec = read_model_file(options["model"])
        if not isinstance(spec, ExternalFile):
            raise InputError(
                f'{options["model"]}: this needs kind = "external". Use analyse for other models.'
            )
        for name in options["results"]:
            runs, problems = read_runs(spec, name)
            for warning in problems.warnings:
                self.note(f"Warning: {warning.describe(problems.file)}")
            spec = with_runs(spec, runs)
        with at(options["model"]):
            result = spec.analyse("kriging", Settings(options["seed"]))
        points = result.extras["next_points"]
        if not (result.converged or points):
            raise InputError(" ".join(result.warnings))
        if options["json"]:
            self.write_json(result.to_json())
        elif result.converged:
            self.stdout.write(summary(spec.title or options["model"], result))
        else:
            self.stdout.write(csv_text(points_table(spec, points)), ending="")
        for message in result.warnings:
            self.note(message)
