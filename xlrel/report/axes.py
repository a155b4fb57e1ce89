"""The axes of a chart: their range, their ticks and where a value falls."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from xlrel.report.numbers import short

_TICKS = 6
_LARGEST = 1e300
_LOG_FROM_SPREAD = 100.0
_MOST_SPREAD = 1e7


@dataclass(frozen=True)
class Axis:
    """``low`` and ``high`` fix an end. A linear axis takes in 0 unless ``from_zero`` is false."""

    label: str
    log: bool = False
    low: float | None = None
    high: float | None = None
    from_zero: bool = True
    form: Callable[[float], str] | None = None  # prints a tick

    def can_show(self, value: float | None) -> bool:
        if value is None or not abs(value) < _LARGEST:
            return False
        return value > 1 / _LARGEST or not self.log


def rate_axis(label: str, values: Iterable[float]) -> Axis:
    """Logarithmic where the rates are far apart, but never over more decades than can be read."""
    positive = [value for value in values if value > 0]
    if not positive or max(positive) < _LOG_FROM_SPREAD * min(positive):
        return Axis(label)
    floor = max(positive) / _MOST_SPREAD
    return Axis(label, log=True, low=floor if min(positive) < floor else None)


class Scale:
    """An axis fitted to its values."""

    def __init__(self, axis: Axis, values: Iterable[float | None]) -> None:
        self.axis = axis
        shown = [float(v) for v in values if v is not None and axis.can_show(v)] or [1.0]
        if axis.from_zero and not axis.log:
            shown.append(0.0)
        low = min(shown) if axis.low is None else axis.low
        high = max(*shown, low) if axis.high is None else axis.high
        ticks = _log_ticks(low, high) if axis.log else _linear_ticks(low, high)
        self.low = ticks[0] if axis.low is None else low
        self.high = ticks[-1] if axis.high is None or high <= self.low else high
        self.ticks = [tick for tick in ticks if self.holds(tick)]
        self.labels = [axis.form(tick) if axis.form else short(tick, 12) for tick in self.ticks]
        if not axis.form and any("E" in label for label in self.labels):
            self.labels = [_scientific(tick) for tick in self.ticks]

    def share(self, value: float) -> float:
        """How far along the axis a value is, from 0 to 1."""
        if self.axis.log:
            start = math.log(self.low)
            return (math.log(value) - start) / (math.log(self.high) - start)
        return (value - self.low) / (self.high - self.low)

    def holds(self, value: float) -> bool:
        return self.axis.can_show(value) and -1e-9 <= self.share(value) <= 1 + 1e-9

    def clamped(self, value: float) -> float:
        return self.share(min(max(value, self.low), self.high))


def _scientific(tick: float) -> str:
    mantissa, _, exponent = f"{tick:.9E}".partition("E")
    return f"{mantissa.rstrip('0').rstrip('.')}E{exponent}".replace("-", "−") if tick else "0"


def _linear_ticks(low: float, high: float) -> list[float]:
    if high - low <= max(1e-11 * abs(high), 1 / _LARGEST):
        low, high = (low - abs(low) / 10, high + abs(high) / 10) if abs(high) > 1e-290 else (0, 1)
    least = (high - low) / _TICKS
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * m for m in (1, 2, 2.5, 5, 10) if power * m >= least * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [count * step for count in range(first, last + 1)]


def _log_ticks(low: float, high: float) -> list[float]:
    first = math.floor(math.log10(low) + 1e-9)
    last = max(math.ceil(math.log10(high) - 1e-9), first + 1)
    if last - first > 2:
        step = math.ceil((last - first) / (_TICKS + 1))
        return [10.0**power for power in range(first, min(last + step, 308), step)]
    ticks = [m * 10.0**power for power in range(first, last + 1) for m in (1, 2, 5)]
    start = max(n for n, tick in enumerate(ticks) if tick <= low * (1 + 1e-8))
    end = min(n for n, tick in enumerate(ticks) if tick >= high * (1 - 1e-8))
    return ticks[start : max(end, start + 1) + 1]
