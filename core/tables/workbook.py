"""Rows of text from xlsx, xls and ods workbooks."""

import datetime
import io
import re
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.errors import InputError
from core.tables import limits
from core.tables.numbers import EITHER_WAY
from core.tables.source import Source, unpack

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    if not source.is_zip:
        return source.data.startswith(OLE_SIGNATURE)
    names = set(source.open_zip().namelist())
    return "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= names


def sheets(source: Source) -> dict[str, list[list[Any]]]:
    """The typed cells of each visible sheet, from row 1."""
    if source.is_zip:
        _check_extent(source)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        return {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust code is not an Exception.
        raise InputError(f"{source.name}: the workbook is damaged or has a password ({error}).") from error


def numbers_typed_as_text(rows: list[list[Any]]) -> frozenset[str]:
    """Text such as 1.234, which unlike a numeric cell may mean a thousand times as much."""
    texts = {cell.strip() for row in rows for cell in row if isinstance(cell, str)}
    return frozenset(filter(EITHER_WAY.fullmatch, texts))


def cell_text(cell: object) -> str:
    """A typed value as a CSV file would hold it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def _check_extent(source: Source) -> None:
    """A sheet is held as a full rectangle, so a tiny file with one far cell could exhaust the memory."""
    archive = source.open_zip()
    for member in archive.infolist():
        content = unpack(archive, member, source.name)
        if b"<!ENTITY" in content:
            raise InputError(f"{source.name}: the workbook declares XML entities, which are refused.")
        rows, columns = _ods_extent(content) if member.filename == "content.xml" else _xlsx_extent(content)
        if rows * columns > limits.MAX_SHEET_CELLS:
            raise InputError(
                f"{source.name}: a sheet spans {rows:,} rows by {columns:,} columns, more than the limit of "
                f"{limits.MAX_SHEET_CELLS:,} cells. Delete stray cells, or save the sheet as CSV."
            )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    """The last row and column that hold a value; cells that are only formatted close themselves with `/>`."""
    rows, letters = 0, {b""}
    for cell in re.finditer(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*>""", xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    last = max(letters, key=lambda name: (len(name), name.upper())).upper()
    return rows, sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(last)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The last row and column that hold a value, counting repeated rows and cells."""
    row = column = rows = columns = 0
    for tag in re.finditer(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)", xml):
        repeated = re.search(rb"""-repeated\s*=\s*["']\+?(\d{1,20})""", tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            row = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in tag[2] or b"formula" in tag[2]:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns
