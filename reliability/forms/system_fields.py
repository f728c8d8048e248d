"""Fields and rows that the forms of system models share."""

import csv
import re
from collections.abc import Iterable
from typing import Any

from django import forms

from core.tables import Source

Record = dict[str, Any]

MAX_ROWS = 1000
MAX_TABLE_BYTES = 2_000_000
STATED_SOURCES = {
    "state": "A state of the chain",
    "beta": "A reliability index β",
    "probability": "A probability",
}


def split_names(text: str) -> list[str]:
    """The names on a line, between commas; a name with a comma stands in double quotes."""
    try:
        cells = next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        raise forms.ValidationError("Write the names on one line, with commas between them.") from None
    return [name.strip() for name in cells if name.strip()]


def join_names(names: Iterable[str]) -> str:
    return ", ".join(
        '"{}"'.format(name.replace('"', '""')) if re.search('[,"]', name) else name for name in names
    )


def number_text(value: float) -> str:
    return f"{value:.15g}"


class NumberField(forms.FloatField):
    """A number, shown without a needless decimal point. `scale` is 100 for a fraction typed as a percentage."""

    def __init__(self, label: str, *, scale: float = 1, required: bool = False, **options: Any) -> None:
        super().__init__(label=label, required=required, **options)
        self.scale = scale

    def prepare_value(self, value: Any) -> Any:
        return number_text(value * self.scale) if isinstance(value, int | float) else value

    def clean(self, value: Any) -> float | None:
        number = super().clean(value)
        return None if number is None else float(number_text(number / self.scale))


class NamesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return join_names(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return split_names(super().clean(value))


class TableField(forms.FileField):
    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label=label, required=False, **options)

    def clean(self, data: Any, initial: Any = None) -> Source | None:
        file = super().clean(data)
        if file and file.size > MAX_TABLE_BYTES:
            raise forms.ValidationError(f"The file is larger than {MAX_TABLE_BYTES // 10**6} MB.")
        return Source(file.name, file.read()) if file else None


class SourceRow(forms.Form):
    """Where the probability of damage of some members or components comes from."""

    members = NamesField(label="Members")
    source = forms.ChoiceField(label="Damage follows")
    value = forms.CharField(label="State, β or probability", required=False, max_length=60)

    def __init__(self, *args: Any, inspected: dict[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        linked = {f"element:{key}": label for key, label in inspected.items()}
        self.fields["source"] = forms.ChoiceField(
            label="Damage follows", choices=[("", "–"), *linked.items(), *STATED_SOURCES.items()]
        )

    @staticmethod
    def initial_of(members: list[str], source: Record) -> Record:
        if "element" in source:
            return {"members": members, "source": f"element:{source['element']}"}
        kind = next(kind for kind in STATED_SOURCES if kind in source)
        value = source[kind] if kind == "state" else number_text(source[kind])
        return {"members": members, "source": kind, "value": value}

    def clean(self) -> None:
        kind, value = self.cleaned_data.get("source", ""), self.cleaned_data.get("value", "")
        if kind.startswith("element:"):
            self.cleaned_data["stated"] = {"element": kind.removeprefix("element:")}
        elif kind:
            field = forms.CharField() if kind == "state" else forms.FloatField()
            try:
                self.cleaned_data["stated"] = {kind: field.clean(value)}
            except forms.ValidationError as error:
                self.add_error("value", error)


def rows_class(row: type[forms.Form]) -> type[forms.BaseFormSet[Any]]:
    return forms.formset_factory(row, extra=1, can_delete=True, max_num=MAX_ROWS, validate_max=True)


def kept_rows(formset: forms.BaseFormSet[Any]) -> list[Record]:
    """The cleaned rows that are filled in and not struck out."""
    deleted = formset.deleted_forms
    return [row.cleaned_data for row in formset if row.cleaned_data and row not in deleted]
