from argparse import ArgumentParser
from typing import Any

from core.commands import BetaSpanCommand
from deterioration import report
from deterioration.markov.defaults import default_source
from deterioration.services import versions
from deterioration.services.forecasts import check_year


class Command(BetaSpanCommand):
    help = "Fit to the stored histories up to a year, and score the forecasts on later inspections."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--until", type=int, required=True, metavar="Y", help="the last year to fit to")
        parser.add_argument(
            "--year", type=int, metavar="Y", help="score only this year, not each bridge's last inspection"
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        year = None if options["year"] is None else check_year(options["year"])
        result = versions.backtest(check_year(options["until"]), year, None)
        for warning in result.warnings:
            self.note(f"Warning: {warning}")
        if options["json"]:
            self.write_json(result.model_dump(mode="json"))
            return
        headers = ("Component", "Bridges", "Fitted model", "Counted matrix", "Default rates", "No change")
        rows = [
            [
                name,
                f"{x.pairs:,}",
                *(f"{value:.4f}" for value in (x.model, x.counted, x.default, x.no_change)),
            ]
            for name, x in result.components.items()
        ]
        title = f"Ranked probability score of forecasts from {result.until}; lower is better"
        self.stdout.write(report.text_table(title, headers, rows))
        self.stdout.write(report.verdict(result.components))
        self.stdout.write(
            f"The default rates come from {default_source()}, so on those records their score flatters them."
        )
