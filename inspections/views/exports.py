"""Downloading the network, and the templates."""

from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import path

from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.navigation import MenuItem, menu
from inspections.forms.uploads import ExportForm
from inspections.services.exports import export_download, template_download

menu.register(MenuItem("Export", "export", "Data", order=15))


def export_page(request: SignedInRequest) -> HttpResponseBase:
    form = ExportForm(request.GET or None)
    if form.is_valid():
        with errors_on(form):
            return export_download(request.user, form.cleaned_data["form"], form.cleaned_data["table"])
    return render(request, "inspections/files/export.html", {"form": form})


def template(request: SignedInRequest, name: str, form: str) -> HttpResponseBase:
    return template_download(name, form)


urlpatterns = [
    path("export/", export_page, name="export"),
    path("upload/templates/<slug:name>.<slug:form>", template, name="upload-template"),
]
