"""Moving a network out of the database and its changes back in, with no object for each row."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models
from django.utils import timezone

from assets.identity import UNKNOWN, Finder
from core.arrays import BoolArray, IntArray
from core.database import insert_frame, read_frames
from core.models.accounts import User
from core.models.history import Change
from core.services.history import as_text
from core.tables.text import clean
from inspections.importing.network import (
    PARENTS,
    RECORDS,
    Batch,
    Network,
    Record,
    differs,
    empty_network,
    is_blank,
    readings_text,
)

FEW_BRIDGES = 10_000
ROWS_AT_A_TIME = 100_000
DATE_FORMS = {"day": "{0.day} {0:%b} {0.year}", "month": "{0:%b} {0.year}", "year": "{0.year}"}


@dataclass
class Stored:
    """Part of the database as frames, with the primary key of each row."""

    network: Network
    keys: dict[str, IntArray]


def lock_tables() -> None:
    """Keep other writers out until the transaction ends. On SQLite a transaction does that by itself."""
    if connection.vendor == "postgresql":
        tables = ", ".join(connection.ops.quote_name(r.model._meta.db_table) for r in RECORDS.values())
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {tables} IN SHARE ROW EXCLUSIVE MODE")


def read_stored(bridges: models.QuerySet[Any], names: tuple[str, ...] = tuple(RECORDS)) -> Stored:
    """The given bridges with their records of the kinds in `names`; the other frames are empty."""
    stored = Stored(empty_network(), dict.fromkeys(RECORDS, np.empty(0, dtype=np.int64)))
    for name in filter(names.__contains__, RECORDS):
        record, path = (
            RECORDS[name],
            {"bridges": "pk", "conditions": "inspection__bridge"}.get(name, "bridge"),
        )
        rows = record.model._default_manager.filter(**{f"{path}__in": bridges.values("pk")}).order_by("pk")
        if chunks := [
            _as_read(chunk, record) for chunk in read_frames(rows, ["pk", *record.fields], ROWS_AT_A_TIME)
        ]:
            frame = pd.concat(chunks, ignore_index=True)
            for parent in PARENTS.keys() & set(record.fields):
                frame[parent] = np.searchsorted(stored.keys[PARENTS[parent]], frame[parent].to_numpy())
            stored.keys[name], stored.network[name] = frame.pop("pk").to_numpy(np.int64), frame
    return stored


def read_stored_for(batch: Batch) -> Stored:
    """As little of the database as the batch can touch."""
    bridges = RECORDS["bridges"].model._default_manager.all()
    columns = [
        frame[name] for frame in batch.frames.values() for name in ("bridge_id", "former_id") if name in frame
    ]
    ids = {bridge_id for column in columns for bridge_id in column.tolist()}
    if len(ids) <= FEW_BRIDGES:
        bridges = bridges.filter(pk__in=set(Finder.of_stored().find(ids).tolist()) - {UNKNOWN})
    names = ("bridges", "aliases", *(name for name, frame in batch.frames.items() if len(frame)))
    return read_stored(bridges, (*names, "inspections", "conditions") if "elements" in names else names)


def changed_cells(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, BoolArray]:
    """For each field, which of the rows that were there before now differ. Empty if the frame is untouched."""
    if before is after or before.empty:
        return {}
    kept = after.iloc[: len(before)]
    return {str(name): differs(values, kept[name]) for name, values in before.items()}


def changed_rows(cells: dict[str, BoolArray]) -> IntArray:
    return np.flatnonzero(np.any(list(cells.values()), axis=0))


def bridges_of(network: Network, name: str, positions: IntArray) -> IntArray:
    """The position of the bridge that each row belongs to."""
    if name == "conditions":
        return bridges_of(network, "inspections", network[name]["inspection"].to_numpy()[positions])
    return positions if name == "bridges" else network[name]["bridge"].to_numpy()[positions]


def labels(network: Network, name: str, positions: IntArray) -> list[str]:
    """What the history calls each row."""
    rows = network[name].iloc[positions]
    if name == "conditions":
        elements, visits = rows["element"].to_numpy(), rows["inspection"].to_numpy()
        pairs = zip(
            labels(network, "elements", elements), labels(network, "inspections", visits), strict=True
        )
        return [f"{element}, {visit.removeprefix('Inspection of ')}" for element, visit in pairs]
    if name == "inspections":
        codes, dates = pd.MultiIndex.from_frame(rows[["date", "date_precision"]]).factorize()
        texts = [f"Inspection of {DATE_FORMS[precision].format(date)}" for date, precision in dates]
        return [texts[code] for code in codes]
    if name == "works":
        return [f"Work of {date:%Y-%m-%d}" for date in rows["date"]]
    if name == "elements":
        return [f"Element {code}" for code in rows["code"]]
    return list(rows[RECORDS[name].keys[0]])


def texts(values: pd.Series) -> list[str]:
    """Values as the history holds them."""
    shown = values.dt.date if values.dtype.kind == "M" else values
    return ["" if blank else as_text(v) for v, blank in zip(shown.tolist(), is_blank(values), strict=True)]


@dataclass
class Writer:
    """Stores the difference between `stored` and `after`, and logs it. Call it inside a transaction."""

    stored: Stored
    after: Network
    user: User | None
    source: str

    def write(self) -> None:
        for name in RECORDS:
            self._update(name)
            count = len(self.stored.network[name])
            for start in range(count, len(self.after[name]), ROWS_AT_A_TIME):
                self._insert(name, np.arange(start, min(start + ROWS_AT_A_TIME, len(self.after[name]))))

    def _update(self, name: str) -> None:
        record, before = RECORDS[name], self.stored.network[name]
        changed = changed_cells(before, self.after[name])
        for field, mask in changed.items():
            if len(positions := np.flatnonzero(mask)):
                values = self.after[name][field].iloc[positions]
                column = self._for_database(record, field, values).astype(object)
                keys = self.stored.keys[name][positions].tolist()
                rows = list(zip(column.where(column.notna(), None).tolist(), keys, strict=True))
                _update_rows(record, f"{connection.ops.quote_name(field)} = %s", rows)
                self._log(name, positions, field, texts(before[field].iloc[positions]), texts(values))
        if keys := self.stored.keys[name][changed_rows(changed)].tolist():
            _update_rows(record, "version = version + 1", [(key,) for key in keys])

    def _insert(self, name: str, positions: IntArray) -> None:
        record, rows = RECORDS[name], self.after[name].iloc[positions]
        columns = {record.field(f).column: self._for_database(record, f, rows[f]) for f in record.fields}
        frame = pd.DataFrame(columns)
        if name == "inspections" and self.user:
            frame["reviewer_id" if rows["status"].iloc[0] == "approved" else "inspector_id"] = self.user.pk
        objects = record.model._default_manager
        last = objects.aggregate(last=models.Max("pk"))["last"] or 0
        insert_frame(record.model, frame)
        keys = list(objects.filter(pk__gt=last).order_by("pk").values_list("pk", flat=True))
        self.stored.keys[name] = np.append(self.stored.keys[name], keys)
        if name != "bridges":  # a new bridge's own entry stands for the records that came with it
            positions = positions[
                bridges_of(self.after, name, positions) < len(self.stored.network["bridges"])
            ]
        if len(positions):
            self._log(name, positions, "", "", "created")

    def _for_database(self, record: Record, name: str, values: pd.Series) -> pd.Series:
        field = record.field(name)
        if field.is_relation:
            return pd.Series(self.stored.keys[PARENTS[name]][values.to_numpy()], values.index)
        if isinstance(field, models.DateField):
            days = pd.Series(
                values.to_numpy().astype("datetime64[D]").astype(str), values.index, dtype=object
            )
            return days.mask(values.isna())
        if isinstance(field, models.IntegerField):
            return values.astype("Int64")
        return values.mask(is_blank(values)) if field.null else values

    def _log(self, name: str, positions: IntArray, field: str, old: Any, new: Any) -> None:
        changes = {
            "time": connection.ops.adapt_datetimefield_value(timezone.now()),
            "user_id": self.user.pk if self.user else None,
            "source": clean(self.source)[-255:],
            "subject": self.stored.keys["bridges"][bridges_of(self.after, name, positions)],
            "model": RECORDS[name].model._meta.label_lower,
            "object_id": self.stored.keys[name][positions],
            "record": labels(self.after, name, positions),
            "field": field,
            "old": old,
            "new": new,
        }
        insert_frame(Change, pd.DataFrame(changes))


def _update_rows(record: Record, assignment: str, rows: list[Any]) -> None:
    table = connection.ops.quote_name(record.model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {table} SET {assignment} WHERE id = %s", rows)


def _as_read(rows: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Text as a file would give it, so that an export loads unchanged. Equal texts come to share their memory."""
    typed = record.conform(rows)
    for name in record.fields:
        if record.dtype(name) == "object" and name not in ("bridge_id", "former_id"):
            codes, distinct = pd.factorize(typed[name].to_numpy())
            spelt = np.array(list(map(_respelt if name == "readings" else clean, distinct)), dtype=object)
            typed[name] = pd.Series(spelt[codes], rows.index, object)
    return typed.assign(pk=rows["pk"])


def _respelt(readings: str) -> str:
    return readings_text(json.loads(readings or "null") or {})
