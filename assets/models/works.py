"""Works done to a bridge."""

from django.db import models

from assets.models.bridges import Bridge, between
from assets.vocabulary import COMPONENTS, WORK_KINDS
from core.models.history import Tracked


class Work(Tracked):
    bridge = models.ForeignKey(Bridge, on_delete=models.CASCADE, related_name="works")
    date = models.DateField("date finished")
    kind = models.CharField(max_length=20, choices=WORK_KINDS)
    component = models.CharField(
        max_length=20,
        blank=True,
        choices=[(c, c.capitalize()) for c in COMPONENTS],
        help_text="Leave empty for the whole bridge.",
    )
    cost = models.FloatField(null=True, blank=True, validators=between(0, 1e13))
    description = models.TextField(blank=True, max_length=5_000)

    class Meta:
        ordering = ["-date", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.date}"
