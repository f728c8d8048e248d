"""A bridge's inspections: the timeline, one visit, and its form."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from assets.bridge_page import Tab, get_bridge, get_record, render_tab, tabs
from assets.models.bridges import Bridge
from core.forms.base import errors_on
from core.models.accounts import SignedInRequest
from core.request_cache import display_settings
from core.roles import Role, requires
from inspections.condition import RATING_NAMES
from inspections.figures.history import condition_history, health_history
from inspections.forms.visits import ReviewForm, VisitForms
from inspections.models.inspections import Inspection
from inspections.scales import NBI
from inspections.services import findings, schedule, visits
from inspections.services.scales import all_scales, get_scale

TAB = "bridge-inspections"
tabs.register(Tab("Inspections", TAB, order=20))


def bridge_inspections(request: SignedInRequest, pk: int) -> HttpResponse:
    bridge, overrides = get_bridge(request, pk), display_settings()
    events = findings.timeline(bridge, overrides)
    approved = [e for e in events if e.inspection and e.inspection.status == Inspection.Status.APPROVED]
    healths = [event for event in approved if event.health is not None]
    scheduled = schedule.with_due_month(Bridge.objects.filter(pk=pk), overrides).values("due_month").get()
    context = {
        "events": events,
        "last": approved[0].inspection if approved else None,
        "health": healths[0] if healths else None,
        "due": schedule.due_date(scheduled["due_month"]),
        "history_chart": condition_history(bridge),
        "health_chart": health_history({event.date: event.health for event in reversed(healths)}),
        "elements": _element_rows(healths[0].inspection if healths else None, bridge),
    }
    return render_tab(request, bridge, TAB, "inspections/bridge.html", context)


def _element_rows(inspection: Inspection | None, bridge: Bridge | None = None) -> list[dict[str, object]]:
    """The elements that an inspection covers; with `bridge`, its other elements too."""
    conditions = list(inspection.element_conditions.select_related("element")) if inspection else []
    health = findings.health_by_element(conditions, display_settings())
    rows: list[dict[str, object]] = [
        {"element": row.element, "quantities": row.quantities, "health": value}
        for row, value in zip(conditions, health, strict=True)
    ]
    others = bridge.elements.exclude(pk__in=[row.element_id for row in conditions]) if bridge else []
    return rows + [{"element": element} for element in others]


def inspection_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    inspection = get_record(request, Inspection, pk)
    return _render_detail(request, inspection, ReviewForm(initial={"version": inspection.version}))


def _render_detail(request: SignedInRequest, inspection: Inspection, form: ReviewForm) -> HttpResponse:
    overrides = display_settings()
    inspection = findings.with_earlier_ratings(Inspection.objects.all()).get(pk=inspection.pk)
    context = {
        "inspection": inspection,
        "form": form,
        "scale": all_scales().get(inspection.scale, NBI),
        "alerts": findings.alerts(inspection, overrides),
        "ratings": [
            (
                name,
                inspection.recorded.get(name),
                rating,
                RATING_NAMES[rating],
                getattr(inspection, f"earlier_{name}"),
            )
            for name, rating in inspection.ratings.items()
        ],
        "elements": _element_rows(inspection),
        "health": findings.health_index(inspection.element_conditions.select_related("element"), overrides),
        "may_edit": visits.may_edit(inspection, request.user),
    }
    return render_tab(request, inspection.bridge, TAB, "inspections/inspection.html", context)


@requires(Role.INSPECTOR)
def inspection_add(request: SignedInRequest, pk: int) -> HttpResponse:
    bridge = get_bridge(request, pk)
    last = next((visit for visit in bridge.inspections.approved() if visit.ratings), None)
    return _edit(request, Inspection(bridge=bridge, scale=last.scale if last else NBI.key), last)


@requires(Role.INSPECTOR)
def inspection_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    inspection = get_record(request, Inspection, pk)
    visits.require_editable(inspection, request.user)
    return _edit(request, inspection, get_record(request, Inspection, pk))


def _edit(request: SignedInRequest, inspection: Inspection, model: Inspection | None) -> HttpResponse:
    scale = get_scale(request.GET.get("scale") or inspection.scale)
    inspection.scale = scale.key
    context = {"is_new": inspection.pk is None, "status": inspection.status, "model": model, "scale": scale}
    forms = VisitForms(request.POST or None, request.FILES or None, inspection, model, scale)
    if request.POST and forms.is_valid():
        with errors_on(forms.main):
            visits.save_inspection(inspection, forms.observations(), request.user, "submit" in request.POST)
            messages.success(request, f"The inspection is saved, and is {_state_in_words(inspection)}.")
            return redirect(inspection)
    context |= {"forms": forms, "scales": all_scales().values()}
    return render_tab(request, inspection.bridge, TAB, "inspections/inspection_form.html", context)


def _state_in_words(inspection: Inspection) -> str:
    waiting = {
        "draft": "a draft",
        "submitted": "waiting for an engineer",
        "returned": "back with its inspector",
    }
    return waiting.get(inspection.status, "approved. The ranking is being updated")


@require_POST
@requires(Role.INSPECTOR)
def inspection_move(request: SignedInRequest, pk: int) -> HttpResponse:
    """Submit, approve or return, whichever button was pressed, and only the version that the user saw."""
    inspection, form = get_record(request, Inspection, pk), ReviewForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            inspection.version = form.cleaned_data["version"]
            if "submit" in request.POST:
                visits.submit(inspection, request.user)
            else:
                visits.review(inspection, request.user, "approve" in request.POST, form.cleaned_data["note"])
            messages.success(request, f"The inspection is {_state_in_words(inspection)}.")
            return redirect(inspection)
    return _render_detail(request, inspection, form)


@require_POST
@requires(Role.INSPECTOR)
def inspection_delete(request: SignedInRequest, pk: int) -> HttpResponse:
    inspection = get_record(request, Inspection, pk)
    visits.delete_inspection(inspection, request.user)
    messages.success(request, "The inspection is deleted. The Changes tab keeps its values.")
    return redirect(TAB, inspection.bridge_id)


@require_POST
@requires(Role.INSPECTOR)
def attachment_remove(request: SignedInRequest, pk: int, attachment: int) -> HttpResponse:
    inspection = get_record(request, Inspection, pk)
    visits.remove_attachment(
        inspection, get_object_or_404(inspection.attachments, pk=attachment), request.user
    )
    return redirect(inspection)


urlpatterns = [
    path("bridges/<int:pk>/inspections/", bridge_inspections, name=TAB),
    path("bridges/<int:pk>/inspections/add/", inspection_add, name="inspection-add"),
    path("inspections/<int:pk>/", inspection_detail, name="inspection"),
    path("inspections/<int:pk>/edit/", inspection_edit, name="inspection-edit"),
    path("inspections/<int:pk>/move/", inspection_move, name="inspection-move"),
    path("inspections/<int:pk>/delete/", inspection_delete, name="inspection-delete"),
    path(
        "inspections/<int:pk>/files/<int:attachment>/remove/",
        attachment_remove,
        name="inspection-file-remove",
    ),
]
