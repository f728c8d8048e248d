"""Storing photos and reports, judged by their content and never by their name."""

import uuid
import warnings
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.core.files.uploadedfile import UploadedFile
from PIL import Image

from assets.models.attachments import Attachment
from assets.models.bridges import Bridge
from core.errors import InputError
from core.models.accounts import User

MAX_BYTES = 25 * 2**20
MAX_PIXELS = 110_000_000
PDF = "application/pdf"
_IMAGE_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}
_SUFFIXES = {PDF: ".pdf", "image/jpeg": ".jpg", "image/png": ".png", "image/webp": ".webp"}


def content_type_of(upload: UploadedFile) -> str:
    """The type of a PDF, JPEG, PNG or WebP file. Anything else is refused."""
    if (upload.size or 0) > MAX_BYTES:
        raise InputError(f"{upload.name} is larger than {MAX_BYTES // 2**20} MB.")
    upload.seek(0)
    try:
        return PDF if upload.read(5) == b"%PDF-" else _image_type(upload)
    finally:
        upload.seek(0)


def attach(bridge: Bridge, upload: UploadedFile, user: User | None) -> Attachment:
    content_type = content_type_of(upload)
    suffix = _SUFFIXES[content_type]
    stem = "".join(char for char in PurePosixPath(upload.name or "").stem if char.isprintable())
    attachment = Attachment(
        bridge=bridge,
        name=(stem[:190] or "file") + suffix,
        content_type=content_type,
        size=upload.size or 0,
        user=user,
    )
    attachment.file.save(uuid.uuid4().hex + suffix, upload)
    return attachment


def attach_all(bridge: Bridge, uploads: Sequence[UploadedFile], user: User | None) -> list[Attachment]:
    """All or none. Call it last in a transaction, since a rollback does not remove files."""
    attached: list[Attachment] = []
    try:
        for upload in uploads:
            attached.append(attach(bridge, upload, user))
    except Exception:
        for attachment in attached:
            attachment.file.delete(save=False)
        raise
    return attached


def _image_type(upload: UploadedFile) -> str:
    upload.seek(0)
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(upload, formats=["JPEG", "PNG", "WEBP"])
        image.verify()
    except Exception as error:  # Pillow's decoders raise many kinds
        raise InputError(f"{upload.name} is not a PDF, JPEG, PNG or WebP file, or it is damaged.") from error
    if image.width * image.height > MAX_PIXELS:
        raise InputError(f"{upload.name} has more than {MAX_PIXELS // 10**6} million pixels.")
    return _IMAGE_TYPES[image.format or ""]
