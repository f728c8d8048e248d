"""Every form's look: `{{ form }}` gives a Bootstrap grid of labelled fields."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class BootstrapField(forms.BoundField):
    @property
    def is_check(self) -> bool:
        return isinstance(self.field.widget, forms.CheckboxInput)

    @property
    def is_wide(self) -> bool:
        widget = self.field.widget
        return (
            isinstance(widget, forms.Textarea | forms.FileInput | forms.RadioSelect) or "wide" in widget.attrs
        )

    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> Any:
        if widget is None and isinstance(self.field.widget, forms.DateInput):
            self.field.widget.input_type = "date"
        return super().as_widget(widget, attrs, only_initial)

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> Any:
        widget = widget or self.field.widget
        attrs = super().build_widget_attrs(attrs, widget)
        if isinstance(widget, forms.RadioSelect) or widget.is_hidden:
            return attrs
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        classes = ["form-check-input" if self.is_check else style, widget.attrs.get("class", "")]
        attrs["class"] = " ".join([*classes, "is-invalid" if self.errors else ""]).strip()
        # Fields also stand in table cells, where no label is written.
        attrs.setdefault("aria-label", self.label)
        if isinstance(widget, forms.Textarea) and widget.attrs.get("rows") == "10":
            attrs["rows"] = "3"
        return attrs


class BootstrapRenderer(TemplatesSetting):
    form_template_name = "core/form.html"
    field_template_name = "core/field.html"
    bound_field_class = BootstrapField
