"""The form for one assumption."""

from typing import Any

from django import forms

from core.assumption import Assumption


class AssumptionForm(forms.Form):
    """One field for a number or a text, and one for each row of a table."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, assumption: Assumption[Any], value: Any, version: int) -> None:
        super().__init__(data, initial={"version": version})
        self._is_table = isinstance(assumption.default, dict)
        defaults = assumption.default if self._is_table else {"value": assumption.default}
        self._names = {row: f"value_{number}" for number, row in enumerate(defaults)}
        for row, default in defaults.items():
            label = row[:1].upper() + row[1:]
            field_class = forms.CharField if isinstance(default, str) else forms.FloatField
            self.fields[self._names[row]] = field_class(
                label=f"{label} ({assumption.unit})" if assumption.unit else label,
                initial=value[row] if self._is_table else value,
                help_text=f"Default: {default}",
            )

    @property
    def value(self) -> Any:
        table = {row: self.cleaned_data[name] for row, name in self._names.items()}
        return table if self._is_table else table["value"]
