"""The network's inspection lists: to review, flagged, unfinished, overdue and due."""

from datetime import timedelta
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils import timezone

from assets.models.bridges import Bridge, visible
from core.models.accounts import SignedInRequest
from core.navigation import MenuItem, menu
from core.request_cache import display_settings
from core.roles import Role
from core.search import containing
from inspections.models.inspections import Inspection
from inspections.services import findings, schedule

menu.register(MenuItem("Inspections", "inspections", "Network", order=40))

SEARCHED = ("bridge_id", "name", "region")
LISTS = {
    "review": ("To review", "Submitted, and waiting for an engineer. They count once approved."),
    "flagged": ("Flagged", "Sharp drops, critical ratings and critical defects of the last twelve months."),
    "unfinished": ("Drafts", "Drafts, and inspections returned to their inspector."),
    "overdue": ("Overdue", "Bridges past the month in which they were due, or never inspected."),
    "due": ("Due", f"Bridges due this month or in the next {schedule.MONTHS_AHEAD}."),
}


def inspection_lists(request: SignedInRequest) -> HttpResponse:
    shown = request.GET.get("list", "")
    if shown not in LISTS:
        shown = "overdue" if request.user.role == Role.INSPECTOR else "review"
    today, overrides = timezone.localdate(), display_settings()
    words = request.GET.get("q", "")
    rows: list[tuple[Any, Any]]
    if shown in ("overdue", "due"):
        select = schedule.overdue if shown == "overdue" else schedule.due_soon
        chosen_bridges = (
            Bridge.objects.in_service().visible_to(request.user).filter(containing(words, *SEARCHED))
        )
        bridges = select(chosen_bridges, today, overrides)
        page: Any = Paginator(bridges, 50).get_page(request.GET.get("page"))
        rows = [(bridge, schedule.due_date(bridge.due_month)) for bridge in page]
    else:
        visits = visible(Inspection.objects.select_related("bridge", "inspector"), request.user)
        visits = visits.filter(containing(words, *(f"bridge__{field}" for field in SEARCHED)))
        open_visits = findings.with_earlier_ratings(visits.exclude(status=Inspection.Status.APPROVED))
        chosen = {
            "review": open_visits.filter(status=Inspection.Status.SUBMITTED).order_by("date", "pk"),
            "unfinished": open_visits.exclude(status=Inspection.Status.SUBMITTED),
            "flagged": findings.flagged(visits.filter(date__gte=today - timedelta(days=366)), overrides),
        }
        page = Paginator(chosen[shown].prefetch_related("defects"), 50).get_page(request.GET.get("page"))
        rows = [(visit, findings.alerts(visit, overrides)) for visit in page]
    context = {"lists": LISTS, "shown": shown, "title": "Inspections", "lede": LISTS[shown][1], "page": page}
    return render(request, "inspections/lists.html", context | {"rows": rows})


urlpatterns = [path("inspections/", inspection_lists, name="inspections")]
