"""Rows of text from CSV and its relatives."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TextIO

from core.errors import InputError
from core.tables import limits
from core.tables.problems import Problems

SEPARATORS = "\t;|,"
SAMPLE_LINES = 60
SAMPLE_LINE_LENGTH = 50_000

Row = list[str]


def split_rows(
    text: TextIO, problems: Problems, header_score: Callable[[Row], int]
) -> tuple[str, Iterator[Row]]:
    """The separator, and every row. A row that cannot be split is reported and comes out empty."""
    lines = _lines(text, problems.file)
    sample = list(islice(lines, SAMPLE_LINES))
    if sample and (declared := re.fullmatch(r'"?sep=([^\w"\r\n])"?\s*', sample[0], re.IGNORECASE)):
        separator, sample[0] = declared[1], "\n"
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(sample, candidate, header_score))
    # A space after the separator is padding, unless it may lie inside single-quoted text.
    padded = not any(line.startswith("'") or f"{separator}'" in line for line in sample)
    return separator, _rows(chain(sample, lines), separator, padded, problems)


def rejoin_single_quoted(row: Row, separator: str, width: int) -> Row:
    """Mend a row that is too long because text in single quotes, as in federal US files, holds the separator.

    Apostrophes inside such text are not escaped, so only a quote beside a separator opens or closes it.
    """
    cells = row[:1]
    for position, cell in enumerate(row[1:], 1):
        last, text = cells[-1].strip(), cell.strip()
        is_open = (
            len(last) == 1 or not last.endswith("'") or (text.endswith("'") and not text.startswith("'"))
        )
        if last.startswith("'") and is_open and len(cells) + len(row) - position > width:
            cells[-1] += separator + cell
        else:
            cells.append(cell)
    return cells


def _lines(text: TextIO, name: str) -> Iterator[str]:
    while line := text.readline(limits.MAX_LINE_LENGTH + 1):
        if len(line) > limits.MAX_LINE_LENGTH:
            raise InputError(
                f"{name}: a line is longer than the limit of {limits.MAX_LINE_LENGTH:,} characters."
            )
        yield line


def _fit(sample: list[str], separator: str, header_score: Callable[[Row], int]) -> tuple[int, int, int]:
    """Better separators reveal more known headers, then more rows of one width, then a greater width."""
    try:
        lines = (line[:SAMPLE_LINE_LENGTH] for line in sample)
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = [line.split(separator) for line in sample]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return max(map(header_score, rows), default=0), count, width


def _rows(lines: Iterable[str], separator: str, padded: bool, problems: Problems) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
    number = 0
    while True:
        number += 1
        first_line = reader.line_num + 1
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if reader.line_num > first_line or "limit" in str(error):
                raise InputError(
                    f"{problems.file}, row {number}: a quotation mark is never closed, or a cell is longer "
                    f"than {csv.field_size_limit():,} characters."
                ) from error
            problems.error(number, None, "A quotation mark is misplaced. Inside quotes, write it twice.")
            yield []
