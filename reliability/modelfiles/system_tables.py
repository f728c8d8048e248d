"""Nodes, members and cut sets as tables, which a spreadsheet can write and read."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from pydantic import BaseModel

from core.errors import InputError
from core.tables import Choice, Column, Number, Problems, Source, Text, read_columns
from reliability.modelfiles.reading import validate
from reliability.structures.deck import description
from reliability.structures.deck.building import HELD

Record = dict[str, Any]

NODE_COLUMNS = [
    Text("name", aliases=("node",), required=True),
    Number("x_m", aliases=("x",), required=True, unit="m"),
    Number("y_m", aliases=("y",), required=True, unit="m"),
    Choice("support", list(HELD)),
]
SOURCE_COLUMNS = [Text("element"), Text("state"), Number("beta"), Number("probability")]
MEMBER_COLUMNS = [
    Text("name", aliases=("member",), required=True),
    Text("start", aliases=("from",), required=True),
    Text("end", aliases=("to",), required=True),
    *(Number(name, required=field.is_required()) for name, field in description.Section.model_fields.items()),
    *SOURCE_COLUMNS,
]
CUT_SET_COLUMNS = [
    Text("cut_set", aliases=("set",), required=True),
    Text("component", aliases=("member",), required=True, max_length=60),
    *SOURCE_COLUMNS,
]
NOTES = Text("notes", aliases=("note", "remarks", "remark", "comments", "comment"))
MAX_CUT_SET_ROWS = 40_000


def read_nodes(source: Source) -> list[Record]:
    """The `nodes` of a deck."""
    records, problems = _read(source, NODE_COLUMNS, description.MAX_MEMBERS)
    for row, record in records.items():
        _check(description.Node, record, row, problems)
    problems.raise_errors()
    return list(records.values())


def read_members(source: Source, nodes: Sequence[Record]) -> tuple[list[Record], list[Record]]:
    """The `members` of a deck, and the `conditions` of those whose rows give one."""
    records, problems = _read(source, MEMBER_COLUMNS, description.MAX_MEMBERS)
    names = {node["name"] for node in nodes}
    by_source: dict[tuple[tuple[str, Any], ...], list[str]] = {}
    for row, record in records.items():
        if found := _take_source(record, row, problems):
            by_source.setdefault(tuple(found.items()), []).append(record["name"])
        _check(description.Member, record, row, problems)
        for end in ("start", "end"):
            if record[end] not in names:
                problems.error(row, end, f"There is no node '{record[end][:60]}'.")
    problems.raise_errors()
    conditions = [{"members": members, **dict(found)} for found, members in by_source.items()]
    return list(records.values()), conditions


def read_cut_sets(source: Source) -> tuple[list[list[str]], dict[str, Record]]:
    """The `cut_sets` of a system, from a row for each member of each, and the `components` that rows give."""
    records, problems = _read(source, CUT_SET_COLUMNS, MAX_CUT_SET_ROWS)
    cut_sets: dict[str, list[str]] = {}
    components: dict[str, Record] = {}
    for row, record in records.items():
        name = record["component"]
        cut_sets.setdefault(record["cut_set"], []).append(name)
        found = _take_source(record, row, problems)
        if found and components.setdefault(name, found) != found:
            problems.error(row, next(iter(found)), f"An earlier row gives '{name}' another value.")
    problems.raise_errors()
    return list(cut_sets.values()), components


def cut_set_frame(cut_sets: Sequence[Record]) -> pd.DataFrame:
    """The cut sets of a result, in the form that `read_cut_sets` takes."""
    rows = [(number, name) for number, each in enumerate(cut_sets, start=1) for name in each["members"]]
    return pd.DataFrame(rows, columns=["cut_set", "component"])


def _read(source: Source, columns: Sequence[Column], most: int) -> tuple[dict[int, Record], Problems]:
    """The filled cells of each row. An unknown column is an error, since it may be a misspelt capacity."""
    frame, problems = read_columns(source, [*columns, NOTES])
    frame = frame.drop(columns=NOTES.name)
    if not 0 < len(frame) <= most:
        raise InputError(f"{source.name}: the table must have 1 to {most:,} rows, not {len(frame):,}.")
    for warning in problems.warnings:
        if warning.column and warning.column not in frame:
            problems.error(warning.row, warning.column, warning.message.replace(" and was left out", ""))
    records = {
        row: {key: value for key, value in cells.items() if value != "" and not pd.isna(value)}
        for row, cells in frame.to_dict("index").items()
    }
    return records, problems


def _take_source(record: Record, row: int, problems: Problems) -> Record:
    """Moves the cells that say where a probability comes from out of the record."""
    found = {column.name: record.pop(column.name) for column in SOURCE_COLUMNS if column.name in record}
    if found:
        _check(description.Source, found, row, problems)
    return found


def _check(schema: type[BaseModel], record: Record, row: int, problems: Problems) -> None:
    try:
        validate(schema, record)
    except InputError as error:
        for line in str(error).splitlines():
            column, _, cause = line.partition(": ")
            problems.error(row, *((column, cause) if column in record else (None, line)))
