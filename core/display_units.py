"""Showing SI values in the units that the user of this request has chosen."""

import re
from contextvars import ContextVar

from core import formatting
from core.units import Value, convert

us_units: ContextVar[bool] = ContextVar("us_units", default=False)

US_UNITS = {
    "m": "ft",
    "mm": "in",
    "km": "mi",
    "m²": "ft²",
    "mm²": "in²",
    "mm²/m": "in²/ft",
    "t": "US ton",
    "kN": "kip",
    "kN/m": "kip/ft",
    "kN/m³": "lbf/ft³",
    "kNm": "kip·ft",
    "kN·m": "kip·ft",
    "kN·m²": "kip·ft²",
    "MPa": "ksi",
    "GPa": "ksi",
}
_UNIT = "|".join(sorted(US_UNITS, key=len, reverse=True))
_LABEL = re.compile(rf"\(({_UNIT})\)$")
_FIGURES = re.compile(rf"((?:\d+(?:\.\d+)?, )*\d+(?:\.\d+)?) ({_UNIT})(?![\w/·])")


def display_unit(si_unit: str) -> str:
    return US_UNITS.get(si_unit, si_unit) if us_units.get() else si_unit


def in_unit(value: Value, si_unit: str) -> Value:
    shown = display_unit(si_unit)
    return value if shown == si_unit else convert(value, si_unit, shown)


def unit_of(label: str) -> str:
    """The SI unit that a label such as "Length (m)" ends with, or "" if it has none to convert."""
    found = _LABEL.search(label)
    return found[1] if found else ""


def display_label(label: str) -> str:
    return _LABEL.sub(lambda found: f"({display_unit(found[1])})", label)


def display_text(text: str) -> str:
    """One of BetaSpan's own sentences, with figures such as "1.8 m" or "35, 145 kN" converted."""

    def converted(found: re.Match[str]) -> str:
        numbers = (in_unit(float(number), found[2]) for number in found[1].split(", "))
        return f"{', '.join(map(formatting.significant, numbers))} {display_unit(found[2])}"

    return _FIGURES.sub(converted, text) if us_units.get() else text
