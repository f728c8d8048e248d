"""An assessment with no target of its own is held to the one that the ranking gives its bridge."""

from assets.models.bridges import Bridge
from planning.models.ranking import RankedBridge
from reliability.services.assessed_modes import bridge_targets


@bridge_targets.register
def ranked_target(bridge: Bridge) -> float | None:
    return RankedBridge.objects.filter(bridge=bridge).values_list("target_beta", flat=True).first()
