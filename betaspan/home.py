"""The home folder: the SQLite file, uploads and the secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

DEMO_FOLDER = "betaspan-demo"


def default_home() -> Path:
    named = os.environ.get("BETASPAN_HOME")
    return Path(named).expanduser().resolve() if named else user_data_path("betaspan", appauthor=False)


def secret_key(home: Path) -> str:
    """The home's secret key. The folder and the key are made on first use, for their owner alone."""
    path = home / "secret-key"
    try:
        if not path.exists():
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            _write_once(path, secrets.token_urlsafe(64))
        return path.read_text(encoding="ascii").strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {home} as the home folder: {error.strerror}. Set BETASPAN_HOME to a folder you can write to."
        ) from error


def _write_once(path: Path, text: str) -> None:
    """Of several processes that start together, one writes the file and none reads it half written."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(text)
    try:
        with suppress(FileExistsError):
            os.link(draft.name, path)
    except OSError:  # a file system without hard links
        Path(draft.name).replace(path)
    Path(draft.name).unlink(missing_ok=True)
