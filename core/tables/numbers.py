"""Numbers as people type them: either decimal mark, grouped thousands, a unit beside the figure."""

import math
import re
import unicodedata
from collections.abc import Iterable

from core.tables.problems import quoted

EXPONENT = r"(?:[eE][+-]?\d{1,3})?"
WITH_POINT = re.compile(
    rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[, '’]\d{{3}})+)(?:\.\d*)?|\.\d+){EXPONENT}", re.ASCII
)
WITH_COMMA = re.compile(
    rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[. '’]\d{{3}})+)(?:,\d*)?|,\d+){EXPONENT}", re.ASCII
)
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
WITHOUT_GROUPING = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


class Ambiguous(ValueError):
    """A value with two readings. Only an option, or other values in the file, can settle it."""


def decimal_mark(texts: Iterable[str]) -> str:
    """ "point" or "comma" if every number that shows its decimal mark agrees; else ""."""
    marks = set()
    for text in texts:
        point, comma = WITH_POINT.fullmatch(text), WITH_COMMA.fullmatch(text)
        if bool(point) != bool(comma):
            marks.add("point" if point else "comma")
    return marks.pop() if len(marks) == 1 else ""


def parse_number(text: str, mark: str = "", unit: str = "") -> float:
    """A finite number. `mark` is needed only for the forms 1,234 and 1.234."""
    figure = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")
    if unit:
        figure = figure.lower().removesuffix(unit.lower()).rstrip()
    if EITHER_WAY.fullmatch(figure):
        if not mark:
            raise Ambiguous(
                f"{quoted(text)} may have a decimal mark or a thousands mark. "
                "Settle it with --decimal point or --decimal comma."
            )
    elif WITH_POINT.fullmatch(figure):
        mark = "point"
    elif WITH_COMMA.fullmatch(figure):
        mark = "comma"
    else:
        raise ValueError(f"{quoted(text)} is not a number{f' in {unit}' if unit else ''}.")
    value = float(figure.translate(WITHOUT_GROUPING[mark]))
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is too large.")
    return value
