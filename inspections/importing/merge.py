"""Merging a batch onto a network, with no database.

The newer inventory wins and the older fills its gaps, so the order of two loads does not matter. A blank
never erases a value, and merging a batch twice changes nothing.
"""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assets.identity import UNKNOWN, Finder, unknown_bridge, unpadded
from core.arrays import BoolArray, IntArray
from core.tables import Problems
from core.tables.problems import quoted
from inspections.condition import RATED, condition_of
from inspections.importing.network import BLANKS, RECORDS, STATES, Batch, Network, differs, distinct, is_blank
from inspections.scales import GOOD_FAIR_POOR

VISIT = RECORDS["inspections"].keys
OF_THE_STRUCTURE = (
    *("year_reconstructed", "material", "structure_type", "spans", "max_span_m", "length_m", "width_m"),
    *("rating_factor", "design_load", "status", "scour"),
)


@dataclass(frozen=True)
class Rights:
    """An inspector's load does not `approve`: it submits inspections and leaves the inventory alone.

    `scope` holds the region or owner to which the user is limited.
    """

    approve: bool = True
    scope: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Merged:
    """`named` holds, for each record, the positions of the rows that the batch spoke of."""

    network: Network
    named: dict[str, IntArray]


def merge(
    network: Network, batch: Batch, problems: Problems, source: str = "", rights: Rights | None = None
) -> Merged:
    """The network with the batch in it. Rows that cannot go in are reported to `problems` and left out."""
    merger = _Merger(dict(network), batch, problems, source, rights or Rights())
    for step, frame in (
        (merger.renumber, batch.aliases),
        (merger.add_bridges, batch.bridges),
        (merger.add_aliases, batch.aliases),
        (merger.add_inspections, batch.inspections),
        (merger.add_elements, batch.elements),
        (merger.add_works, batch.works),
    ):
        if len(frame) and len(good := problems.good_rows(frame)):
            step(good)
    return Merged(merger.network, {name: merger.named[name] for name in RECORDS if name in merger.named})


def locate(frame: pd.DataFrame, rows: pd.DataFrame, keys: Sequence[str]) -> IntArray:
    """For each of `rows`, the position in `frame` of the row with the same keys, or UNKNOWN."""
    known = frame[list(keys)].assign(position=np.arange(len(frame))).drop_duplicates(list(keys))
    found = rows[list(keys)].merge(known, how="left", on=list(keys))["position"]
    return found.fillna(UNKNOWN).to_numpy(dtype=np.int64)


def overlay(stored: pd.DataFrame, incoming: pd.DataFrame, wins: BoolArray | bool) -> pd.DataFrame:
    """Row by row: incoming values replace stored ones where the row `wins`, and elsewhere fill blanks."""
    if stored.empty:
        return stored
    columns = {}
    for name, old in stored.items():
        new = incoming[name]
        take = ~is_blank(new) & (wins | is_blank(old)) & differs(old, new)
        columns[name] = old.mask(take, new.to_numpy()) if take.any() else old
    return pd.DataFrame(columns)


