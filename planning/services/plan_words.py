"""What a plan comes to, in sentences that the page and the command share."""

from collections.abc import Iterator
from typing import Any

from core.formatting import money, percent
from planning.economics.strategies import WIDEST_SAFETY_GAP

Verdict = tuple[str, str]
"""A tone ("info" or "warning") and a sentence."""


def verdicts(result: dict[str, Any], currency: str) -> Iterator[Verdict]:
    years, inputs = result["years"], result["inputs"]
    budget, spent = (sum(year[key] for year in years) for key in ("budget", "spent"))
    if not budget:
        yield "warning", "The budget is zero, so no work is planned. The figures are those of doing nothing."
    elif not spent:
        yield "warning", "No work is planned: none that fits the budget is needed or worth its cost."
    elif result["strategy"] == "optimal" and spent < 0.9 * budget:
        unspent = money(budget - spent, currency)
        yield (
            "info",
            f"{unspent} is left unspent: no further work was found that fits and is worth its cost.",
        )
    yield "info", _cost(result, currency)
    alone = result["by_cost_alone"]
    if alone and (price := result["expected_cost"] - alone["expected_cost"]) > 1e-3 * result["expected_cost"]:
        left = f"would leave {alone['bridges_under_target']:,} under the target β"
        yield "info", f"A plan by cost alone would cost {money(price, currency)} less, and {left}."
    gap = result["optimality_gap"]
    if gap is not None and 100 * gap > inputs["gap_percent"] + 1e-6:
        within = f"This is the best plan found, proven within {percent(gap)} of the optimum"
        yield "info", f"{within}. More time for the search may improve it."
    if (result["safety_gap"] or 0) > WIDEST_SAFETY_GAP * 2:
        within = percent(result["safety_gap"])
        yield "info", f"Its shortfall from the target β is proven only within {within} of the least possible."
    if count := result["bridges_under_target"]:
        yield "warning", _left(count, result["extra_budget"], currency)


def _cost(result: dict[str, Any], currency: str) -> str:
    def against(key: str, name: str) -> str:
        saving = result["baselines"][key]["expected_cost"] - result["expected_cost"]
        if abs(saving) < 1:
            return f"the same as {name}"
        return f"{money(abs(saving), currency)} {'less' if saving > 0 else 'more'} than {name}"

    comparisons = [against("nothing", "doing nothing")]
    if result["strategy"] == "optimal":
        comparisons.append(against("worst-first", "worst first"))
    return f"The expected cost is {money(result['expected_cost'], currency)}: {' and '.join(comparisons)}."


def _left(count: int, extra: list[dict[str, Any]], currency: str) -> str:
    left = f"{count:,} {'bridge is' if count == 1 else 'bridges are'} left under the target β in some year."
    if not extra:
        return left
    total, first = money(sum(year["amount"] for year in extra), currency), extra[0]
    timing = (
        f"in {first['year']}"
        if len(extra) == 1
        else f"in all, {money(first['amount'], currency)} of it in {first['year']}"
    )
    return f"{left} Doing what can be done for them would take {total} more {timing}."
