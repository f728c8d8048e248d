import csv
import io
import math

import openpyxl
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from core.tables import csv_text, xlsx_bytes
from core.tables.write import unguard

TEXT = st.text(
    st.characters(exclude_characters="\r\0", exclude_categories=["Cs"]) | st.sampled_from("\",\n='")
)


@given(st.lists(st.tuples(TEXT, st.floats(), st.integers(-(2**62), 2**62))))
def test_pythons_csv_module_reads_back_every_cell(rows):
    frame = pd.DataFrame(rows, columns=["a, b", "=c", "d"])
    header, *read = csv.reader(io.StringIO(csv_text(frame), newline=""))
    assert header == ["a, b", "'=c", "d"]
    found = [(unguard(text), float(number) if number else None, int(whole)) for text, number, whole in read]
    assert found == [(text, number if math.isfinite(number) else None, whole) for text, number, whole in rows]


def test_a_blank_in_a_single_column_keeps_its_row():
    assert csv_text(pd.DataFrame({"a": [1.0, math.nan, -0.0, 10.05]})) == 'a\n1\n""\n0\n10.05\n'


def test_text_stays_text_in_a_workbook():
    texts = ["=1+1", "<r><t>a</t></r>", "<r></is></c></r>", "a & <b>", " spaced ", "0012"]
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"Names": pd.DataFrame({"name": texts})})))["Names"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(text, "s") for text in texts]
