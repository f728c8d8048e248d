"""Reading a yearly matrix, and observations of states, from tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from core.errors import InputError, did_you_mean
from core.tables import Date, Number, Source, Table, Text, parse_columns, read_table
from core.tables.problems import quoted
from deterioration.markov.chain import MAX_NAME_LENGTH, MAX_STATES, MarkovChain
from deterioration.markov.graph_fit import StatePairs, state_pairs
from inspections.network import decimal_years

LIST_COLUMNS = [
    Text("from", required=True, max_length=MAX_NAME_LENGTH),
    Text("to", required=True, max_length=MAX_NAME_LENGTH),
    Number("probability", required=True, low=0, high=1),
]
OBSERVATION_COLUMNS = [
    Text("bridge_id", required=True),
    Text("member"),
    Date("date", required=True),
    Text("state", required=True),
]
MAX_OBSERVATIONS = 20_000


def read_matrix(source: Source | str | Path) -> MarkovChain:
    """A square table whose first column is the state left, or a list of `from`, `to` and `probability`."""
    table = read_table(source, expected=["from", "to", "probability", "state"])
    transitions = _listed(table) if table.find("to") and table.find("probability") else _square(table)
    table.problems.raise_errors()
    try:
        return MarkovChain.from_transitions(transitions)
    except InputError as error:
        raise InputError(f"{table.problems.file}: {error}") from error


def read_observations(source: Source | str | Path, chain: MarkovChain) -> tuple[StatePairs, list[str]]:
    """Pairs from a table of `bridge_id`, `date`, `state` and, if a bridge has several, `member`; and warnings."""
    table = read_table(source, expected=[column.name for column in OBSERVATION_COLUMNS])
    problems = table.problems
    if len(table.cells) > MAX_OBSERVATIONS:
        raise InputError(f"{problems.file}: more than the limit of {MAX_OBSERVATIONS:,} observations.")
    rows = problems.good_rows(parse_columns(table, OBSERVATION_COLUMNS))
    unknown = rows["state"][~rows["state"].isin([*chain.states, ""])]
    problems.error_rows(
        unknown,
        "state",
        lambda state: f"The matrix has no state {quoted(state)}.{did_you_mean(state, chain.states)}",
    )
    rows = rows.drop_duplicates()
    twice = rows.duplicated(["bridge_id", "member", "date"])
    problems.error_rows(rows["state"][twice], "state", "An earlier row gives another state on this date.")
    problems.raise_errors()

    rows = rows.sort_values(["bridge_id", "member", "date"])
    pairs = state_pairs(
        chain,
        member=rows.groupby(["bridge_id", "member"]).ngroup().to_numpy(),
        bridge=pd.factorize(rows["bridge_id"])[0],
        year=decimal_years(rows["date"], rows["date_precision"]),
        quantities=np.eye(len(chain.states))[pd.Index(chain.states).get_indexer(rows["state"])],
    )
    if not pairs.elapsed.size:
        raise InputError(f"{problems.file}: no member is seen twice in states that the graph can join.")
    return pairs, [warning.describe(problems.file) for warning in problems.warnings]


def _listed(table: Table) -> dict[str, dict[str, float]]:
    """A state that is never left needs no row of its own."""
    rows = table.problems.good_rows(parse_columns(table, LIST_COLUMNS))
    table.problems.error_rows(
        rows["to"][rows.duplicated(["from", "to"])], "to", "This change is listed twice."
    )
    transitions: dict[str, dict[str, float]] = {}
    for left, entered, probability in rows[["from", "to", "probability"]].itertuples(index=False):
        transitions.setdefault(left, {})[entered] = probability
    return transitions | {state: {state: 1.0} for state in rows["to"] if state not in transitions}


def _square(table: Table) -> dict[str, dict[str, float]]:
    """An empty cell is zero."""
    corner, *states = table.headers
    if not 2 <= len(states) <= MAX_STATES:
        raise InputError(
            f"{table.problems.file}: the header must name 2 to {MAX_STATES} states after its first cell."
        )
    columns = [Text(corner, required=True), *(Number(state, low=0, high=1) for state in states)]
    rows = parse_columns(table, columns)
    spelling = {state.casefold(): state for state in states}
    left = rows[corner].map(lambda state: state if state in states else spelling.get(state.casefold(), state))
    left = left[left != ""]
    table.problems.error_rows(
        left[left.duplicated()], corner, lambda state: f"State {quoted(state)} has two rows."
    )
    table.problems.error_rows(
        left[~left.isin(states)], corner, lambda state: f"State {quoted(state)} is not in the header."
    )
    for state in states:
        if state not in left.to_numpy():
            table.problems.error(table.header_row, state, f"State {quoted(state)} has no row.")
    return {
        state: rows.loc[row, states].fillna(0.0).to_dict() for row, state in left.head(MAX_STATES).items()
    }
