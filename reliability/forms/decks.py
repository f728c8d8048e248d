"""The form that describes a deck: its grid, its loads and its damage."""

from itertools import combinations, zip_longest
from typing import Any

from django import forms

from core.errors import InputError
from core.forms.measures import MeasureField
from core.forms.numbers import NumbersField
from reliability.forms.system_fields import (
    NumberField,
    Record,
    SourceRow,
    TableField,
    kept_rows,
    rows_class,
)
from reliability.forms.systems import DescribingForm
from reliability.modelfiles.system_tables import read_members, read_nodes
from reliability.models.systems import SystemModel
from reliability.structures.deck.description import DeckDescription
from reliability.structures.deck.responses import LIMIT_STATES

SECTION_LABELS = {
    "ei_knm2": "Bending stiffness EI (kN·m²)",
    "gj_knm2": "Torsional stiffness GJ (kN·m²)",
    "sagging_knm": "Sagging capacity (kN·m)",
    "hogging_knm": "Hogging capacity (kN·m)",
    "shear_kn": "Shear capacity (kN)",
    "dead_kn_m": "Permanent load (kN/m)",
}
SECTIONS = {"girder": "Girders", "cross_beam": "Cross-beams"}
CHECKS = [("", "All")] + [
    (" ".join(states), " and ".join(states).capitalize())
    for count in (1, 2)
    for states in combinations(LIMIT_STATES, count)
]


class LoadRow(forms.Form):
    """A force, a line load or both. Rows with one name are one load case."""

    bound_field_class = MeasureField

    name = forms.CharField(label="Load case", max_length=60)
    force_kn = NumberField("Force (kN)")
    x_m = NumberField("At x (m)")
    y_m = NumberField("At y (m)")
    line_kn_m = NumberField("Line load (kN/m)")
    members = forms.CharField(label="On members", required=False, max_length=60)
    dead_factor = NumberField("Permanent load ×")
    checks = forms.ChoiceField(label="Checks", choices=CHECKS, required=False)

    def clean(self) -> None:
        for together in (("force_kn", "x_m", "y_m"), ("line_kn_m", "members")):
            blank = [name for name in together if self.cleaned_data.get(name, 0) in (None, "")]
            for name in blank if len(blank) < len(together) else ():
                self.add_error(name, "Needed for this load.")


