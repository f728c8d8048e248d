"""When each bridge is next due for inspection. Due dates are whole months, as inspection intervals are."""

from datetime import date
from typing import Any

from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, ExtractMonth, ExtractYear

from assets.models.bridges import Bridge
from core.assumption import Overrides
from inspections.assumptions.inspections import INTERVAL
from inspections.models.inspections import Inspection

MONTHS_AHEAD = 3


def _month_number(day: date) -> int:
    return 12 * day.year + day.month - 1


def with_due_month(bridges: QuerySet[Bridge], overrides: Overrides) -> Any:
    """Adds `last_inspected` and `due_month`, both None for a bridge with no approved inspection."""
    visits = Inspection.objects.approved().filter(bridge=OuterRef("pk"))
    month = visits.annotate(month=12 * ExtractYear("date") + ExtractMonth("date") - 1).values("month")
    return bridges.annotate(
        last_inspected=Subquery(visits.values("date")[:1]),
        due_month=Subquery(month[:1]) + Coalesce("inspection_interval_months", round(INTERVAL(overrides))),
    )


def due_date(due_month: int | None) -> date | None:
    """The first day of that month."""
    return None if due_month is None else date(due_month // 12, due_month % 12 + 1, 1)


def overdue(bridges: QuerySet[Bridge], today: date, overrides: Overrides) -> QuerySet[Bridge]:
    """Longest overdue first; those never inspected lead."""
    late = Q(due_month__lt=_month_number(today)) | Q(last_inspected=None)
    return (
        with_due_month(bridges, overrides).filter(late).order_by(F("due_month").asc(nulls_first=True), "pk")
    )


def due_soon(bridges: QuerySet[Bridge], today: date, overrides: Overrides) -> QuerySet[Bridge]:
    now = _month_number(today)
    return (
        with_due_month(bridges, overrides)
        .filter(due_month__range=(now, now + MONTHS_AHEAD))
        .order_by("due_month", "pk")
    )
