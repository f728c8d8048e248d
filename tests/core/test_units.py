import numpy as np
import pytest
from scipy import constants

from core import units
from core.errors import InputError
from core.units import convert, parse_unit


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("psi", "Pa", constants.psi),
        ("ksi", "MPa", constants.psi / 1000),
        ("kg/cm²", "MPa", constants.kgf / 100),
        ("US ton", "t", constants.short_ton / 1000),
        ("mi", "km", constants.mile / 1000),
        ("kip·ft", "kNm", constants.lbf * constants.foot),
        ("cm²/m", "mm²/m", 100),
        ("gal", "g", 0.01 / constants.g),
        ("mph", "m/s", constants.mph),
    ],
)
def test_factors_match_scipy(source, target, factor):
    assert convert(np.array([1.0, 3.0]), source, target) == pytest.approx([factor, 3 * factor], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "symbol"),
    [("N/mm2", "MPa"), (" mpa ", "MPa"), ("MN/m^2", "MPa"), ("kN.m", "kNm"), ("kip-ft", "kip·ft"), ("", "-")],
)
def test_spellings(text, symbol):
    assert parse_unit(text).symbol == symbol


def test_no_symbol_hides_another():
    assert all(parse_unit(unit.symbol) == unit for unit in units._UNITS)


@pytest.mark.parametrize(
    ("source", "message"),
    [("mm", "mm is a unit of length, not of stress"), ("MPaa", "Did you mean 'MPa'"), ("tons", "ambiguous")],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        convert(1.0, source, "MPa")
