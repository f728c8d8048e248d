"""Tables of bridges, inspections or both: BetaSpan's own, and any other through a mapping."""

import datetime
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from core.errors import InputError, did_you_mean
from core.file_kinds import LoadOptions
from core.tables import Column, Date, Problems, Table, Text, parse_columns
from core.tables.dates import latest_day, parse_date
from core.tables.problems import quoted
from inspections.condition import RATED
from inspections.importing.mapping import FIELDS, INVENTORY_FIELDS, UNITS, Mapping, year_headers
from inspections.importing.network import RECORDS, Batch
from inspections.importing.readers.fields import (
    Reading,
    blank_implausible,
    class_column,
    column_for,
    rate,
    reject_conflicts,
    with_classes,
)
from inspections.scales import Scale

ScaleFinder = Callable[[str], Scale]
VISIT = ["bridge_id", "date", "date_precision"]


def own_mapping(table: Table) -> Mapping:
    """The mapping of a table whose headers are the fields' names."""
    return Mapping(columns={name: header for name in FIELDS if (header := table.find(name))})


def holds_inventory(mapping: Mapping) -> bool:
    """Whether the table may bring new bridges. A list of dated inspections alone may not."""
    names = mapping.columns.keys()
    return bool(mapping.yearly or names & {*INVENTORY_FIELDS, "former_ids"}) or not names & {"date", *RATED}


def stated_date(options: LoadOptions) -> tuple[pd.Timestamp, str] | None:
    if not options.date:
        return None
    day, precision = parse_date(options.date, options.date_order)
    return pd.Timestamp(day).as_unit("s"), precision


def this_year() -> tuple[pd.Timestamp, str]:
    return pd.Timestamp(datetime.date.today().year, 1, 1).as_unit("s"), "year"


def reject_future(dates: pd.Series, header: str | None, problems: Problems) -> None:
    future = dates[dates > pd.Timestamp(latest_day())]
    problems.error_rows(future, header, lambda day: f"{day.date()} is in the future.")


def read_mapped(
    table: Table, mapping: Mapping, options: LoadOptions, get_scale: ScaleFinder, is_own: bool = False
) -> Batch:
    problems = table.problems
    table.options = replace(
        options,
        date_order=options.date_order or mapping.date_order,
        decimal=options.decimal or mapping.decimal,
    )
    yearly = {name: year_headers(table.headers, form) for name, form in mapping.yearly.items()}
    _check_headers(table, mapping, yearly)
    frame = parse_columns(table, _columns(mapping, yearly, is_own), report_unknown=is_own)
    if not is_own:
        _report_unmapped(table, mapping, yearly)
    frame = frame.assign(scale=frame["scale"].replace("", options.scale or mapping.scale))

    inspections = _dated_inspections(frame, mapping, options, get_scale, problems)
    if yearly:
        history = _yearly_inspections(frame, yearly, get_scale, problems)
        inspections = pd.concat([_not_dated_in(history, inspections), inspections])
    reject_conflicts(inspections, VISIT, "bridge and date", problems)
    if not holds_inventory(mapping):
        return Batch(
            inspections=inspections, counted="inspections", skipped=_unrated(frame, inspections, problems)
        )

    bridges = frame[["bridge_id", *(name for name in INVENTORY_FIELDS if name in mapping.columns)]].copy()
    blank_implausible(bridges, mapping.columns, problems)
    if stated := stated_date(options):
        bridges["inventory_date"] = stated[0]
    reject_future(frame["inventory_date"], mapping.columns.get("inventory_date"), problems)
    if "date" in mapping.columns:
        _report_disagreement(bridges, problems)
        bridges = bridges.loc[frame["date"].sort_values(kind="stable", na_position="first").index]
    else:
        reject_conflicts(bridges, ["bridge_id"], "bridge", problems)
    return Batch(bridges, _aliases(frame, problems), inspections)


def _check_headers(table: Table, mapping: Mapping, yearly: dict[str, dict[int, str]]) -> None:
    missing = [header for header in mapping.columns.values() if not table.find(header)]
    missing += [mapping.yearly[name] for name, headers in yearly.items() if not headers]
    for header in missing:
        message = (
            f"The mapping needs this column, and the file has none.{did_you_mean(header, table.headers)}"
        )
        table.problems.error(table.header_row, header, message, fatal=True)
    if missing:
        table.problems.raise_errors()


def _columns(mapping: Mapping, yearly: dict[str, dict[int, str]], is_own: bool) -> list[Column]:
    columns = [column_for("bridges", "bridge_id", required=True)]
    for name in INVENTORY_FIELDS:
        unit = (
            {"unit": mapping.units.get(name, UNITS[name]), "factor": mapping.factor(name)}
            if name in UNITS
            else {}
        )
        columns.append(column_for("bridges", name, mapping.words.get(name), lenient=True, **unit))
    columns += [Text("former_ids"), Date("date"), *map(Reading, RATED), class_column("condition")]
    columns += [Text("scale", max_length=50), column_for("inspections", "notes")]
    if is_own:
        return columns
    mapped = [replace(column, header=mapping.columns.get(column.name, "")) for column in columns]
    return mapped + [
        Reading(f"{name} {year}", header=header) for name in yearly for year, header in yearly[name].items()
    ]


