"""Building the demo in an empty database."""

from datetime import date

import numpy as np
from django.db import transaction
from django.utils import timezone

from assets.models.bridges import Bridge
from assets.models.works import Work
from betaspan.demo import generate
from betaspan.demo.context import Demo
from core import jobs
from core.discovery import import_submodules
from core.models.accounts import User
from core.roles import Role
from core.strict_json import plain
from inspections.models.inspections import Inspection
from planning.tasks.ranking import queue_ranking

BRIDGES = 360
SEED = 7


def build(bridges: int = BRIDGES) -> Demo:
    """The generated network, an account for each role with no password yet, the examples and a ranking."""
    users = {role.value: User.objects.create_user(role.value, role=role) for role in Role}
    demo = Demo(users, timezone.localdate(), np.random.default_rng(SEED))
    _store_network(bridges, demo.today, demo.rng)
    queue_ranking(None)
    examples = import_submodules("betaspan.demo.examples")
    for example in sorted(examples, key=lambda module: getattr(module, "ORDER", 50)):
        example.add(demo)
    jobs.drain(feeding_ranking_only=True)
    queue_ranking(None)
    jobs.drain()
    return demo


@transaction.atomic
def _store_network(count: int, today: date, rng: np.random.Generator) -> None:
    rows = generate.inventory(count, today.year, rng).to_dict("records")
    inspections, works = [], []
    for bridge in Bridge.objects.bulk_create(Bridge(**plain(row)) for row in rows):
        visits, rehabilitated = generate.history(
            bridge.year_built or 0, bridge.structure_type == "culvert", today, rng
        )
        inspections += [
            Inspection(
                bridge=bridge, date=day, status=Inspection.Status.APPROVED, source="generated", **ratings
            )
            for day, ratings in visits
        ]
        works += [
            Work(bridge=bridge, date=day, kind="rehabilitate", description="Generated.")
            for day in rehabilitated
        ]
    Inspection.objects.bulk_create(inspections)
    Work.objects.bulk_create(works)
