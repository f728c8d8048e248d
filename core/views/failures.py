"""The answer to a request that failed on the server's side."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from core.errors import DISK_FULL, is_disk_full


def server_error(request: HttpRequest) -> HttpResponse:
    """Reads nothing from the database, which may be what failed."""
    full = is_disk_full(sys.exception())
    message = (
        DISK_FULL if full else "BetaSpan could not finish this request. The server's log has the details."
    )
    status = 507 if full else 500
    if request.path.startswith("/api/v1/"):
        return JsonResponse({"detail": message}, status=status)
    return HttpResponse(render_to_string("500.html", {"message": message}), status=status)
