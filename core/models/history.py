"""Who changed what, when, and from which value."""

from django.db import models
from django.utils import timezone

from core.models.accounts import User


class Tracked(models.Model):
    """A record that is saved through `core.services.history`, which logs changes and detects lost updates."""

    version = models.PositiveIntegerField(default=1, db_default=1)

    class Meta:
        abstract = True

    @property
    def subject(self) -> int | None:
        """Primary key of the bridge in whose history this record's changes appear."""
        return getattr(self, "bridge_id", None)


class Change(models.Model):
    """One field of one record, before and after. `field` is empty where the whole record came or went."""

    time = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    source = models.CharField(
        max_length=255, blank=True, help_text="The file, for a change made by an import."
    )
    subject = models.BigIntegerField(null=True, db_index=True, help_text="Primary key of the bridge.")
    model = models.CharField(max_length=100, help_text="As in assets.bridge.")
    object_id = models.BigIntegerField()
    record = models.CharField(max_length=255, blank=True, help_text="The record's name at the time.")
    field = models.CharField(max_length=100, blank=True)
    old = models.TextField(blank=True)
    new = models.TextField(blank=True)

    class Meta:
        ordering = ["-time", "-pk"]

    def __str__(self) -> str:
        return f"{self.record}: {self.field} {self.old} → {self.new}"
