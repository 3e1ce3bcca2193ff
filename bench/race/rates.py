"""The search for the peer's learning rate."""

import math
from collections.abc import Callable

RATES = (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
FIRST_RATE = 0.01


def tune(error_at: Callable[[float], float | None]) -> dict[float, float]:
    """The errors of the rates tried, walking from the first until both neighbours are worse."""
    errors: dict[float, float] = {}
    best = RATES.index(FIRST_RATE)
    while untried := [rate for rate in RATES[max(0, best - 1) : best + 2] if rate not in errors]:
        errors |= {rate: error_at(rate) or math.inf for rate in untried}
        best = RATES.index(best_rate(errors))
    return dict(sorted(errors.items()))


def best_rate(errors: dict[float, float]) -> float:
    return min(errors, key=errors.__getitem__)
