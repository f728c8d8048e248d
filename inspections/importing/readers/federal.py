"""What the readers of US federal files share: ids, names and the age of an inventory."""

import pandas as pd

from assets.identity import unpadded
from core.errors import InputError
from core.file_kinds import LoadOptions
from core.tables import Problems
from inspections.importing.network import RECORDS
from inspections.importing.readers import us_codes
from inspections.importing.readers.fields import limits_of
from inspections.importing.readers.us_columns import state_code

RECENT_SHARE = 0.95
"""A file is as recent as this share of its inspections, so that a few mistyped years cannot make it newer."""


def stated_state(options: LoadOptions, problems: Problems) -> str:
    if not options.state:
        problems.error(None, None, "No column gives the state. Name it with --state, as in --state NE.")
        problems.raise_errors()
    try:
        return state_code(options.state)
    except ValueError as error:
        raise InputError(f"--state: {error}") from error


def federal_ids(states: pd.Series, numbers: pd.Series) -> pd.Series:
    """`<state>-<number>`. Of ids that differ only in padding, all take the spelling of the last."""
    ids = [f"{state}-{number}" for state, number in zip(states.tolist(), numbers.tolist(), strict=True)]
    keys = list(map(unpadded, ids))
    spelling = dict(zip(keys, ids, strict=True))
    return pd.Series([spelling[key] for key in keys], states.index, dtype=object)


def names(carries: pd.Series, crosses: pd.Series) -> pd.Series:
    pairs = zip(carries.tolist(), crosses.tolist(), strict=True)
    return pd.Series(
        [(f"{a} over {b}" if a and b else a or b)[:200] for a, b in pairs], carries.index, dtype=object
    )


def regions(states: pd.Series, counties: pd.Series) -> pd.Series:
    """The county's name, or where the file has only its code, "MD county 031"."""
    pairs = list(zip(states.tolist(), counties.tolist(), strict=True))
    region = {
        (state, county): f"{us_codes.ABBREVIATIONS[state]} county {county.zfill(3)}"
        if county.isdigit()
        else county
        for state, county in set(pairs)
    }
    return pd.Series([region[pair] for pair in pairs], states.index, dtype=object)


def percent(trucks: pd.Series, vehicles: pd.Series) -> pd.Series:
    return (100 * trucks / vehicles.where(vehicles > 0)).round(1)


def file_date(inspected: pd.Series) -> pd.Timestamp:
    """No federal file states its own date. NaT if no inspection has one either."""
    return inspected.quantile(RECENT_SHARE, interpolation="lower")


def within_limits(bridges: pd.DataFrame, headers: dict[str, str], problems: Problems) -> pd.DataFrame:
    """Blank the figures that a bridge cannot have. Zero, where it is impossible, stands for "not recorded"."""
    for name in filter(lambda name: RECORDS["bridges"].dtype(name) == "float64", map(str, bridges)):
        low, high = limits_of("bridges", name)
        values = bridges[name]
        outside = (values < low) | (values > high)
        problems.warn_rows(
            values[outside & (values != 0)],
            headers.get(name, name),
            f"{{:g}} is not possible for {name}. It was left blank.".format,
        )
        bridges[name] = values.mask(outside)
    return bridges