class DeckForm(DescribingForm):
    kind = "deck"
    bound_field_class = MeasureField
    other_fields = DescribingForm.other_fields | {"nodes", "members"}

    layout__spans_m = NumbersField(
        "Spans (m)", help_text="Such as 24 m, or 20, 28, 20 m for continuous spans."
    )
    layout__girders = forms.IntegerField(label="Girders", required=False)
    layout__spacing_m = NumberField("Spacing of the girders (m)")
    layout__cross_beams = forms.IntegerField(
        label="Cross-beams in each span", required=False, help_text="Counting the two at its supports."
    )
    layout__skew_deg = NumberField("Skew (degrees)")
    deflection_limit_mm = NumberField("Deflection limit (mm)", help_text="Empty for none.")
    nodes = TableField(
        "Table of nodes", help_text="Columns: name, x_m, y_m, support (pinned, fork or fixed)."
    )
    members = TableField(
        "Table of members",
        help_text=f"Columns: name, start, end, {', '.join(SECTION_LABELS)}, and optionally one of element, "
        "state, beta, probability.",
    )

    vehicle__axles_kn = NumbersField(
        "Axle loads (kN)", help_text="Such as 35, 145, 145 kN. Empty for no vehicle."
    )
    vehicle__axle_spacings_m = NumbersField("Distances between axles (m)", help_text="Such as 4.3, 4.3 m.")
    vehicle__track_m = NumberField("Distance between wheels (m)", help_text="Empty for 1.8 m.")
    vehicle__lanes_y_m = NumbersField("Centre of each lane (m)", help_text="Across the deck from girder 1.")
    vehicle__positions = forms.IntegerField(
        label="Positions along the deck", required=False, help_text="Empty for 7."
    )
    vehicle__factor = NumberField("Factor on the vehicle", help_text="With impact. Empty for 1.")
    vehicle__dead_factor = NumberField("Factor on permanent load", help_text="Empty for 1.")

    flexibility_gain = NumberField(
        "Flexibility gained with damage (%)", scale=100, min_value=0, max_value=200
    )
    strength_loss = NumberField("Strength lost with damage (%)", scale=100, min_value=0, max_value=90)
    max_cut_sets = forms.IntegerField(label="Most cut sets to find", required=False)
    max_analyses = forms.IntegerField(label="Most analyses to run", required=False)

    def __init__(self, data: Any, files: Any, instance: SystemModel) -> None:
        super().__init__(data, files, instance)
        for section, title in SECTIONS.items():
            for key, label in SECTION_LABELS.items():
                self.fields[f"layout__{section}__{key}"] = NumberField(f"{title}: {label}")
        for name in ("flexibility_gain", "strength_loss", "max_cut_sets", "max_analyses"):
            self.initial.setdefault(name, DeckDescription.model_fields[name].default)
        self.loads = rows_class(LoadRow)(data, prefix="loads", initial=_load_rows(self.stored))

    def source_rows(self) -> list[Record]:
        conditions = self.stored.get("conditions", [])
        if not self.stored and "superstructure" in self.inspected:
            conditions = [{"members": ["*"], "element": "superstructure"}]
        return [SourceRow.initial_of(each["members"], each) for each in conditions]

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.loads.is_valid()])

    @property
    def layout_fields(self) -> list[forms.BoundField]:
        keys = ("spans_m", "girders", "spacing_m", "cross_beams", "skew_deg")
        return self.fields_named(*(f"layout__{key}" for key in keys), "deflection_limit_mm")

    @property
    def section_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (
                self[f"layout__girder__{key}"].label.partition(": ")[2],
                [self[f"layout__{section}__{key}"] for section in SECTIONS],
            )
            for key in SECTION_LABELS
        ]

    @property
    def vehicle_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("vehicle__")]

    def document(self) -> Record:
        document = super().document()
        if not self.cleaned_data["vehicle__axles_kn"]:
            document.pop("vehicle", None)
        conditions = [{"members": row["members"], **row["stated"]} for row in kept_rows(self.sources)]
        document |= {"load_cases": _load_cases(kept_rows(self.loads)), "conditions": conditions}

        nodes, members = self.cleaned_data["nodes"], self.cleaned_data["members"]
        if nodes or members or ("layout" not in document and "nodes" in self.stored):
            document.pop("layout", None)
            document["nodes"] = read_nodes(nodes) if nodes else self._stored_table("nodes")
            listed = (
                read_members(members, document["nodes"]) if members else (self._stored_table("members"), [])
            )
            document["members"] = listed[0]
            conditions += [each for each in listed[1] if each not in conditions]
        else:
            document["layout"] = {section: {} for section in SECTIONS} | document.get("layout", {})
        return document

    def _stored_table(self, name: str) -> list[Record]:
        if name not in self.stored:
            raise InputError(f"{name}: choose this table too.")
        return self.stored[name]


def _load_rows(document: Record) -> list[Record]:
    rows = []
    for case in document.get("load_cases", []):
        states = [state for state in LIMIT_STATES if state in case.get("limit_states", LIMIT_STATES)]
        lines = [{"members": on, "line_kn_m": load} for on, load in case.get("line_loads_kn_m", {}).items()]
        forces: list[Record] = case.get("forces", [])
        loads = [(force or {}) | (line or {}) for force, line in zip_longest(forces, lines)]
        first, *others = loads or [{}]
        checks = "" if len(states) == len(LIMIT_STATES) else " ".join(states)
        settings = {"dead_factor": case.get("dead_factor"), "checks": checks}
        rows += [{"name": case["name"]} | row for row in (first | settings, *others)]
    return rows


def _load_cases(rows: list[Record]) -> list[Record]:
    cases: dict[str, Record] = {}
    for row in rows:
        case = cases.setdefault(row["name"], {"name": row["name"], "forces": [], "line_loads_kn_m": {}})
        for key, value in (
            ("dead_factor", row["dead_factor"]),
            ("limit_states", row["checks"].split() or None),
        ):
            if value is not None and case.setdefault(key, value) != value:
                raise InputError(
                    f"The rows of load case '{row['name']}' differ in their factor or their checks."
                )
        if row["force_kn"] is not None:
            case["forces"].append({key: row[key] for key in ("x_m", "y_m", "force_kn")})
        if row["members"]:
            lines = case["line_loads_kn_m"]
            lines[row["members"]] = lines.get(row["members"], 0) + row["line_kn_m"]
    return list(cases.values())
