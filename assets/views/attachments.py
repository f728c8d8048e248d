"""Serving an attachment."""

from django.http import FileResponse, Http404
from django.urls import path

from assets.bridge_page import get_record
from assets.models.attachments import Attachment
from core.models.accounts import SignedInRequest


def file_response(attachment: Attachment) -> FileResponse:
    """Photos show in the page. A PDF can hold scripts, so it is only ever saved."""
    try:
        content = attachment.file.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    return FileResponse(
        content,
        as_attachment=not attachment.is_photo,
        filename=attachment.name,
        content_type=attachment.content_type,
        headers={"Content-Security-Policy": "default-src 'none'; sandbox", "Cache-Control": "private"},
    )


def attachment(request: SignedInRequest, pk: int) -> FileResponse:
    return file_response(get_record(request, Attachment, pk))


urlpatterns = [path("attachments/<int:pk>/", attachment, name="attachment")]
