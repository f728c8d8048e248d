"""What formatting a page needs: the assumptions, read once for each request, and the user's units."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache

from django.http import HttpRequest, HttpResponse

from core.assumption import Overrides
from core.services import assumptions

_for_request: ContextVar[Callable[[], Overrides]] = ContextVar("assumptions", default=assumptions.current)
_us_units: ContextVar[bool] = ContextVar("us_units", default=False)

US_UNITS = {
    "m": "ft",
    "mm": "in",
    "km": "mi",
    "m²": "ft²",
    "t": "US ton",
    "kN": "kip",
    "kNm": "kip·ft",
    "MPa": "ksi",
}


def display_unit(si_unit: str) -> str:
    return US_UNITS.get(si_unit, si_unit) if _us_units.get() else si_unit


def display_settings() -> Overrides:
    """For formatting many figures, such as with the currency, without a query for each."""
    return _for_request.get()()


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def respond(request: HttpRequest) -> HttpResponse:
        token = _for_request.set(cache(assumptions.current))
        units = _us_units.set(getattr(request.user, "us_units", False))
        try:
            return get_response(request)
        finally:
            _for_request.reset(token)
            _us_units.reset(units)

    return respond
