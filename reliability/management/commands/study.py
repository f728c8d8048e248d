"""`betaspan study`: the knowledge study of a ready-made model file."""

from argparse import ArgumentParser
from dataclasses import fields
from typing import Any

from rich.table import Column, Table

from core.commands import BetaSpanCommand
from core.errors import InputError
from core.terminal import rendered
from reliability.modelfiles import read_model_file
from reliability.modelfiles.kinds.limit_state import LimitStateFile
from reliability.structures.checks import Factors
from reliability.structures.knowledge_study import Plan, as_report
from reliability.structures.semi_probabilistic import study


class Command(BetaSpanCommand):
    help = "Simulate test campaigns on a ready-made model, and show how the estimated safety ratio varies."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", help="a model file with ready_made")
        parser.add_argument("--sizes", type=int, nargs="+", default=Plan.sizes, help="numbers of tests")
        parser.add_argument("--confidences", type=float, nargs="+", default=Plan.confidences)
        parser.add_argument(
            "--error-covs", type=float, nargs="+", default=Plan.error_covs, help="of the measurements"
        )
        parser.add_argument("--campaigns", type=int, default=Plan.campaigns)
        parser.add_argument("--seed", type=int, default=Plan.seed)
        parser.add_argument("--json", action="store_true", help="print JSON, with the histograms")

    def handle(self, *args: Any, **options: Any) -> None:
        spec = read_model_file(options["model"])
        if not isinstance(spec, LimitStateFile):
            raise InputError(f"{options['model']}: a '{spec.kind}' model has no knowledge study.")
        plan = Plan(**{field.name: options[field.name] for field in fields(Plan)})
        outcomes = study(spec.ready_made, spec.design_model(), Factors(), plan)
        if options["json"]:
            self.write_json(as_report(outcomes))
            return
        headers = ("Error CoV", "Tests", "Confidence", "Estimated / true", "Deviation", "Safe side")
        table = Table("Check", *(Column(header, justify="right") for header in headers), box=None)
        for each in sorted(outcomes, key=lambda each: each.check):
            cells = (f"{each.mean:.3f}", f"{each.std:.3f}", f"{each.safe_side:.1%}")
            table.add_row(each.check, f"{each.error_cov:g}", str(each.size), f"{each.confidence:g}", *cells)
        self.stdout.write(rendered(table), ending="")
