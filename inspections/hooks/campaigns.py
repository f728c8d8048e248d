"""Tables of test readings as a kind of file to load."""

from core.file_kinds import FileKind, file_kinds
from inspections.services.campaign_tables import COLUMNS, store_campaigns

_EXAMPLE = {"bridge_id": "B-1", "date": "2024-05-14", "method": "cores", "quantity": "concrete_strength"}

file_kinds.register(
    FileKind(
        name="tests",
        title="Test readings",
        recognises=lambda part: (
            part.has("bridge_id", "method") and (part.has("value") or part.has("reading"))
        ),
        store=store_campaigns,
        headers=[column.name for column in COLUMNS],
        example=[
            {**_EXAMPLE, "position": position, "value": value, "unit": "MPa", "instrument_uncertainty": 0.6}
            for position, value in (("C1", 37.4), ("C2", 41.0), ("C3", 34.8))
        ],
        role="inspector",
    )
)
