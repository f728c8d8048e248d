"""Where an assessment stands while it waits for runs of the engineer's own program."""

from django.db import models

from reliability.models.assessments import Assessment


class AwaitedRuns(models.Model):
    """The outcome of the last analysis that needed more runs."""

    assessment = models.OneToOneField(Assessment, on_delete=models.CASCADE, related_name="awaited")
    version = models.PositiveIntegerField(help_text="Of the assessment that was analysed.")
    points = models.JSONField(help_text="To run next: the value of every variable at each.")
    rounds = models.JSONField(help_text="β of the surrogate after each round so far.")

    class Meta:
        verbose_name_plural = "awaited runs"

    def __str__(self) -> str:
        return f"{len(self.points)} runs for {self.assessment}"
