import datetime
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.tables import (
    Choice,
    Date,
    Integer,
    Number,
    ReadOptions,
    Source,
    TableError,
    Text,
    csv_bytes,
    limits,
    read_columns,
    read_table,
    xlsx_bytes,
)
from core.tables.dates import parse_date
from core.tables.text import clean

COLUMNS = [
    Text("bridge_id", required=True),
    Text("name"),
    Date("date"),
    Integer("deck", low=0, high=9),
    Number("length_m", unit="m"),
]
CLEAN = "bridge_id,name,date,deck,length_m\n007,Pont Créé,2020-03-14,7,1200.5\nB2,Mill,2019-11-02,,8\n"
SEMICOLONS = CLEAN.replace(",", ";")


def read(content, columns=COLUMNS, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_columns(Source("t.csv", data), columns, ReadOptions(**options))


def test_a_clean_file_gives_typed_columns_indexed_by_row():
    frame, problems = read(CLEAN)
    assert frame.loc[2].tolist() == ["007", "Pont Créé", pd.Timestamp("2020-03-14"), "day", 7, 1200.5]
    assert pd.isna(frame.loc[3, "deck"])
    assert not problems.warnings


SAVED_FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "semicolons": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "decimal comma": SEMICOLONS.replace("1200.5", "1.200,5"),
    "grouped": CLEAN.replace("1200.5", '"1,200.5"'),
    "unit in the cell": CLEAN.replace("1200.5", "1200.5 m"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "title": "Bridges, 2020\n\nExported,today\n" + CLEAN,
    "empty rows": CLEAN.replace("\nB2", "\n\n  \n,,,,\nB2"),
    "headers as words": CLEAN.replace("bridge_id", "Bridge ID ").replace("length_m", "LENGTH (m)"),
    "day first": CLEAN.replace("2020-03-14", "14/03/2020").replace("2019-11-02", "02/11/2019"),
    "month first": CLEAN.replace("2020-03-14", "3/14/20").replace("2019-11-02", "11/2/2019 0:00"),
    "totals": CLEAN + "Total,,,,1208.5\n",
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(form):
    frame, expected = read(SAVED_FORMS[form])[0], read(CLEAN)[0]
    pd.testing.assert_frame_equal(frame.reset_index(drop=True), expected.reset_index(drop=True))


@pytest.mark.parametrize(
    ("text", "day", "precision"),
    [
        ("2015", "2015-01-01", "year"),
        ("2015-06", "2015-06-01", "month"),
        ("6/2015", "2015-06-01", "month"),
        ("Jun-15", "2015-06-01", "month"),
        ("June 3rd, 2015", "2015-06-03", "day"),
        ("03-Jun-99", "1999-06-03", "day"),
        ("20150603", "2015-06-03", "day"),
        ("42158", "2015-06-03", "day"),
        ("2015-06-03T10:00:00+02:00", "2015-06-03", "day"),
    ],
)
def test_date_spellings(text, day, precision):
    assert parse_date(text) == (datetime.date.fromisoformat(day), precision)


@pytest.mark.parametrize(
    ("content", "option", "settled", "column", "value"),
    [
        (
            "bridge_id,date\nA,01/02/2024\n",
            "--date-order",
            {"date_order": "dmy"},
            "date",
            pd.Timestamp("2024-02-01"),
        ),
        ("bridge_id;length_m\nA;1.234\n", "--decimal", {"decimal": "comma"}, "length_m", 1234),
        ("bridge_id;length_m\nA;1,234\n", "--decimal", {"decimal": "comma"}, "length_m", 1.234),
        ("bridge_id,name\nA,Мост\n".encode("cp1251"), "--encoding", {"encoding": "cp1251"}, "name", "Мост"),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(content, option, settled, column, value):
    with pytest.raises(InputError, match=option):
        read(content)
    assert read(content, **settled)[0].loc[2, column] == value


def test_a_workbooks_numbers_are_taken_as_they_are_but_its_text_can_be_ambiguous():
    def book(length):
        return xlsx_bytes({"s": pd.DataFrame({"bridge_id": ["A"], "length_m": [length]})})

    assert read(book(1.234), decimal="comma")[0].loc[2, "length_m"] == 1.234
    with pytest.raises(InputError, match="--decimal"):
        read(book("1.234"))


def test_every_bad_row_is_listed_with_row_and_column():
    rows = [f"B{number},x,2020,7,5" for number in range(1000)]
    rows[10], rows[500], rows[998] = "B,x,2020,12,5", "B,x,soon,7,5", "B,x,2020"
    with pytest.raises(TableError) as caught:
        read("\n".join([CLEAN.splitlines()[0], *rows]))
    places = [(error.row, error.column) for error in caught.value.problems.errors]
    assert places == [(12, "deck"), (502, "date"), (1000, "deck")]
    assert "t.csv, row 12, column deck: '12' is above" in str(caught.value)


def test_a_misspelt_header_is_reported_with_a_suggestion():
    (warning,) = read(CLEAN.replace("deck", "dekc"))[1].warnings
    assert warning.column == "dekc"
    assert "'deck'" in warning.message


def test_a_lenient_column_warns_and_blanks():
    frame, problems = read("kind\nSteel\nstele\n", [Choice("kind", ["steel"], lenient=True)])
    assert frame["kind"].tolist() == ["steel", ""]
    assert [warning.row for warning in problems.warnings] == [3]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        pytest.param("," * 1_000_001, "line is longer", id="long line"),
        ("bridge_id\nカワバシ\n".encode("cp932"), "--encoding"),
        ("name\nx\n", "column bridge_id: This column is missing"),
        ("bridge_id,deck,Deck\nA,1,2\n", "Two columns"),
        ('bridge_id,name\nA,"open\nB,x\n', "never closed"),
        ("bridge_id,length_m\nA,1,5\n", "3 cells"),
        ("bridge_id,length_m\nA,inf\n", "not a number"),
        (b"PK\x03\x04 cut", "damaged"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="limit of 1 rows"):
        read(CLEAN)


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_laid_out():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "bridge_id")
        sheet.write(30_000, 900, "x")
    with pytest.raises(InputError, match="30,001 rows by 901 columns"):
        read(output.getvalue())


def xls(*sheets):
    book, output = xlwt.Workbook(), io.BytesIO()
    for number, cells in enumerate(sheets):
        sheet = book.add_sheet(f"Sheet {number}")
        for (row, column), value in cells.items():
            sheet.write(row, column, value)
    book.save(output)
    return output.getvalue()


def test_xls_is_read_and_its_far_cells_are_limited():
    cells = {(0, 0): "bridge_id", (0, 1): "length_m", (1, 0): "Brücke", (1, 1): 12.5, (2, 0): 7, (2, 1): 8}
    frame = read(xls(cells))[0]
    assert (frame["bridge_id"].tolist(), frame["length_m"].tolist()) == (["Brücke", "7"], [12.5, 8])
    with pytest.raises(InputError, match="65,536 rows by 256 columns"):
        read(xls(*[{(0, 0): "bridge_id", (65_535, 254): 1, (65_535, 255): 2}] * 2))
    for length in (8, 600, 2000):
        with pytest.raises(InputError, match="damaged"):
            read(xls(cells)[:length])


def ods(rows):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:body><table:table table:name="S">{rows}</table:table></office:body>'
        )
    return output.getvalue()


def test_ods_is_read_and_its_repeats_are_limited():
    cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{cell.format('', text)}</table:table-row>" for text in ("bridge_id", "A")
    )
    assert read(ods(rows))[0]["bridge_id"].tolist() == ["A"]
    wide = cell.format(' table:number-columns-repeated="900"', "x")
    with pytest.raises(InputError, match="limit"):
        read(ods(f'<table:table-row table:number-rows-repeated="30000">{wide}</table:table-row>'))


def test_formula_like_text_is_guarded_but_numbers_are_not():
    frame = pd.DataFrame({"name": ["=1+1", "-x", "ok"], "longitude": [-77.5, None, 3.0]})
    assert csv_bytes(frame).decode("utf-8-sig") == "name,longitude\n'=1+1,-77.5\n'-x,\nok,3\n"
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(xlsx_bytes({"s": frame}))).read(
        "xl/worksheets/sheet1.xml"
    )


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.text("=+-@'\",;\n\t aé1#").map(clean), min_size=1, max_size=4))
def test_written_text_is_read_back_unchanged(names):
    frame = pd.DataFrame({"bridge_id": "A", "name": names})
    for data in (csv_bytes(frame), xlsx_bytes({"Bridges": frame})):
        assert read_table(Source("t", data), expected=frame.columns).cells["name"].tolist() == names
