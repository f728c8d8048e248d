"""Construction records and findings as kinds of file to load."""

from functools import partial

from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.services.construction_tables import COLUMNS, TICKS, store_entries
from core.file_kinds import FileKind, Part, file_kinds


def _holds_records(part: Part) -> bool:
    """An inventory may name a contractor too, so that alone decides only in a file with no other columns."""
    if part.table is None or not part.has("bridge_id"):
        return False
    ours = {part.table.find(column.name) for column in COLUMNS[ConstructionRecord]}
    builders_only = (part.has("contractor") or part.has("supplier")) and ours >= set(part.table.headers)
    return builders_only or any(part.has(header) for header in (*TICKS, "grouting"))


def _holds_findings(part: Part) -> bool:
    return part.has("bridge_id", "specified") or part.has("bridge_id", "nonconformity")


file_kinds.register(
    FileKind(
        name="construction-records",
        title="Construction records",
        recognises=_holds_records,
        store=partial(store_entries, ConstructionRecord),
        headers=[column.name for column in COLUMNS[ConstructionRecord]],
        example=[
            {"bridge_id": "B-1", "component": "superstructure", "reference": "Site diary, volume 2"}
            | dict.fromkeys(TICKS, "yes")
            | {"grouting": "verified", "contractor": "", "supplier": ""}
        ],
    )
)

_FINDING = {"bridge_id": "B-1", "component": "superstructure", "location": "Span 2"}
file_kinds.register(
    FileKind(
        name="construction-findings",
        title="Construction findings",
        recognises=_holds_findings,
        store=partial(store_entries, ConstructionFinding),
        headers=[column.name for column in COLUMNS[ConstructionFinding]],
        example=[
            _FINDING
            | {
                "quantity": "strength",
                "specified": 35,
                "measured": 31.5,
                "unit": "MPa",
                "nonconformity": "open",
            },
            _FINDING
            | {"quantity": "depth", "specified": 820, "measured": 825, "unit": "mm", "nonconformity": ""},
        ],
    )
)
