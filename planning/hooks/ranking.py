"""New evidence queues a new ranking."""

from core.evidence import Evidence, listeners
from planning.tasks.ranking import queue_ranking


@listeners.register
def rank_again(evidence: Evidence) -> None:
    queue_ranking(evidence.user, evidence.bridges)
