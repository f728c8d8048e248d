"""`betaspan advise`: the tests that are worth more than they cost."""

from argparse import ArgumentParser
from typing import Any

import pandas as pd

from assets.models.bridges import Bridge
from core import jobs
from core.assumptions import CURRENCY
from core.commands import BetaSpanCommand
from core.errors import InputError
from core.formatting import beta, money
from core.services import assumptions
from core.tables import csv_text
from planning.services.next_tests import REPORTED, bridge_tests, worth_testing


class Command(BetaSpanCommand):
    help = (
        "List the bridges where a test or an assessment should come before a repair, or one bridge's tests."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("bridge_id", nargs="?", help="rank every candidate test on this bridge")
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")

    def handle(self, *args: Any, **options: Any) -> None:
        jobs.drain(feeding_ranking_only=True)
        found = self._options(options["bridge_id"])
        if options["format"] == "json":
            self.write_json([{key: each[key] for key in REPORTED} for each in found])
        elif options["format"] == "csv":
            self.stdout.write(csv_text(pd.DataFrame(found, columns=REPORTED)), ending="")
        elif found:
            currency = CURRENCY(assumptions.current())
            self.stdout.write(pd.DataFrame(_line(each, currency) for each in found).to_string(index=False))
        else:
            self.stdout.write("There is no test to advise.")

    def _options(self, bridge_id: str | None) -> list[dict[str, Any]]:
        if bridge_id is None:
            return worth_testing(Bridge.objects.all())
        bridge = Bridge.objects.filter(bridge_id=bridge_id).first()
        if bridge is None:
            raise InputError(f"There is no bridge '{bridge_id}'.")
        return bridge_tests(bridge)


def _line(option: dict[str, Any], currency: str) -> dict[str, str]:
    return {
        "Bridge": option["bridge_id"],
        "Test": option["test"] + (f", {option['readings']} readings" if option["readings"] else ""),
        "For": option["subject"],
        "β": beta(option["beta"]),
        "Otherwise": "strengthen" if option["repair_without_test"] else "leave",
        "Cost": money(option["cost"], currency),
        "Net saving": money(option["net_saving"], currency),
    }
