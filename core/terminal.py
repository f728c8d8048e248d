"""Tables for the terminal."""

from io import StringIO
from shutil import get_terminal_size

from rich.console import Console, RenderableType


def rendered(*parts: RenderableType) -> str:
    """Rich's tables and lines as plain text, as wide as the terminal. Users' text is never read as markup."""
    text = StringIO()
    width = max(get_terminal_size((130, 24)).columns, 80)
    console = Console(file=text, width=width, markup=False, highlight=False, emoji=False)
    for part in parts:
        console.print(part)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())
