"""Asking for a backtest, and entering a matrix."""

from typing import Any

import numpy as np
from django import forms
from django.core.files.uploadedfile import UploadedFile

from core.errors import InputError
from core.tables import Source
from core.tables.source import check_size
from deterioration.markov.chain import MarkovChain
from deterioration.services.forecasts import FIRST_YEAR, LAST_YEAR

NAME_HELP = (
    "A component (deck, superstructure, substructure, culvert), an element's code or a damage graph's name."
)


def source_of(upload: UploadedFile) -> Source:
    check_size(str(upload.name), upload.size or 0)
    return Source(str(upload.name), upload.read())


class BacktestForm(forms.Form):
    until = forms.IntegerField(label="Fit up to the year", min_value=FIRST_YEAR, max_value=LAST_YEAR)
    year = forms.IntegerField(
        label="Score the year",
        min_value=FIRST_YEAR,
        max_value=LAST_YEAR,
        required=False,
        help_text="Empty: each bridge's last inspection.",
    )


class UploadForm(forms.Form):
    name = forms.CharField(label="Model", max_length=30, help_text=NAME_HELP)
    matrix = forms.FileField(
        help_text="CSV or a workbook: a square table with the state left in its first column, or the columns "
        "from, to and probability."
    )
    observations = forms.FileField(
        label="Observations (optional)",
        required=False,
        help_text="Columns bridge_id, member, date and state. The matrix is then fitted to them.",
    )


class StatesForm(forms.Form):
    states = forms.CharField(max_length=2200, help_text="Best first, with commas between.")

    def clean_states(self) -> tuple[str, ...]:
        states = tuple(state.strip() for state in self.cleaned_data["states"].split(",") if state.strip())
        try:
            return MarkovChain(states, np.eye(len(states))).states
        except InputError as error:
            raise forms.ValidationError(str(error)) from error


class GridForm(forms.Form):
    """A yearly probability for each pair of states; an empty cell is zero."""

    name = forms.CharField(label="Model", max_length=30, help_text=NAME_HELP)

    def __init__(self, start: MarkovChain, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.states = start.states
        rounded = start.matrix.round(4)
        rounded[np.arange(len(rounded)), rounded.argmax(axis=1)] += 1 - rounded.sum(axis=1)
        for (row, column), value in np.ndenumerate(rounded):
            label = f"From {self.states[row]} to {self.states[column]}"
            self.fields[f"p_{row}_{column}"] = forms.FloatField(
                label=label,
                required=False,
                initial=f"{value:.4g}" if value else None,
                widget=forms.TextInput(
                    {"aria-label": label, "inputmode": "decimal", "class": "form-control"}
                ),
            )

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        columns = range(len(self.states))
        return [
            (state, [self[f"p_{row}_{column}"] for column in columns])
            for row, state in enumerate(self.states)
        ]

    def chain(self) -> MarkovChain:
        matrix = [[self.cleaned_data[cell.name] or 0.0 for cell in cells] for _, cells in self.rows()]
        return MarkovChain(self.states, np.array(matrix))
