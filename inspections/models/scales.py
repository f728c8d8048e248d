"""An authority's own condition scales."""

from django.db import models

from core.models.history import Tracked
from inspections.scales import Band, Scale


class OwnScale(Tracked):
    key = models.SlugField(max_length=50, unique=True, help_text="The short name that files and the API use.")
    name = models.CharField(max_length=100)
    bands = models.JSONField(help_text="A list of label, rating, low and high.")

    class Meta:
        ordering = ["name"]
        verbose_name = "condition scale"

    def __str__(self) -> str:
        return self.name

    def as_scale(self) -> Scale:
        return Scale(self.key, self.name, tuple(Band(**band) for band in self.bands), "Your own scale.")
