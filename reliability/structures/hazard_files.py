"""Hazard curves from the tables that OpenQuake and the USGS hazard tools write."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from core.errors import InputError
from core.tables import Number, Table, parse_columns
from reliability.engine.schema import at
from reliability.modelfiles import validate
from reliability.structures.hazard import HazardCurve, intensity_measure

MAX_SITES = 50_000

_ACCELERATION = Number(
    "Ground Motion (g)", aliases=("ground motion", "acceleration_g"), required=True, positive=True
)
_RATE = Number(
    "Annual Frequency of Exceedence",
    aliases=("annual frequency of exceedance", "annual_rate"),
    required=True,
    low=0,
)
_LONGITUDE = Number("lon", required=True, low=-180, high=180)
_LATITUDE = Number("lat", required=True, low=-90, high=90)
HEADERS = (*_ACCELERATION.names, *_RATE.names, "lon", "lat", "depth")

_LEVEL = re.compile(r"poe-(\d*[.,]?\d+(?:e[-+]?\d+)?)", re.IGNORECASE)
_YEARS = re.compile(r"investigation_time\s*=\W{0,4}?(\d*\.?\d+(?:e[-+]?\d+)?)", re.IGNORECASE)
_MEASURE = re.compile(r"\bimt\s*=\W{0,4}(\w+(?:\([^)]{0,20}\))?)", re.IGNORECASE)
# "sa02" and "sa10" are left out: they may or may not hide a decimal point.
_MEASURE_IN_NAME = re.compile(r"(?<![a-z])(pga|sa\(?(?:\d[.p]\d+|[1-9])s?)(?![a-z0-9]|[._]\d)", re.IGNORECASE)


@dataclass(frozen=True)
class SiteCurve:
    name: str
    curve: HazardCurve
    latitude: float | None = None
    longitude: float | None = None


def _is_openquake(table: Table) -> bool:
    return any(map(_LEVEL.fullmatch, table.headers))


def is_hazard_table(table: Table) -> bool:
    return _is_openquake(table) or bool(table.find(*_ACCELERATION.names) and table.find(*_RATE.names))


def _stated(pattern: re.Pattern[str], table: Table) -> str | None:
    """A value from the lines above the header, which OpenQuake writes in more than one style."""
    match = pattern.search(",".join(cell for row in table.preamble for cell in row))
    return match[1] if match else None


def _curve(table: Table, row: int | None, **values: object) -> HazardCurve | None:
    try:
        return validate(HazardCurve, values)
    except InputError as error:
        table.problems.error(row, None, str(error))
        return None


def _openquake_terms(table: Table) -> tuple[str, float]:
    """The intensity measure and the years that the probabilities cover."""
    measure, years = _stated(_MEASURE, table), _stated(_YEARS, table)
    if measure is None or years is None or float(years) <= 0:
        raise InputError(
            f"{table.problems.file}: the first line must give investigation_time and imt, as in "
            "# investigation_time=50.0, imt='PGA'. They turn the probabilities into annual rates."
        )
    with at(table.problems.file):
        return intensity_measure(measure), float(years)


def _read_openquake(table: Table, name: str) -> list[SiteCurve]:
    measure, years = _openquake_terms(table)
    if table.cells.empty:
        table.problems.error(None, None, "The file holds no site.")
    if len(table.cells) > MAX_SITES:
        raise InputError(f"{table.problems.file}: more than the limit of {MAX_SITES:,} sites.")
    levels = {
        header: float(match[1].replace(",", "."))
        for header in table.headers
        if (match := _LEVEL.fullmatch(header))
    }
    levels = dict(sorted(levels.items(), key=lambda level: level[1]))
    for header in levels:
        if (other := table.find(header)) != header:
            raise InputError(
                f"{table.problems.file}: write the levels {other} and {header} with equal decimals."
            )
    columns = [_LONGITUDE, _LATITUDE, *(Number(header, required=True, low=0, high=1) for header in levels)]
    frame = table.problems.good_rows(parse_columns(table, columns, report_unknown=False))
    repeated = frame.duplicated(["lon", "lat"])
    table.problems.error_rows(frame.loc[repeated, "lon"], "lon", "An earlier row has the same position.")
    sites = []
    for row, longitude, latitude, *probabilities in frame[~repeated].itertuples():
        if not any(probabilities[1:]):
            table.problems.warn(row, None, "This site has no hazard and was left out.")
        elif curve := _curve(
            table,
            row,
            measure=measure,
            accelerations_g=[*levels.values()],
            exceedance=probabilities,
            years=years,
        ):
            sites.append(SiteCurve(f"{name} ({latitude:.5f}, {longitude:.5f})", curve, latitude, longitude))
    return sites


def _usgs_measure(table: Table, name: str) -> str | None:
    if stated := _stated(_MEASURE, table):
        return stated
    hints = {intensity_measure(hint) for hint in _MEASURE_IN_NAME.findall(name)}
    if len(hints) == 1:
        measure = hints.pop()
        table.problems.warn(None, None, f"The intensity measure, {measure}, was taken from the file's name.")
        return measure
    table.problems.warn(None, None, "The file does not name its intensity measure. State it before use.")
    return None


def _read_usgs(table: Table, name: str) -> list[SiteCurve]:
    frame = parse_columns(table, [_ACCELERATION, _RATE]).sort_values(_ACCELERATION.name)
    accelerations, rates = frame[_ACCELERATION.name], frame[_RATE.name]
    rising = rates.diff() > 0
    table.problems.error_rows(
        accelerations[rising],
        table.find(*_RATE.names),
        lambda level: f"The hazard curve rises at {level:g} g. Stronger shaking cannot be more frequent.",
    )
    table.problems.raise_errors()  # A curve with a point left out would be another curve.
    measure = _usgs_measure(table, name)
    curve = _curve(table, None, measure=measure, accelerations_g=[*accelerations], exceedance=[*rates])
    return [SiteCurve(name, curve)] if curve else []


def read_hazard_table(table: Table, file_name: str) -> list[SiteCurve]:
    """The good sites of a table. What is wrong with the others goes to `table.problems`."""
    if not is_hazard_table(table):
        raise InputError(
            f"{table.problems.file}: this is no hazard curve. Expected OpenQuake's columns lon, lat and "
            f"poe-<level>, or the USGS columns '{_ACCELERATION.name}' and '{_RATE.name}'."
        )
    name = PurePath(file_name).stem[:150]
    return _read_openquake(table, name) if _is_openquake(table) else _read_usgs(table, name)
