"""The entry point behind both `betaspan X` and `python manage.py X`."""

import os
import sys

from betaspan import __version__
from betaspan.home import default_home

DEMO_FOLDER = "betaspan-demo"
# Django's own commands that read the database, and so need it to exist.
_NEED_DATABASE = {"changepassword", "createsuperuser", "drf_create_token", "dumpdata", "loaddata", "shell"}


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in {"--version", "version"}:
        print(__version__)
        return
    os.environ["DJANGO_SETTINGS_MODULE"] = "betaspan.settings"
    if command == "demo":
        _use_demo_home()

    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        django.setup()
    except ImproperlyConfigured as error:
        sys.exit(f"Error: {error}")
    if command in _NEED_DATABASE:
        from core.database import ensure_migrated

        ensure_migrated()
    execute_from_command_line(sys.argv)


def _use_demo_home() -> None:
    """Keep generated bridges away from real ones, whatever storage the environment names."""
    os.environ["BETASPAN_HOME"] = str(default_home() / DEMO_FOLDER)
    os.environ.pop("DATABASE_URL", None)
    os.environ.pop("REDIS_URL", None)