def _report_unmapped(table: Table, mapping: Mapping, yearly: dict[str, dict[int, str]]) -> None:
    used = {table.find(header) for header in mapping.columns.values()}
    used.update(header for headers in yearly.values() for header in headers.values())
    if left := [header for header in table.cells if header not in used and table.cells[header].any()]:
        table.problems.warn(
            table.header_row, None, f"The mapping leaves out: {', '.join(map(quoted, left))}."
        )


def _report_disagreement(bridges: pd.DataFrame, problems: Problems) -> None:
    """A sheet of both bridges and inspections repeats each bridge, perhaps with values that changed."""
    distinct = bridges.drop_duplicates().replace("", None).groupby("bridge_id").nunique()
    for name, count in (distinct > 1).sum().items():
        if count:
            message = f"The rows of one bridge differ in this, for {count:,} of them. The latest row counts."
            problems.warn(None, str(name), message)


def _rated(
    readings: pd.DataFrame,
    scales: pd.Series,
    headers: dict[str, str],
    get_scale: ScaleFinder,
    problems: Problems,
) -> pd.DataFrame:
    """Ratings for rows that may each have a scale of their own."""
    parts = [pd.DataFrame(columns=list(RATED), dtype=float).assign(scale="")]
    for key, rows in readings.groupby(scales):
        try:
            parts.append(rate(rows, get_scale(str(key).lower()), headers, problems))
        except InputError as error:
            problems.error(int(rows.index[0]), "scale", str(error), fatal=True)
    return pd.concat(parts).reindex(readings.index).fillna({"scale": ""})


def _dated_inspections(
    frame: pd.DataFrame, mapping: Mapping, options: LoadOptions, get_scale: ScaleFinder, problems: Problems
) -> pd.DataFrame:
    headers = mapping.columns
    ratings = _rated(frame[list(RATED)], frame["scale"], headers, get_scale, problems)
    ratings = with_classes(ratings, frame["condition"])
    rows = frame[[*VISIT, "notes"]].join(ratings)
    rows = rows[(rows["scale"] != "") | ((rows["notes"] != "") & rows["date"].notna())]
    undated = rows["date"].isna()
    if stated := stated_date(options):
        rows.loc[undated, ["date", "date_precision"]] = stated
    elif "date" in headers and mapping.yearly:
        problems.warn_rows(
            rows["date"][undated], headers["date"], "With no date, only the yearly ratings count."
        )
        rows = rows[~undated]
    elif "date" in headers:
        problems.error_rows(
            problems.good_rows(rows[undated])["date"], headers["date"], "A date is needed here."
        )
    elif not holds_inventory(mapping):
        problems.error(
            None, "date", "This column is missing. Add it, or give one date for all rows with --date."
        )
    elif undated.any():
        problems.warn(
            None, "date", "The ratings have no date and count as this year's. Give one with --date."
        )
        rows.loc[undated, ["date", "date_precision"]] = this_year()
    reject_future(rows["date"], headers.get("date"), problems)
    return rows


def _yearly_inspections(
    frame: pd.DataFrame, yearly: dict[str, dict[int, str]], get_scale: ScaleFinder, problems: Problems
) -> pd.DataFrame:
    years = []
    for year in sorted({year for headers in yearly.values() for year in headers}):
        headers = {name: by_year[year] for name, by_year in yearly.items() if year in by_year}
        readings = pd.DataFrame({name: frame[f"{name} {year}"] for name in headers})
        ratings = _rated(readings, frame["scale"], headers, get_scale, problems)
        date = pd.Timestamp(year, 1, 1).as_unit("s")
        rows = ratings.assign(bridge_id=frame["bridge_id"], date=date, date_precision="year")
        years.append(rows[rows["scale"] != ""])
        reject_future(years[-1]["date"], next(iter(headers.values())), problems)
    return pd.concat(years)


def _not_dated_in(history: pd.DataFrame, dated: pd.DataFrame) -> pd.DataFrame:
    """A year's column and a dated inspection of that year are one visit."""
    known = set(zip(dated["bridge_id"], dated["date"].dt.year, strict=True))
    return history.loc[
        [pair not in known for pair in zip(history["bridge_id"], history["date"].dt.year, strict=True)]
    ]


def _unrated(frame: pd.DataFrame, inspections: pd.DataFrame, problems: Problems) -> int:
    empty = problems.good_rows(frame.drop(inspections.index))["bridge_id"]
    if len(empty) and len(empty) == len(frame):
        problems.error(None, None, f"No row has a rating. The columns for them are {', '.join(RATED)}.")
    else:
        problems.warn_rows(empty, None, "This row has no rating and was left out.")
    return len(empty)


def _aliases(frame: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    given = frame[frame["former_ids"] != ""]
    former = given["former_ids"].str.split(";").explode().astype(object).str.strip()
    longest = RECORDS["aliases"].field("former_id").max_length
    problems.error_rows(
        former[former.str.len() > longest], "former_ids", f"A number has over {longest} characters."
    )
    aliases = pd.DataFrame({"former_id": former, "bridge_id": given["bridge_id"].reindex(former.index)})
    return aliases[aliases["former_id"] != ""]
