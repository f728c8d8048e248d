"""The bridge page's summary tab."""

from typing import Any

from django.http import HttpResponse
from django.urls import path

from assets.bridge_page import Tab, get_bridge, render_tab, summary_panels, tabs
from assets.models.bridges import Bridge
from core.models.accounts import SignedInRequest
from core.request_cache import display_settings
from inspections.figures.history import condition_history
from planning.figures import bridge as figures
from planning.models.ranking import RankedBridge
from planning.services.actions import action_labels
from planning.services.explanation import Explanation
from planning.tasks.ranking import ranking_state
from reliability.services.waterfall import governing

tabs.register(Tab("Summary", "bridge", order=10))


def summary_context(request: SignedInRequest, bridge: Bridge) -> dict[str, Any]:
    context: dict[str, Any] = {"history_chart": condition_history(bridge), **ranking_state()}
    if bridge.retired_on:
        return context
    explanation = Explanation.of(bridge, display_settings())
    ranked = RankedBridge.objects.filter(bridge=bridge).first()
    panels = [
        (panel.template, panel.context(request, bridge))
        for panel in sorted(summary_panels, key=lambda p: p.order)
    ]
    context |= {
        "ranked": ranked,
        "action": ranked and action_labels().get(ranked.action, ranked.action),
        "explanation": explanation,
        "result": explanation.result.to_dict(),
        "consequence_rows": figures.consequence_rows(explanation),
        "panels": [(template, values) for template, values in panels if values is not None],
    }
    if not explanation.result["closed"]:
        context |= {
            "beta_chart": figures.beta_over_time(explanation),
            "waterfall": figures.beta_waterfall(explanation),
            "governing": governing(explanation.chain),
        }
    return context


def summary(request: SignedInRequest, pk: int) -> HttpResponse:
    bridge = get_bridge(request, pk)
    return render_tab(request, bridge, "bridge", "planning/bridge.html", summary_context(request, bridge))


urlpatterns = [path("bridges/<int:pk>/", summary, name="bridge")]
