"""Exports and templates as downloads, for the page and the API."""

from django.http import HttpResponseBase

from assets.models.bridges import Bridge
from core.downloads import download
from core.models.accounts import User
from inspections.importing.export import CONTENT_TYPES, csv_in_parts, export
from inspections.importing.templates import template_content


def export_download(user: User, form: str, table: str) -> HttpResponseBase:
    bridges = Bridge.objects.visible_to(user)
    content = csv_in_parts(bridges, table) if form == "csv" else export(bridges, form, table)
    return download(content, f"{table or 'network'}.{form}", CONTENT_TYPES[form])


def template_download(name: str, form: str) -> HttpResponseBase:
    return download(template_content(name, form), f"{name}-template.{form}", CONTENT_TYPES[form])
