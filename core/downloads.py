"""Sending a file to the browser."""

from collections.abc import Iterable

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes | Iterable[bytes], filename: str, content_type: str) -> HttpResponseBase:
    """Save as `filename`, whatever characters it holds. An iterable of chunks is streamed."""
    name = "".join(char for char in filename if char.isprintable())
    headers = {"Content-Disposition": content_disposition_header(True, name) or "attachment"}
    response_class = HttpResponse if isinstance(content, bytes) else StreamingHttpResponse
    return response_class(content, content_type=content_type, headers=headers)
