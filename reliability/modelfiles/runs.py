"""The points that an engineer runs in their own program, and the results that come back, as tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from core.errors import InputError
from core.tables import Number, Problems, ReadOptions, Source, Text, parse_columns, read_table
from reliability.engine.kriging.learning import MAX_POINTS
from reliability.modelfiles import parse_document
from reliability.modelfiles.kinds.external import DIGITS, LARGEST_VALUE, MARGIN, POINT, ExternalFile

Run = dict[str, float]


def points_table(spec: ExternalFile, points: Sequence[Mapping[str, float]]) -> pd.DataFrame:
    """The points numbered on from the runs so far, with an empty column for the results."""
    table = pd.DataFrame(list(points), columns=[*spec.variables, MARGIN])
    table.insert(0, POINT, range(len(spec.runs) + 1, len(spec.runs) + len(points) + 1))
    return table


def read_runs(spec: ExternalFile, source: Source | str) -> tuple[list[Run], Problems]:
    """The rows of a file that have a result. Raises `TableError`, listing every fault."""
    numbers = [Number(name, required=True, low=-LARGEST_VALUE, high=LARGEST_VALUE) for name in spec.variables]
    result = Number(MARGIN, low=-LARGEST_VALUE, high=LARGEST_VALUE)
    table = read_table(source, ReadOptions(), [*spec.variables, MARGIN])
    problems = table.problems
    frame = parse_columns(table, [Text(POINT), *numbers, result]).drop(columns=POINT)
    frame = problems.good_rows(frame)
    waiting = frame[MARGIN].isna()
    if waiting.all() and not problems.errors:
        problems.error(None, MARGIN, "No row has a result. Fill in this column from your program.")
    if len(frame) > MAX_POINTS:
        problems.error(None, None, f"A model takes at most {MAX_POINTS} runs.")
    problems.raise_errors()
    problems.warn_rows(frame.loc[waiting, MARGIN], MARGIN, "This row has no result, and was left out.")
    done = frame[~waiting]
    runs = [dict(zip(done.columns, row, strict=True)) for row in done.to_numpy().tolist()]
    for position, name, why in spec.out_of_range(runs):
        problems.error(int(done.index[position]), name, why)
    problems.raise_errors()
    return runs, problems


def with_runs(spec: ExternalFile, runs: Sequence[Run]) -> ExternalFile:
    """The model with more runs. A point that was run before takes the new result."""

    def point(run: Run) -> tuple[str, ...]:
        return tuple(f"{run.get(name, np.nan):.{DIGITS - 2}g}" for name in spec.variables)

    merged = list({point(run): run for run in [*spec.runs, *runs]}.values())
    if len(merged) > MAX_POINTS:
        raise InputError(f"A model takes at most {MAX_POINTS} runs.")
    longer = parse_document({**spec.document(), "runs": merged})
    assert isinstance(longer, ExternalFile)
    return longer
