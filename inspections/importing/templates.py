"""Tables to fill in, each with generated example rows."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from core.errors import InputError
from core.file_kinds import file_kinds
from core.tables import csv_bytes, xlsx_bytes
from inspections.importing.recognise import TITLES

BRIDGE = {
    "bridge_id": "EXAMPLE-1",
    "name": "Generated example: replace this row",
    "latitude": 45.51,
    "longitude": 9.21,
    "year_built": 1968,
    "material": "concrete",
    "structure_type": "girder",
    "spans": 3,
    "max_span_m": 18.5,
    "length_m": 52,
    "width_m": 9.5,
    "adt": 3400,
    "truck_percent": 8,
    "detour_km": 6,
    "rating_factor": 1.15,
    "status": "open",
    "scour": "stable",
    "region": "North",
    "owner": "County",
}
VISIT = {"bridge_id": "EXAMPLE-1", "date": "2024-05-14"}
RATINGS = {"deck": 6, "superstructure": 5, "substructure": 7, "culvert": "N", "notes": ""}
ELEMENT = {"element": "110", "parent_code": "", "name": "Girders", "component": "superstructure", "unit": "m"}
EXAMPLES: dict[str, dict[str, Any]] = {
    "bridges": BRIDGE,
    "inspections": VISIT | RATINGS,
    "elements": VISIT | ELEMENT | {"quantity": 208, "cs1": 150, "cs2": 40, "cs3": 18, "cs4": 0},
    "works": VISIT | {"kind": "repair", "component": "deck", "cost": 85000, "description": "New joints"},
}


@dataclass(frozen=True)
class Template:
    name: str
    title: str
    rows: pd.DataFrame


def templates() -> dict[str, Template]:
    own = [Template(name, TITLES[name], pd.DataFrame([row])) for name, row in EXAMPLES.items()]
    others = [Template(k.name, k.title, pd.DataFrame(list(k.example))) for k in file_kinds if k.example]
    return {template.name: template for template in own + others}


def template_content(name: str, form: str) -> bytes:
    known = templates()
    if name not in known or form not in ("csv", "xlsx"):
        raise InputError(f"There are templates in csv and xlsx for: {', '.join(known)}.")
    rows = known[name].rows
    return xlsx_bytes({name[:31].capitalize(): rows}) if form == "xlsx" else csv_bytes(rows)
