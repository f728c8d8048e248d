import io
import json
import zipfile

import pandas as pd
import pytest

from core import downloads
from inspections.importing import export
from tests.support.bridges import make_bridge

pytestmark = pytest.mark.django_db


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def sheets(content):
    return {
        name: sheet.to_csv()
        for name, sheet in pd.read_excel(io.BytesIO(content), None, engine="openpyxl").items()
    }


@pytest.fixture(autouse=True)
def bridges(db):
    for number in (3, 1, 4, 0, 2):
        make_bridge(f"B{number}", rating=None if number < 2 else 6)


@pytest.mark.parametrize(
    ("form", "table", "read"),
    [
        *(("csv", table, bytes) for table in ("", "bridges", "works")),
        ("zip", "", unzipped),
        ("xlsx", "", sheets),
        ("geojson", "", json.loads),
    ],
)
def test_a_file_in_parts_is_the_whole_file(form, table, read, monkeypatch, client_as):
    whole = client_as("viewer").get("/export/", {"form": form, "table": table}).getvalue()
    monkeypatch.setattr(export, "BRIDGES_AT_ONCE", 2)
    response = client_as("viewer").get("/export/", {"form": form, "table": table})
    assert response.streaming
    assert read(response.getvalue()) == read(whole)


def test_a_page_refuses_a_workbook_that_would_take_minutes(monkeypatch, client_as):
    monkeypatch.setattr(downloads, "MOST_WORKBOOK_BRIDGES", 4)
    assert "up to 4 bridges, and this one has 5" in client_as("viewer").get("/export/?form=xlsx").text
