"""An external model that needs more runs is waiting, and has not failed."""

from reliability.chain import awaited
from reliability.services.external import await_runs

awaited.register(await_runs)
