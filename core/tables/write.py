"""Writing tables so that a spreadsheet never runs a user's text, and that text reads back unchanged."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from core.errors import InputError

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
XLSX_ROWS = 1_048_576
FORMULA_START = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def guard(text: str) -> str:
    """Put an apostrophe before text that begins like a formula, or like text already guarded."""
    return f"'{text}" if FORMULA_START.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA_START.match(text) else text


def csv_text(frame: pd.DataFrame) -> str:
    """The frame without its index. Numbers keep every digit; lists are joined with semicolons."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    for row in _rows(frame):
        writer.writerow([guard(cell) if isinstance(cell, str) else cell for cell in row])
    return output.getvalue()


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """For a file or a download: with the byte-order mark that Excel needs to see UTF-8."""
    return csv_text(frame).encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with one sheet for each frame, under a frozen header with filters."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        text = book.add_format({"num_format": "@"})
        for name, frame in sheets.items():
            if len(frame) >= XLSX_ROWS:
                raise InputError(
                    f"A sheet holds {XLSX_ROWS - 1:,} rows and {name} has {len(frame):,}. Use CSV."
                )
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(_rows(frame)):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell, text if row else bold)
                    elif isinstance(cell, datetime.date):
                        sheet.write_datetime(row, column, cell, day)
                    elif cell is not None:
                        sheet.write(row, column, cell)
            for column, header in enumerate(frame.columns):
                longest = max((len(str(cell)) for cell in frame.iloc[:200, column]), default=0)
                sheet.set_column(column, column, min(40, max(len(str(header)) + 4, longest + 1)))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(frame), max(len(frame.columns) - 1, 0))
    return output.getvalue()


def _rows(frame: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    yield tuple(map(str, frame.columns))
    yield from zip(*(map(plain_value, values.tolist()) for _, values in frame.items()), strict=True)


def plain_value(cell: Any) -> Any:
    """A cell as None, text, a finite number or a date."""
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return None
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else float(cell)
    if isinstance(cell, str):
        return cell.replace("\r\n", "\n").replace("\r", "\n") or None
    if isinstance(cell, list | tuple):
        return "; ".join(map(str, cell)) or None
    if pd.isna(cell) is True:
        return None
    if isinstance(cell, datetime.datetime):
        return cell.date() if cell.time() == datetime.time() else cell.isoformat(" ", "seconds")
    return cell if isinstance(cell, int | datetime.date) else str(cell)
