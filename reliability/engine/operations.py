"""The operations that an expression may use, each with its derivatives.

An undefined value (NaN) passes through every one of them, comparisons included, so it cannot turn into a
number that looks safe.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Function = Callable[..., Any]


@dataclass(frozen=True)
class Operation:
    """`pulls[i](weight, result, *arguments)` is weight · ∂result/∂argument i, or None where that is zero."""

    apply: Function
    pulls: tuple[Function | None, ...]
    smooth: bool = True


def _same(weight: Any, *_: Any) -> Any:
    return weight


def _opposite(weight: Any, *_: Any) -> Any:
    return -weight


def _comparison(compare: Function) -> Operation:
    def apply(a: Any, b: Any) -> Any:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))

    return Operation(apply, (None, None), smooth=False)


def _choice(choose: Function) -> Operation:
    return Operation(choose, (lambda w, y, a, b: w * (y == a), lambda w, y, a, b: w * (y != a)), smooth=False)


def _power(a: Any, b: Any) -> Any:
    # IEEE 754 defines NaN ** 0 and 1 ** NaN as 1.
    if np.ndim(b) == 0 and b != 0 and not np.isnan(b):
        return np.asarray(a) ** float(b)
    return np.where(np.isnan(a) | np.isnan(b), np.nan, np.power(a, b))


def _where(test: Any, a: Any, b: Any) -> Any:
    return np.where(np.isnan(test), np.nan, np.where(test != 0, a, b))


COMPARISONS = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}

FUNCTIONS = {
    "min": _choice(np.minimum),
    "max": _choice(np.maximum),
    "abs": Operation(np.abs, (lambda w, y, a: np.where(a < 0, -w, w),), smooth=False),
    "sqrt": Operation(np.sqrt, (lambda w, y, a: 0.5 * w / y,)),
    "exp": Operation(np.exp, (lambda w, y, a: w * y,)),
    "log": Operation(np.log, (lambda w, y, a: w / a,)),
    "sin": Operation(np.sin, (lambda w, y, a: w * np.cos(a),)),
    "cos": Operation(np.cos, (lambda w, y, a: -w * np.sin(a),)),
    "tan": Operation(np.tan, (lambda w, y, a: w * (1 + y * y),)),
    "where": Operation(
        _where,
        (None, lambda w, y, test, a, b: w * (test != 0), lambda w, y, test, a, b: w * (test == 0)),
        smooth=False,
    ),
}

OPERATIONS = {
    "+": Operation(np.add, (_same, _same)),
    "-": Operation(np.subtract, (_same, _opposite)),
    "*": Operation(np.multiply, (lambda w, y, a, b: w * b, lambda w, y, a, b: w * a)),
    "/": Operation(np.divide, (lambda w, y, a, b: w / b, lambda w, y, a, b: -w * y / b)),
    "**": Operation(
        _power, (lambda w, y, a, b: w * b * _power(a, b - 1), lambda w, y, a, b: w * y * np.log(a))
    ),
    "negate": Operation(np.negative, (_opposite,)),
    **COMPARISONS,
    **FUNCTIONS,
}
