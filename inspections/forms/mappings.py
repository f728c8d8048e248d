"""Correcting a column mapping: one choice for each column of the file."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django import forms

from core.errors import InputError
from core.tables import Choice, Table, header_key
from core.units import parse_unit
from inspections.condition import RATED
from inspections.forms.uploads import DATE_ORDERS, DECIMAL_MARKS, scale_choices
from inspections.importing.mapping import (
    INVENTORY_FIELDS,
    UNITS,
    WORDED_FIELDS,
    Mapping,
    header_form,
    mapping_from,
    year_headers,
)
from inspections.importing.network import RECORDS
from inspections.importing.readers.fields import column_for

OFFERED_UNITS = {"m": ("m", "ft", "cm", "mm"), "km": ("km", "mi", "m"), "%": ("%", "-")}
RATING_LABELS = {name: f"{name.capitalize()} rating" for name in RATED}
INSPECTION_LABELS = {
    "date": "Date of inspection",
    **RATING_LABELS,
    "condition": "Good, Fair or Poor",
    "scale": "Scale of the row's ratings",
    "notes": "Notes",
}
LEAVE_OUT = ("", "Leave out")
MAX_WORDS = 40


@dataclass
class ColumnRow:
    """A column of the file, or a run of columns that hold one year each."""

    title: str
    examples: list[str]
    field: forms.BoundField


def _label(name: str) -> str:
    label = str(RECORDS["bridges"].field(name).verbose_name)
    return label[0].upper() + label[1:]


def _targets(mapping: Mapping) -> list[Any]:
    """A field with a unit is offered once for each, as `field:unit`."""
    inventory = [("bridge_id", _label("bridge_id")), ("former_ids", "Former numbers")]
    for name in INVENTORY_FIELDS:
        if name not in UNITS:
            inventory.append((name, _label(name)))
            continue
        for unit in dict.fromkeys([*OFFERED_UNITS[UNITS[name]], _unit(mapping, name)]):
            shown = "share from 0 to 1" if unit == "-" else unit
            inventory.append((f"{name}:{unit}", f"{_label(name).partition(' (')[0]} ({shown})"))
    return [LEAVE_OUT, ("Bridge", inventory), ("Inspection", list(INSPECTION_LABELS.items()))]


def _unit(mapping: Mapping, name: str) -> str:
    return parse_unit(mapping.units.get(name, UNITS[name])).symbol


class MappingForm(forms.Form):
    scale = forms.ChoiceField(label="Condition scale", choices=scale_choices)
    date_order = forms.ChoiceField(required=False, choices=DATE_ORDERS)
    decimal = forms.ChoiceField(label="Decimal mark", required=False, choices=DECIMAL_MARKS)
    name = forms.CharField(
        label="Save the mapping as",
        required=False,
        max_length=100,
        help_text="Then choose it at the next upload, or give it to load --mapping.",
    )

    def __init__(self, table: Table, start: Mapping, data: Any = None, name: str = "") -> None:
        initial = {
            "scale": start.scale,
            "date_order": start.date_order,
            "decimal": start.decimal,
            "name": name,
        }
        super().__init__(data, initial=initial)
        self.table = table
        self.columns: list[ColumnRow] = []
        self._headers: dict[str, str] = {}
        self._year_forms: dict[str, str] = {}
        self._words: dict[str, tuple[str, str]] = {}
        self._start = start
        self._add_columns()
        for field in WORDED_FIELDS:
            self._add_words(field)

    @property
    def word_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in self._words]

    def mapping(self) -> Mapping:
        """The mapping as the form now stands. Raises InputError if it is not a possible one."""
        if self.is_bound and not self.is_valid():
            raise InputError("Correct the marked fields.")
        chosen = [(self._value(key).partition(":"), header) for key, header in self._headers.items()]
        columns = [(name, header) for (name, _, _), header in chosen if name]
        yearly = [(self._value(key), form) for key, form in self._year_forms.items() if self._value(key)]
        for pairs in (columns, yearly):
            for name, count in Counter(name for name, _ in pairs).items():
                if count > 1:
                    twins = " and ".join(f"“{header}”" for other, header in pairs if other == name)
                    raise InputError(f"{twins} are set to the same field. Leave all but one out.")
        words = {field: dict(known) for field, known in self._start.words.items()}
        for key, (field, word) in self._words.items():
            if self._value(key) or word in words.get(field, {}):
                words.setdefault(field, {})[word] = self._value(key)
        units = {name: unit for (name, _, unit), _ in chosen if unit and unit != UNITS[name]}
        settings = {name: self._value(name) for name in ("scale", "date_order", "decimal")}
        return mapping_from(
            settings | {"columns": dict(columns), "units": units, "yearly": dict(yearly), "words": words}
        )

    def _value(self, key: str) -> str:
        return str(self[key].value() or "")

    def _add_columns(self) -> None:
        start, headers = self._start, [str(header) for header in self.table.cells]
        targets = _targets(start)
        fields = {self.table.find(header): name for name, header in start.columns.items()}
        components = {
            frozenset(year_headers(headers, form).values()): name for name, form in start.yearly.items()
        }
        for position, header in enumerate(headers):
            key, form = f"column-{position}", header_form(header)
            run = year_headers(headers, form) if form else {}
            if (
                form is None
                or header in fields
                or (len(run) == 1 and frozenset(run.values()) not in components)
            ):
                name = fields.get(header, "")
                self._headers[key] = header
                self._add_column(
                    key, header, [header], targets, f"{name}:{_unit(start, name)}" if name in UNITS else name
                )
            elif form not in self._year_forms.values():
                self._year_forms[key] = form
                choices = [
                    LEAVE_OUT,
                    *((name, f"{label} of that year") for name, label in RATING_LABELS.items()),
                ]
                title = f"{run[min(run)]} to {run[max(run)]} ({len(run)} columns)"
                self._add_column(
                    key, title, list(run.values()), choices, components.get(frozenset(run.values()), "")
                )

    def _add_column(self, key: str, title: str, headers: list[str], choices: list[Any], initial: str) -> None:
        self.fields[key] = forms.ChoiceField(label=title, required=False, choices=choices, initial=initial)
        examples = [text for text in dict.fromkeys(self.table.cells[headers].to_numpy().ravel()) if text]
        self.columns.append(ColumnRow(title, examples[:3], self[key]))

    def _add_words(self, field: str) -> None:
        """A choice for each word of the field's column that BetaSpan does not know."""
        header = next((header for key, header in self._headers.items() if self._value(key) == field), None)
        column = column_for("bridges", field)
        if header is None or not isinstance(column, Choice):
            return
        frequent = self.table.cells[header].value_counts().index
        unknown = [
            word for word in frequent if not column.is_blank(word) and header_key(word) not in column.by_key
        ]
        for word in unknown[:MAX_WORDS]:
            key = f"word-{field}-{hashlib.sha256(word.encode()).hexdigest()[:12]}"
            self._words[key] = field, word
            self.fields[key] = forms.ChoiceField(
                label=f"{_label(field)} “{word[:60]}”",
                required=False,
                choices=[("", "Leave blank"), *RECORDS["bridges"].field(field).choices],
                initial=self._start.words.get(field, {}).get(word, ""),
            )
