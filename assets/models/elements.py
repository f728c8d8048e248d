"""The parts of a bridge that are inspected by quantity."""

from django.db import models

from assets.models.bridges import Bridge, between
from assets.vocabulary import COMPONENTS
from core.models.history import Tracked


class Element(Tracked):
    bridge = models.ForeignKey(Bridge, on_delete=models.CASCADE, related_name="elements")
    code = models.CharField(max_length=30, help_text="Such as 107, or your own label.")
    parent_code = models.CharField(
        max_length=30, blank=True, help_text="For a coating or wearing surface, the element that it protects."
    )
    name = models.CharField(max_length=120, blank=True)
    component = models.CharField(max_length=20, blank=True, choices=[(c, c.capitalize()) for c in COMPONENTS])
    unit = models.CharField(max_length=10, blank=True, choices=[(u, u) for u in ("m", "m²", "each")])
    quantity = models.FloatField(validators=between(0, 1e9))
    unit_value = models.FloatField(
        "value of one unit",
        null=True,
        blank=True,
        validators=between(0, 1e12),
        help_text="Weights the health index, once every element has one.",
    )

    class Meta:
        ordering = ["code", "parent_code"]
        constraints = [models.UniqueConstraint(fields=["bridge", "code", "parent_code"], name="one_element")]

    def __str__(self) -> str:
        label = f"{self.code} {self.name}".strip()
        return f"{label} on {self.parent_code}" if self.parent_code else label