def _collapse(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """One row for each key, with the last value given for each field."""
    repeated = rows.duplicated(key, keep=False).to_numpy()
    if repeated.any():
        rows = rows.copy()
        repeats = rows[repeated]
        for name, values in repeats.items():
            filled = values.mask(is_blank(values)).groupby(repeats[key].to_numpy()).ffill()
            rows.loc[repeated, name] = (filled.fillna("") if values.dtype.kind == "O" else filled).to_numpy()
    return rows.drop_duplicates(key, keep="last")


def _without_former_structure(older: pd.DataFrame, newer: pd.DataFrame) -> pd.DataFrame:
    """What was recorded before the bridge was built describes the one that it replaced."""
    replaced = newer["year_built"].to_numpy() > older["inventory_date"].dt.year.to_numpy()
    replaced &= newer["inventory_date"].to_numpy() > older["inventory_date"].to_numpy()
    replaced &= differs(older["year_built"], newer["year_built"])
    if not replaced.any():
        return older
    return older.assign(
        **{name: older[name].mask(replaced, BLANKS[str(older[name].dtype)]) for name in OF_THE_STRUCTURE}
    )


def _only_sums_up(coarse: pd.DataFrame, fine: pd.DataFrame) -> BoolArray:
    """Where one gives as Good, Fair or Poor what the other rates in detail."""
    first, second = (
        condition_of(np.fmin.reduce(rows[list(RATED)].to_numpy(), axis=1)) for rows in (coarse, fine)
    )
    classed, detailed = (
        (coarse["scale"] == GOOD_FAIR_POOR.key).to_numpy(),
        (fine["scale"] != GOOD_FAIR_POOR.key).to_numpy(),
    )
    return classed & detailed & (first == second)


@dataclass
class _Merger:
    network: Network
    batch: Batch
    problems: Problems
    source: str
    rights: Rights
    named: dict[str, IntArray] = field(default_factory=dict)
    newer_than_batch: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.int64))

    def renumber(self, aliases: pd.DataFrame) -> None:
        """A bridge stored under a former number takes its new one; `add_aliases` then keeps the former."""
        aliases = self._usable(aliases)
        finder = self._finder()
        former, current = finder.find(aliases["former_id"]), finder.find(aliases["bridge_id"])
        moved = aliases.assign(bridge=former)[(former != UNKNOWN) & (current == UNKNOWN)]
        moved = moved[self._in_scope(self.network["bridges"].iloc[moved["bridge"]])]
        moved = moved.drop_duplicates("bridge").drop_duplicates("bridge_id")
        bridges = self.network["bridges"].copy()
        stored_as = bridges["bridge_id"].iloc[moved["bridge"]].tolist()
        bridges.loc[moved["bridge"], "bridge_id"] = moved["bridge_id"].to_numpy()
        self.network["bridges"], self.named["bridges"] = bridges, moved["bridge"].to_numpy()
        self._upsert("aliases", moved.assign(former_id=stored_as), wins=False)

    def add_aliases(self, aliases: pd.DataFrame) -> None:
        aliases = self._with_bridges(self._usable(aliases))
        holder = self._finder().find(aliases["former_id"])
        self.problems.warn_rows(
            aliases["former_id"][(holder != UNKNOWN) & (holder != aliases["bridge"])],
            None,
            lambda former: f"The former number {quoted(former)} is stored as another bridge; both were kept.",
        )
        self._upsert("aliases", aliases[holder == UNKNOWN], wins=False)

    def add_bridges(self, frame: pd.DataFrame) -> None:
        if not self.rights.approve:
            self.problems.warn(
                None, None, "Only an engineer's load changes the inventory, so it was left out."
            )
            return
        rows = self._one_row_a_bridge(RECORDS["bridges"].conform(frame))
        positions = rows.pop("position").to_numpy()
        known = positions != UNKNOWN
        stored, incoming = self.network["bridges"].iloc[positions[known]], rows[known]
        older = incoming["inventory_date"].to_numpy() < stored["inventory_date"].to_numpy()
        merged = overlay(
            _without_former_structure(stored, incoming), _without_former_structure(incoming, stored), ~older
        )
        merged["bridge_id"] = self._spelling(stored, incoming, ~older)
        self.newer_than_batch = positions[known][older]
        if older.any():
            self.problems.warn(
                None,
                None,
                f"{older.sum():,} bridges already have a newer inventory, so this file only filled its gaps. "
                "If this file is the newer one, give its date with --date.",
            )
        self._write("bridges", positions, merged, rows[~known])

    def add_inspections(self, frame: pd.DataFrame) -> None:
        self._add_visits(self._with_bridges(frame))

    def add_elements(self, frame: pd.DataFrame) -> None:
        rows = self._with_bridges(frame)
        has_states = rows[list(STATES)].notna().any(axis=1).to_numpy()
        self._upsert("elements", rows[~has_states], wins=self.rights.approve)
        rows = self._dated(rows[has_states]).sort_values("date", kind="stable")
        self._add_visits(rows[list(VISIT)])
        rows = rows.assign(inspection=locate(self.network["inspections"], rows, VISIT))
        self._upsert("elements", rows, wins=False)
        rows["element"] = locate(self.network["elements"], rows, RECORDS["elements"].keys)
        rows = self._without_locked(rows, "conditions", rows["inspection"].to_numpy())
        self._upsert("conditions", rows, wins=True)
        if self.rights.approve and len(rows):
            conditions = self.network["conditions"]
            dates = self.network["inspections"]["date"].to_numpy()[conditions["inspection"]]
            latest = pd.Series(dates).groupby(conditions["element"].to_numpy()).max()
            self._upsert("elements", rows[rows["date"] >= rows["element"].map(latest)], wins=True)

    def add_works(self, frame: pd.DataFrame) -> None:
        if self.rights.approve:
            self._upsert("works", self._with_bridges(frame), wins=True)
        else:
            self.problems.warn(None, None, "Only an engineer's load records works, so they were left out.")

    @property
    def _status(self) -> str:
        return "approved" if self.rights.approve else "submitted"

    def _finder(self) -> Finder:
        ids, aliases = self.network["bridges"]["bridge_id"].tolist(), self.network["aliases"]
        return Finder(
            dict(zip(ids, range(len(ids)), strict=True)),
            dict(zip(aliases["former_id"], aliases["bridge"], strict=True)),
        )

    def _usable(self, aliases: pd.DataFrame) -> pd.DataFrame:
        """A former number that the same file also uses as a current one has been given out again."""
        in_use = set(map(unpadded, self.batch.bridges["bridge_id"].tolist()))
        free = [self.rights.approve and unpadded(former) not in in_use for former in aliases["former_id"]]
        return aliases.loc[free].drop_duplicates("former_id")

    def _in_scope(self, bridges: pd.DataFrame) -> BoolArray:
        inside = np.ones(len(bridges), dtype=bool)
        for name, value in self.rights.scope.items():
            inside &= (bridges[name] == value).to_numpy()
        return inside

    def _one_row_a_bridge(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with the `position` of their stored bridge, less those outside the user's scope."""
        rows = _collapse(rows, "bridge_id").sort_index(kind="stable")
        finder = self._finder()
        exact, positions = finder.find(rows["bridge_id"], loosely=False), finder.find(rows["bridge_id"])
        if not self.batch.federal:  # an authority may tell 10-07 from 10-7, and then lists both
            positions[(exact == UNKNOWN) & pd.Series(positions).duplicated(keep=False).to_numpy()] = UNKNOWN
        known = positions != UNKNOWN
        rows = rows.assign(
            **{name: rows[name].replace("", value) for name, value in self.rights.scope.items()}
        )
        inside = self._in_scope(rows)
        inside[known] &= self._in_scope(self.network["bridges"].iloc[positions[known]])
        self.problems.error_rows(
            rows["bridge_id"][~inside], None, "This bridge is outside your region or owner."
        )
        repeated = known & pd.Series(positions).duplicated(keep="last").to_numpy()
        return rows.assign(position=positions)[inside & ~repeated]

    def _spelling(self, stored: pd.DataFrame, incoming: pd.DataFrame, wins: BoolArray) -> pd.Series:
        """The newest federal inventory decides how a number is padded, whichever file came first."""
        old, new = stored["bridge_id"], incoming["bridge_id"].to_numpy()
        respelt = wins & differs(old, incoming["bridge_id"]) & incoming["inventory_date"].notna().to_numpy()
        respelt[respelt] = [
            unpadded(a) == unpadded(b) for a, b in zip(old[respelt], new[respelt], strict=True)
        ]
        return old.mask(respelt & self.batch.federal, new)

    def _with_bridges(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with the position of their `bridge`, less those whose bridge is unknown to the user."""
        positions = self._finder().find(rows["bridge_id"].tolist())
        known = positions != UNKNOWN
        if self.rights.scope:
            known[known] = self._in_scope(self.network["bridges"].iloc[positions[known]])
        unknown = rows["bridge_id"][~known]
        self.problems.error_rows(unknown[~unknown.index.duplicated()], "bridge_id", unknown_bridge)
        return rows.assign(bridge=positions)[known]

    def _dated(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Undated conditions belong to the bridge's latest inspection, or failing that to this year."""
        visits = self.network["inspections"].query("status == @self._status").sort_values("date")
        latest = visits.drop_duplicates("bridge", keep="last").set_index("bridge").reindex(rows["bridge"])
        undated, this_year = rows["date"].isna(), pd.Timestamp(datetime.date.today().year, 1, 1)
        dates = rows["date"].mask(undated, latest["date"].fillna(this_year).to_numpy())
        precisions = rows["date_precision"].mask(undated, latest["date_precision"].fillna("year").to_numpy())
        return rows.assign(date=dates.astype("datetime64[s]"), date_precision=precisions.astype(object))

    def _add_visits(self, frame: pd.DataFrame) -> None:
        rows = RECORDS["inspections"].conform(frame).drop_duplicates(list(VISIT), keep="last")
        rows = self._without_locked(rows, "inspections", locate(self.network["inspections"], rows, VISIT))
        positions = locate(self.network["inspections"], rows, VISIT)
        known = positions != UNKNOWN
        stored, incoming = self.network["inspections"].iloc[positions[known]], rows[known]
        wins = ~(self.batch.federal & np.isin(incoming["bridge"], self.newer_than_batch))
        # Readings on another scale stand or fall together with the ratings made from them.
        whole = ~is_blank(incoming["scale"]) & ~(
            is_blank(stored["readings"]) & is_blank(incoming["readings"])
        )
        merged = overlay(stored, incoming, wins)
        unrated = stored[list(RATED)].isna().all(axis=1).to_numpy()
        replace = (wins & ~_only_sums_up(incoming, stored)) | _only_sums_up(stored, incoming) | unrated
        for name in (*RATED, "scale", "readings"):
            merged[name] = merged[name].mask(whole, np.where(replace, incoming[name], stored[name]))
        new = rows[~known].assign(status=self._status, source=self.source)
        self._write("inspections", positions, merged, new.assign(scale=new["scale"].replace("", "nbi")))

    def _without_locked(self, rows: pd.DataFrame, name: str, inspections: IntArray) -> pd.DataFrame:
        """A load may not rewrite an inspection under review, nor an inspector's load an approved one."""
        statuses = np.append(self.network["inspections"]["status"].to_numpy(), self._status)[inspections]
        locked = statuses != self._status
        if locked.any():
            record = RECORDS[name]
            incoming = record.conform(rows[locked])
            stored = self.network[name].reindex(locate(self.network[name], incoming, record.keys))
            changes = [~is_blank(incoming[v]) & differs(stored[v], incoming[v]) for v in record.values]
            self.problems.error_rows(
                pd.Series(statuses[locked], incoming.index)[np.any(changes, axis=0)],
                "date",
                lambda status: (
                    f"An inspection of this date is already stored as {status}, with other values. "
                    "Change it on its page."
                ),
            )
        return rows[~locked]

    def _upsert(self, name: str, frame: pd.DataFrame, wins: bool) -> None:
        record = RECORDS[name]
        rows = record.conform(frame).drop_duplicates(list(record.keys), keep="last")
        positions = locate(self.network[name], rows, record.keys)
        known = positions != UNKNOWN
        merged = overlay(self.network[name].iloc[positions[known]], rows[known], wins)
        self._write(name, positions, merged, rows[~known])

    def _write(self, name: str, positions: IntArray, merged: pd.DataFrame, new: pd.DataFrame) -> None:
        """Put `merged` back where it came from and append `new`, leaving the former frame as it was."""
        record, before = RECORDS[name], self.network[name]
        kept = pd.concat([before.drop(merged.index), merged]).sort_index()
        self.network[name] = record.conform(pd.concat([kept, new], ignore_index=True))
        named = np.append(positions[positions != UNKNOWN], np.arange(len(new)) + len(before))
        self.named[name] = distinct(self.named.get(name, named), named)
