"""Sending a file to the browser."""

from collections.abc import Iterable

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from core.errors import InputError

MOST_WORKBOOK_BRIDGES = 100_000


def check_workbook_size(bridges: int) -> None:
    """A workbook is written before its first byte is sent, and a proxy would not wait for a larger one."""
    if bridges > MOST_WORKBOOK_BRIDGES:
        raise InputError(
            f"A workbook downloads with up to {MOST_WORKBOOK_BRIDGES:,} bridges, and this one has {bridges:,}. "
            "Choose CSV, or write the workbook with the `betaspan` command."
        )


def download(content: bytes | Iterable[bytes], filename: str, content_type: str) -> HttpResponseBase:
    """Save as `filename`, whatever characters it holds. An iterable of chunks is streamed."""
    name = "".join(char for char in filename if char.isprintable())
    headers = {"Content-Disposition": content_disposition_header(True, name) or "attachment"}
    response_class = HttpResponse if isinstance(content, bytes) else StreamingHttpResponse
    return response_class(content, content_type=content_type, headers=headers)
