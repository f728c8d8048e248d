"""A field for a list of numbers."""

import re
from typing import Any

from django import forms

NUMBER = re.compile(r"(?:[^\s,;+]|(?<=\d[eE])\+)+")
"""Whatever stands between separators, be it a number or not."""


class NumbersField(forms.CharField):
    """Numbers between spaces, commas, semicolons or plus signs. `each` checks them one by one."""

    def __init__(
        self,
        label: str,
        each: forms.Field | None = None,
        most: int = 250,
        required: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(label=label, required=required, max_length=500, **options)
        self.each, self.most = each or forms.FloatField(), most

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{number:.15g}" for number in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[Any]:
        text = super().clean(value)
        if isinstance(self.each, forms.FloatField) and re.search(r"\d,\d", text):
            raise forms.ValidationError("Write decimals with a point, and leave a space after each comma.")
        words = NUMBER.findall(text)
        if len(words) > self.most:
            raise forms.ValidationError(f"Give at most {self.most} numbers.")
        return [self.each.clean(word) for word in words]
