"""The bridge page's summary tab."""

from django.http import HttpResponse
from django.urls import path

from assets.bridge_page import Tab, get_bridge, render_tab, tabs
from core.models.accounts import SignedInRequest

tabs.register(Tab("Summary", "bridge", order=10))


def summary(request: SignedInRequest, pk: int) -> HttpResponse:
    return render_tab(request, get_bridge(request, pk), "bridge", "assets/bridge_base.html", {})


urlpatterns = [path("bridges/<int:pk>/", summary, name="bridge")]
