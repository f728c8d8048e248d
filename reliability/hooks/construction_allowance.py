"""Construction errors in the screening of concrete bridges."""

from inspections.services.network import network_columns
from reliability.services.construction_allowance import add_allowances

network_columns.register(add_allowances)
