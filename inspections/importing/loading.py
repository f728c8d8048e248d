"""One load, for the command, the page and the API alike: every file is stored, or none."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from django.core.exceptions import PermissionDenied
from django.db import transaction

from core import evidence
from core.errors import InputError
from core.file_kinds import FileKind, LoadOptions, Part, file_kinds
from core.models.accounts import User
from core.roles import Role, require
from core.tables import Source, Table
from inspections.importing import recognise
from inspections.importing.mapping import Mapping
from inspections.importing.merge import Rights, merge
from inspections.importing.network import Batch, empty_network
from inspections.importing.parts import Splitter
from inspections.importing.report import FileReport
from inspections.importing.store import FEW_BRIDGES, Writer, lock_tables, read_stored_for
from inspections.importing.suggest import suggest
from inspections.services.mappings import AUTOMATIC, get_mapping

Progress = Callable[[float, str], None]
EVIDENCE = {"inspections": "inspection", "conditions": "inspection", "works": "work"}


@dataclass
class Item:
    """A part with its report, and either the batch read from it or the feature that will store it."""

    part: Part
    report: FileReport
    batch: Batch | None = None
    feature: FileKind | None = None

    @property
    def order(self) -> int:
        return [*recognise.TITLES, self.report.kind].index(self.report.kind)

    @property
    def failed(self) -> bool:
        problems = self.part.problems
        return problems.fatal or (bool(problems.errors) and not self.part.options.skip_invalid)


@dataclass
class Outcome:
    reports: list[FileReport]
    failed: bool


def load(
    sources: Iterable[Source],
    options: LoadOptions | None = None,
    user: User | None = None,
    mapping: Mapping | None = None,
    progress: Progress = lambda share, message: None,
) -> Outcome:
    """Recognise, check and store the files. With no `user`, as on the command line, anything may be changed."""
    options = options or LoadOptions()
    items = _read(sources, options, mapping, progress)
    with transaction.atomic():
        lock_tables()
        for done, item in enumerate(sorted(items, key=lambda item: item.order)):
            progress(
                0.5 + 0.5 * done / len(items),
                f"{'Checking' if options.dry_run else 'Storing'} {item.part.name}",
            )
            try:
                _store(item, user)
            except (InputError, PermissionDenied) as error:
                item.part.problems.refuse(error)
        failed = any(item.failed for item in items)
        progress(1.0, "Finishing")
        transaction.set_rollback(failed or options.dry_run)
    for item in items:
        item.part.problems.sort()
        item.report.stored = not (failed or options.dry_run) and item.report.kind != "unknown"
        if failed and not options.dry_run:
            item.report.forget_counts()
    return Outcome([item.report for item in items], failed)


def read_network(
    paths: Iterable[str | Path],
    skip_invalid: bool = False,
    options: LoadOptions | None = None,
    mapping: Mapping | None = None,
    warn: Callable[[str], None] = lambda message: None,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The bridges, inspections and element conditions that the files would give an empty home. Stores nothing.

    An inspection names its bridge in `bridge_id`. A condition has its element's fields, and in `inspection` the
    index of its inspection.
    """
    options = replace(options or LoadOptions(), skip_invalid=skip_invalid)
    network = empty_network()
    items = _read(map(Source.from_path, paths), options, mapping, lambda share, message: None)
    for item in sorted(items, key=lambda item: item.order):
        if item.batch:
            network = merge(network, item.batch, item.part.problems, item.report.title).network
        elif item.feature:
            item.part.problems.warn(None, None, f"{item.feature.title} count only once they are loaded.")
        item.part.raise_errors()
        for line in item.part.problems.summary():
            warn(line)
    bridges, inspections = network["bridges"], network["inspections"]
    inspections = inspections.assign(bridge_id=bridges["bridge_id"].to_numpy()[inspections["bridge"]])
    return bridges, inspections, network["conditions"].join(network["elements"], on="element")


def table_to_map(sources: Iterable[Source], options: LoadOptions) -> Table:
    """The widest table in the files that is not in a federal form or another feature's."""
    parts = [part for found in _split(sources, options, None) for part in found]
    tables = [part.table for part in parts if part.table and _can_be_mapped(part)]
    if not tables:
        for part in parts:
            part.raise_errors()
        raise InputError("There is no table here whose columns could be mapped.")
    return max(tables, key=lambda table: len(table.headers))


