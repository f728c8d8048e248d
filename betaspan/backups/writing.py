"""Writing a backup while the server runs."""

import base64
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection, models, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from betaspan.backups.archive import FORMAT, MANIFEST, UPLOADS, stored_models, table_entry
from core.discovery import APPS


def write_backup(path: Path) -> int:
    """Write the database as of one moment, with its files; return the row count. `path` appears only when whole."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        draft.touch(mode=0o600)  # it holds password hashes
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            # Files are copied before and after, so one that is added or removed meanwhile is there if its row is.
            _add_uploads(archive)
            with _one_moment():
                tables = {name: _add_table(archive, model) for name, model in stored_models(apps).items()}
                migrations = sorted(
                    key for key in MigrationRecorder(connection).applied_migrations() if key[0] in APPS
                )
            _add_uploads(archive)
            about = {"format": FORMAT, "version": settings.VERSION, "created": timezone.now().isoformat()}
            archive.writestr(
                MANIFEST, json.dumps(about | {"migrations": migrations, "tables": tables}, indent=1)
            )
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return sum(table["rows"] for table in tables.values())


@contextmanager
def _one_moment() -> Iterator[None]:
    """A transaction that sees no later change and holds up no writer."""
    if connection.vendor == "sqlite":
        # Not `atomic`, which takes the write lock.
        connection.cursor().execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.cursor().execute("ROLLBACK")
    else:
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _add_table(archive: zipfile.ZipFile, model: type[models.Model]) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    encode, count = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode, 0
    with archive.open(table_entry(model._meta.db_table), "w", force_zip64=True) as entry:
        for row in rows.iterator(chunk_size=5_000):
            entry.write(f"{encode(row)}\n".encode())
            count += 1
    return {"columns": [field.column for field in fields], "rows": count}


def _as_text(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


def _add_uploads(archive: zipfile.ZipFile) -> None:
    """Adds what is missing. A file that was still being written the first time is added again; the last one counts."""
    for file in sorted(settings.MEDIA_ROOT.rglob("*")):
        name = UPLOADS + file.relative_to(settings.MEDIA_ROOT).as_posix()
        with suppress(FileNotFoundError):
            copied = archive.NameToInfo.get(name)
            if file.is_file() and (copied is None or copied.file_size != file.stat().st_size):
                archive.write(file, name, zipfile.ZIP_STORED)
