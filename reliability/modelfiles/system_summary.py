"""The tables of a system's result, as headers and rows of text for the terminal."""

from collections.abc import Iterator
from typing import Any

from core.formatting import significant

CUT_SETS_SHOWN = 10


def system_tables(extras: dict[str, Any]) -> Iterator[tuple[list[str], list[list[str]]]]:
    """Nothing, for a result with no cut sets."""
    cut_sets = extras.get("cut_sets")
    if not cut_sets:
        return
    keys = ("year", "pf_lower", "pf_exact", "pf_upper", "pf_left_out")
    yield (
        ["Year", "Lower bound", "Exact", "Upper bound", "Left out"],
        [[significant(year[key], 4) for key in keys] for year in extras["years"]],
    )
    yield (
        [f"Likeliest cut sets, of {len(cut_sets):,}", "Pf"],
        [
            [", ".join(each["members"]), significant(each["probability"])]
            for each in cut_sets[:CUT_SETS_SHOWN]
        ],
    )
    if repairs := extras["repairs"]:
        yield (
            ["Repair, in this order", "Pf then, at most"],
            [[each["member"], significant(each["pf_cautious"])] for each in repairs],
        )
