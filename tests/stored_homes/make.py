"""Store this version's generated demo as a home and as a backup, for later versions to open.

Run `python -m tests.stored_homes.make` once for each release. Never replace the files of an earlier one.
"""

import tempfile
import zipfile
from pathlib import Path

from betaspan import __version__
from tests.support.homes import Home

with tempfile.TemporaryDirectory() as folder:
    home = Home(folder)
    home.python(
        "from betaspan.demo.build import build; build(20);"
        "from django.db import connection; connection.cursor().execute('VACUUM')"
    )
    home.run("backup", Path(__file__).with_name(f"{__version__}-backup.zip"))
    with zipfile.ZipFile(
        Path(__file__).with_name(f"{__version__}-home.zip"), "x", zipfile.ZIP_LZMA
    ) as archive:
        for file in [*home.folder.glob("betaspan.sqlite3*"), *home.folder.glob("uploads/*/*")]:
            archive.write(file, file.relative_to(home.folder))
