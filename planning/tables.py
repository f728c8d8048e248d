"""The ranking as a table on a page."""

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.html import format_html, format_html_join
from django_tables2.data import TableData
from django_tables2.utils import OrderByTuple

from core import formatting
from core.arrays import IntArray
from core.templatetags.ui import badge, money
from planning.models.ranking import RankedBridge
from planning.services.actions import action_labels
from planning.services.selection import sorted_slice
from planning.services.snapshot import Snapshot

_MODE_WORDS = {"traffic": "overload", "scour": "scour", "other": "other modes"}
_NUMBER = {"cell": {"class": "num"}}
_WIDE_SCREEN = {"cell": {"class": "d-none d-md-table-cell"}}
_WIDE_NUMBER = {"cell": {"class": "num d-none d-md-table-cell"}}


class RankedRows(TableData):
    """Rows chosen and sorted in memory. Only those on the page are read from `ranked`."""

    def __init__(
        self, ranked: QuerySet[RankedBridge], network: Snapshot, found: IntArray, order: str
    ) -> None:
        super().__init__(ranked)
        self._network, self._found, self._order = network, found, order

    def __len__(self) -> int:
        return self._found.size

    def __getitem__(self, rows: slice) -> list[RankedBridge]:
        keys = sorted_slice(self._network, self._found, self._order, rows.start, rows.stop)
        records = self.data.select_related("bridge").order_by().in_bulk(keys)
        return [records[key] for key in keys if key in records]

    def order_by(self, aliases: OrderByTuple) -> None:
        if aliases:
            self._order = self.table.columns[aliases[0].bare].order_by[0]


class _Bridges(tables.Table):
    bridge = tables.Column(order_by="bridge_id", attrs={"th": {"class": "ranking-name"}})
    condition = tables.Column(orderable=False, attrs=_WIDE_SCREEN)
    action = tables.Column(
        "Action and cost", order_by="cost", attrs=_WIDE_SCREEN, initial_sort_descending=True
    )
    benefit_cost_ratio = tables.Column("Benefit / cost", attrs=_WIDE_NUMBER, initial_sort_descending=True)

    def __init__(self, rows: RankedRows, marks_old: bool) -> None:
        super().__init__(rows, attrs={"class": "table table-hover ranking"}, default="–")
        self._notable = {"posted", "assessed", "system"} | ({"old-inspection"} if marks_old else set())
        self._actions = action_labels()

    def render_bridge(self, record: RankedBridge) -> str:
        bridge = record.bridge
        words = [
            word.replace("-", " ")
            for word in (record.status, record.level, *record.flag_list)
            if word in self._notable
        ]
        details = " · ".join(filter(None, [bridge.bridge_id if bridge.name else "", bridge.region]))
        return format_html(
            '<a href="{}">{}</a><div class="sub">{} {}</div>',
            bridge.get_absolute_url(),
            bridge.name or bridge.bridge_id,
            details,
            format_html_join(" ", "{}", ([badge(word)] for word in words)),
        )

    def render_condition(self, value: str) -> str:
        return badge(value)

    def render_action(self, record: RankedBridge) -> str:
        label = self._actions.get(record.action, record.action)
        return format_html('{}<div class="sub">{}</div>', label, money(record.cost) if record.cost else "")

    def render_benefit_cost_ratio(self, value: float) -> str:
        return formatting.significant(value, 2)


class RankingTable(_Bridges):
    rank = tables.Column(order_by="-risk", attrs=_NUMBER)
    pf_annual = tables.Column(
        "Failure, a year", order_by="-beta", attrs=_WIDE_NUMBER, initial_sort_descending=True
    )
    beta = tables.Column("β", attrs=_NUMBER)
    consequence = tables.Column(attrs=_WIDE_NUMBER, initial_sort_descending=True)
    risk = tables.Column("Risk, a year", attrs=_NUMBER, initial_sort_descending=True)

    class Meta:
        sequence = ("rank", "bridge", "condition", "pf_annual", "beta", "consequence", "risk", "...")

    def render_rank(self, value: int) -> str:
        return f"{value:,}"

    def render_pf_annual(self, record: RankedBridge) -> str:
        mode = _MODE_WORDS[record.main_mode]
        return format_html('{}<div class="sub">mostly {}</div>', formatting.odds(record.pf_annual), mode)

    def render_beta(self, record: RankedBridge) -> str:
        note = ("tag tag-poor", "under") if record.below_target else ("sub", "target")
        return format_html(
            '{}<div><span class="{}">{} {}</span></div>',
            formatting.beta(record.beta),
            *note,
            formatting.significant(record.target_beta, 2),
        )

    def render_consequence(self, value: float) -> str:
        return money(value)

    def render_risk(self, value: float) -> str:
        return format_html("<strong>{}</strong>", money(value))


class ClosedTable(_Bridges):
    closure_cost = tables.Column("Detours, a year", attrs=_NUMBER, initial_sort_descending=True)

    class Meta:
        sequence = ("bridge", "condition", "closure_cost", "...")

    def render_closure_cost(self, value: float) -> str:
        return money(value)
