import pytest

from assets.models.bridges import Bridge
from inspections.importing import export
from tests.support.bridges import make_bridge


@pytest.mark.django_db
@pytest.mark.parametrize("table", ["", "bridges", "works"])
def test_a_csv_in_parts_is_the_whole_file(table, monkeypatch, client_as):
    monkeypatch.setattr(export, "BRIDGES_AT_ONCE", 2)
    for number in range(5):
        make_bridge(f"B{number}", rating=None if number < 2 else 6)
    response = client_as("viewer").get("/export/", {"form": "csv", "table": table})
    assert response.streaming
    assert response.getvalue() == export.export(Bridge.objects.all(), "csv", table)
