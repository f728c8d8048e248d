"""Adding, editing and deleting construction records and findings."""

from dataclasses import dataclass

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from assets.bridge_page import get_bridge, get_record, render_tab
from assets.forms.construction import EntryForm, FindingForm, RecordForm
from assets.models.construction import ConstructionFinding, ConstructionRecord
from assets.services.attachments import attach
from assets.services.construction import Entry, check_entry, delete_entry, save_entry
from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.roles import Role, requires

TAB = "bridge-construction"


@dataclass(frozen=True)
class Kind:
    name: str
    model: type[Entry]
    form: type[EntryForm]
    lede: str


RECORD = Kind(
    "record",
    ConstructionRecord,
    RecordForm,
    "Tick only what a document shows was inspected during construction. The rest is taken as uninspected.",
)
FINDING = Kind(
    "finding",
    ConstructionFinding,
    FindingForm,
    "A measured value enters β as a fact. A specified value alone lets later cores and surveys be compared with it.",
)


def _edit(request: SignedInRequest, entry: Entry, kind: Kind) -> HttpResponse:
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    initial = {name: request.GET[name] for name in ("quantity", "component") if name in request.GET}
    form = kind.form(*posted, instance=entry, initial=initial)
    tab_url = reverse(TAB, args=[entry.bridge_id])
    if form.is_valid():
        with errors_on(form), transaction.atomic():
            check_entry(entry)
            if isinstance(entry, ConstructionRecord) and (upload := form.cleaned_data["upload"]):
                entry.report = attach(entry.bridge, upload, request.user)
            save_entry(entry, request.user)
            messages.success(request, f"The {kind.name} is saved. β and the ranking follow shortly.")
            return redirect(tab_url)
    title = f"Edit the construction {kind.name}" if entry.pk else f"Add a construction {kind.name}"
    context = {"form": form, "form_title": title, "form_lede": kind.lede, "cancel": tab_url}
    return render_tab(request, entry.bridge, TAB, "assets/bridge_form_page.html", context)


@requires(Role.ENGINEER)
def entry_add(request: SignedInRequest, pk: int, kind: Kind) -> HttpResponse:
    return _edit(request, kind.model(bridge=get_bridge(request, pk)), kind)


@requires(Role.ENGINEER)
def entry_edit(request: SignedInRequest, pk: int, kind: Kind) -> HttpResponse:
    return _edit(request, get_record(request, kind.model, pk), kind)


@require_POST
@requires(Role.ENGINEER)
def entry_delete(request: SignedInRequest, pk: int, kind: Kind) -> HttpResponse:
    entry = get_record(request, kind.model, pk)
    delete_entry(entry, request.user)
    messages.success(request, f"The {kind.name} is deleted.")
    return redirect(TAB, entry.bridge_id)


urlpatterns = [
    path(route, view, {"kind": kind}, name=f"{kind.name}-{action}")
    for kind in (RECORD, FINDING)
    for action, route, view in (
        ("add", f"bridges/<int:pk>/construction/{kind.name}s/add/", entry_add),
        ("edit", f"construction/{kind.name}s/<int:pk>/edit/", entry_edit),
        ("delete", f"construction/{kind.name}s/<int:pk>/delete/", entry_delete),
    )
]
