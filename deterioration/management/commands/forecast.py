from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import islice
from typing import Any

import pandas as pd

from assets.models.bridges import Bridge
from core.commands import BetaSpanCommand
from core.errors import InputError
from core.strict_json import json_list
from core.tables import csv_text
from deterioration.markov.model_set import ELEMENT_STATES
from deterioration.markov.ratings import RATING_STATES
from deterioration.services.forecasts import (
    CHUNK,
    POOR_KEYS,
    check_year,
    forecast_rows,
    network_outlook,
    years_until,
)

COLUMNS = [
    *("bridge_id", "component", "year", "inspected"),
    *(f"p_{rating}" for rating in RATING_STATES),
    *(f"cs{state}" for state in ELEMENT_STATES),
    *(f"poor_{key}" for key in POOR_KEYS),
]


class Command(BetaSpanCommand):
    help = "State probabilities in a year if nothing is done, from each bridge's last inspection."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--year", type=int, required=True, metavar="Y")
        parser.add_argument("--format", choices=["csv", "json"], default="csv")
        parser.add_argument("--bridge", metavar="ID", help="only this bridge")
        parser.add_argument(
            "--network", action="store_true", help="Good, Fair and Poor by count and deck area, up to Y"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        bridges = Bridge.objects.in_service()
        if options["bridge"]:
            bridges = bridges.filter(bridge_id=options["bridge"])
            if not bridges.exists():
                raise InputError(f"There is no bridge '{options['bridge']}' in service.")
        elif not bridges.exists():
            self.note("No bridges are stored. Add them with: betaspan load FILE")
        as_json = options["format"] == "json"
        if options["network"]:
            outlook = network_outlook(bridges, years_until(options["year"])).rows()
            if as_json:
                self.write_json(outlook)
            else:
                self.stdout.write(csv_text(pd.json_normalize(outlook, sep="_")), ending="")
        else:
            rows = forecast_rows(bridges, check_year(options["year"]))
            for text in _json(rows) if as_json else _csv(rows):
                self.stdout.write(text, ending="")


def _json(rows: Iterator[dict[str, Any]]) -> Iterator[str]:
    batches = iter(lambda: list(islice(rows, CHUNK)), [])
    yield from (chunk.decode() for chunk in json_list(batches))
    yield "\n"


def _csv(rows: Iterator[dict[str, Any]]) -> Iterator[str]:
    yield ",".join(COLUMNS) + "\n"
    while chunk := [_flat(row) for row in islice(rows, CHUNK)]:
        yield csv_text(pd.DataFrame(chunk, columns=COLUMNS, dtype=object), header=False)


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """Ratings fill the columns p_9 to p_0, and elements, which have no time to Poor, cs1 to cs4."""
    prefix = "p_" if row["poor_from"] else "cs"
    states = {prefix + state: probability for state, probability in row["probabilities"].items()}
    return row | states | {f"poor_{key}": year for key, year in (row["poor_from"] or {}).items()}
