"""Units of measure: recognising how people write them, and converting between them."""

import re
import unicodedata
from dataclasses import dataclass
from typing import TypeVar

from core.arrays import FloatArray
from core.errors import InputError, did_you_mean

Value = TypeVar("Value", float, FloatArray)

# Exact by definition.
STANDARD_GRAVITY = 9.80665  # m/s²
INCH = 0.0254  # m
FOOT = 0.3048  # m
MILE = 1609.344  # m
POUND = 0.45359237  # kg
KIP = 1000 * POUND * STANDARD_GRAVITY  # N
TONNE_FORCE = 1000 * STANDARD_GRAVITY  # N

# For each dimension, the size of each of its units in SI.
_SIZES: dict[str, dict[str, float]] = {
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "in": INCH, "ft": FOOT, "yd": 3 * FOOT, "mi": MILE},
    "area": {"mm²": 1e-6, "cm²": 1e-4, "m²": 1, "in²": INCH**2, "ft²": FOOT**2},
    "area per length": {"mm²/m": 1e-6, "cm²/m": 1e-4, "m²/m": 1, "in²/ft": INCH**2 / FOOT},
    "volume": {"m³": 1, "ft³": FOOT**3, "yd³": (3 * FOOT) ** 3},
    "mass": {"kg": 1, "t": 1e3, "lb": POUND, "US ton": 2000 * POUND, "long ton": 2240 * POUND},
    "force": {
        "N": 1,
        "kN": 1e3,
        "MN": 1e6,
        "kgf": STANDARD_GRAVITY,
        "tf": TONNE_FORCE,
        "lbf": KIP / 1000,
        "kip": KIP,
    },
    "force per length": {"N/m": 1, "kN/m": 1e3, "MN/m": 1e6, "kip/ft": KIP / FOOT},
    "moment": {
        "Nm": 1,
        "kNm": 1e3,
        "MNm": 1e6,
        "tf·m": TONNE_FORCE,
        "kip·ft": KIP * FOOT,
        "kip·in": KIP * INCH,
    },
    "unit weight": {"kN/m³": 1e3, "lbf/ft³": KIP / 1000 / FOOT**3},
    "bending stiffness": {"kN·m²": 1e3, "kip·ft²": KIP * FOOT**2},
    "stress": {
        "Pa": 1,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "kg/cm²": STANDARD_GRAVITY * 1e4,
        "psi": KIP / 1000 / INCH**2,
        "ksi": KIP / INCH**2,
    },
    "speed": {"m/s": 1, "km/s": 1e3, "km/h": 1 / 3.6, "ft/s": FOOT, "mph": MILE / 3600},
    "acceleration": {"m/s²": 1, "cm/s²": 1e-2, "g": STANDARD_GRAVITY},
    "voltage": {"mV": 1e-3, "V": 1},
    "pure number": {"-": 1, "%": 1e-2},
}

_OTHER_SPELLINGS = {
    "mm": ("millimetre", "millimetres", "millimeter", "millimeters"),
    "cm": ("centimetre", "centimetres", "centimeter", "centimeters"),
    "m": ("metre", "metres", "meter", "meters"),
    "in": ("inch", "inches", '"'),
    "ft": ("foot", "feet", "'"),
    "yd": ("yard", "yards"),
    "mi": ("mile", "miles"),
    "in²": ("sq in",),
    "ft²": ("sq ft",),
    "t": ("tonne", "tonnes", "metric ton", "metric tons"),
    "lb": ("lbs",),
    "US ton": ("US tons", "short ton", "short tons"),
    "kip": ("kips",),
    "kip·ft": ("ft·kip", "k·ft"),
    "kPa": ("kN/m²",),
    "MPa": ("N/mm²", "MN/m²"),
    "kg/cm²": ("kgf/cm²", "kp/cm²"),
    "cm/s²": ("gal",),
    "-": ("1", "none"),
}


@dataclass(frozen=True)
class Unit:
    """A unit by its usual symbol, with its size in the SI unit of its dimension."""

    symbol: str
    dimension: str
    size: float


def _key(text: str) -> str:
    """The spelling with case, spaces, product signs and the style of exponents taken out."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s^*·⋅._\-−–]", "", plain)


_UNITS = [Unit(symbol, name, size) for name, sizes in _SIZES.items() for symbol, size in sizes.items()]
_BY_KEY = {
    _key(spelling): unit
    for unit in _UNITS
    for spelling in (unit.symbol, *_OTHER_SPELLINGS.get(unit.symbol, ()))
}


def parse_unit(text: str) -> Unit:
    """The unit that `text` names: "N/mm2", "mpa" and "MN/m^2" are all MPa. Empty text is a pure number."""
    key = _key(text)
    if key in ("ton", "tons"):
        raise InputError(f"'{text}' is ambiguous. Write 't' for 1,000 kg or 'US ton' for 2,000 lb.")
    if key not in _BY_KEY:
        hint = did_you_mean(text[:40], (unit.symbol for unit in _UNITS))
        raise InputError(f"'{text[:40]}' is not a unit that BetaSpan knows.{hint}")
    return _BY_KEY[key]


def units_of(dimension: str) -> list[str]:
    """The symbols of a dimension such as "length" or "stress", for the choices of a form."""
    return list(_SIZES[dimension])


def convert(value: Value, from_unit: str, to_unit: str) -> Value:
    """`value`, a number or an array, in another unit. Units of different dimensions are refused."""
    source, target = parse_unit(from_unit), parse_unit(to_unit)
    if source.dimension != target.dimension:
        raise InputError(
            f"{source.symbol} is a unit of {source.dimension}, not of {target.dimension}. "
            f"Use one of {', '.join(units_of(target.dimension))}."
        )
    return value * (source.size / target.size)
