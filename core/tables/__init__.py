"""Tables as people save them: the one place that reads and writes CSV, TSV and workbooks. Free of Django."""

from core.tables.columns import Choice, Column, Date, Integer, Number, Text, parse_columns, read_columns
from core.tables.problems import Problem, Problems, TableError
from core.tables.source import ReadOptions, Source
from core.tables.table import Table, header_key, read_table, read_tables
from core.tables.write import CSV_TYPE, XLSX_TYPE, csv_bytes, csv_chunks, csv_text, xlsx_bytes, xlsx_chunks

__all__ = [
    "CSV_TYPE",
    "XLSX_TYPE",
    "Choice",
    "Column",
    "Date",
    "Integer",
    "Number",
    "Problem",
    "Problems",
    "ReadOptions",
    "Source",
    "Table",
    "TableError",
    "Text",
    "csv_bytes",
    "csv_chunks",
    "csv_text",
    "header_key",
    "parse_columns",
    "read_columns",
    "read_table",
    "read_tables",
    "xlsx_bytes",
    "xlsx_chunks",
]
