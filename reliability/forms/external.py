"""Returning the results of runs made in the engineer's own program."""

from django import forms


class ResultsForm(forms.Form):
    file = forms.FileField(
        label="Results",
        label_suffix="",
        help_text="The table that you downloaded, with its margin column filled in. CSV or a workbook.",
    )