def _can_be_mapped(part: Part) -> bool:
    reader = recognise.reader_for(part)
    return (not reader or reader.kind in recognise.OWN_KINDS) and not _feature_for(part)


def _feature_for(part: Part) -> FileKind | None:
    return next((kind for kind in file_kinds if kind.recognises(part)), None)


def _split(sources: Iterable[Source], options: LoadOptions, mapping: Mapping | None) -> list[list[Part]]:
    """The parts of each file."""
    expected = [*recognise.HEADERS, *(header for kind in file_kinds for header in kind.headers)]
    splitter = Splitter(options, [*expected, *(mapping.columns.values() if mapping else ())])
    return [splitter.split(source) for source in sources]


def _read(
    sources: Iterable[Source], options: LoadOptions, mapping: Mapping | None, progress: Progress
) -> list[Item]:
    if mapping is None and options.mapping not in ("", AUTOMATIC):
        mapping = get_mapping(options.mapping)
    progress(0.0, "Opening the files")
    files = _split(sources, options, mapping)
    items: list[Item] = []
    for parts in files:
        read: list[Item] = []
        for part in parts:
            progress(0.05 + 0.45 * (len(items) + len(read)) / sum(map(len, files)), f"Reading {part.name}")
            read.append(_read_part(part, mapping))
        _report_unrecognised(read, mapping)
        items += read
    return items


def _read_part(part: Part, mapping: Mapping | None) -> Item:
    item = Item(part, FileReport(part.problems))
    if part.problems.fatal:
        return item
    try:
        reader = recognise.mapped_reader(part, mapping) if mapping else None
        if reader is None and (feature := _feature_for(part)):
            item.feature, item.report.kind, item.report.title = feature, feature.name, feature.title
            return item
        reader = reader or recognise.reader_for(part)
        if part.options.mapping == AUTOMATIC and part.table and _can_be_mapped(part):
            suggested = suggest(part.table)
            part.problems.warn(None, None, f"Check the mapping that was guessed: {suggested.describe()}.")
            reader = recognise.mapped_reader(part, suggested)
        if reader:
            item.report.kind, item.report.title = reader.kind, recognise.TITLES[reader.kind]
            item.batch = reader.read()
            item.report.left_out = item.batch.skipped
            if not any(map(len, item.batch.frames.values())) and not part.problems.errors:
                part.problems.warn(None, None, "There are no rows to load.")
    except InputError as error:
        part.problems.refuse(error)
    return item


def _report_unrecognised(items: Sequence[Item], mapping: Mapping | None) -> None:
    """A cover sheet or a read-me beside files that are recognised is passed over with a warning."""
    unknown = [item.part for item in items if item.report.kind == "unknown" and not item.part.problems.fatal]
    for part in unknown:
        cause = recognise.why_unrecognised(part, mapping)
        part.problems.errors.clear()
        if len(unknown) < len(items):
            part.problems.warn(None, None, f"Left out. {cause}")
        else:
            part.problems.error(None, None, cause)


def _store(item: Item, user: User | None) -> None:
    """Good rows go in even beside bad ones, so that later files are checked against them; `load` rolls back."""
    if item.feature:
        if user:
            require(user, Role(item.feature.role))
        with transaction.atomic():
            item.report.counts = item.feature.store(item.part, user)
        item.report.records = {"rows": item.report.counts}
    elif item.batch and not item.part.problems.fatal:
        _store_batch(item.batch, item.report, user)
        item.batch = None


def _store_batch(batch: Batch, report: FileReport, user: User | None) -> None:
    stored = read_stored_for(batch)
    merged = merge(stored.network, batch, report.problems, report.title, _rights(user))
    touched = report.compare(stored.network, merged, batch.counted)
    Writer(stored, merged.network, user, report.problems.file).write()
    keys = stored.keys["bridges"][touched].tolist() if len(touched) <= FEW_BRIDGES else None
    changed = [name for name, counts in report.records.items() if counts.created or counts.updated]
    if _rights(user).approve:
        for kind in sorted({EVIDENCE.get(name, "inventory") for name in changed}):
            evidence.changed(keys, user, kind)


def _rights(user: User | None) -> Rights:
    if user is None:
        return Rights()
    require(user, Role.INSPECTOR)
    limits = {"region": user.region, "owner": user.owner}
    return Rights(Role.ENGINEER in user.can, {name: value for name, value in limits.items() if value})
