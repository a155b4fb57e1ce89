"""A growth study laid out for its templates, and the report of a failure log on its own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from markupsafe import Markup

from xlrel.analysis.prediction.growth_study import Study
from xlrel.core.checks import Array
from xlrel.core.growth import Estimate
from xlrel.core.growth.prequential import U_GRID
from xlrel.errors import Problem
from xlrel.report.axes import Axis
from xlrel.report.bases import UNTOLD, can_foresee
from xlrel.report.charts import Band, Rule, Series, line_chart
from xlrel.report.document import write_document
from xlrel.report.numbers import MINUS, RateUnit, listed, number, short

_SYMBOLS = {
    "alpha": "α",
    "beta": "β",
    "eta": "η",
    "theta": "θ",
    "lambda": "λ",
    "phi": "ϕ",
    "psi": "ψ",
    "beta0": "β₀",
    "beta1": "β₁",
    "lambda0": "λ₀",
}
_U_PLOTS = 3
_NAMED_WEIGHTS = 3
_WIDEST_RANGE = 1000  # of a figure, either side of its estimate


@dataclass(frozen=True)
class View:
    """``key`` sets the IDs of its tables and figures apart. ``unit`` is singular."""

    study: Study
    key: str
    subject: str
    unit: str
    rate: RateUnit

    @property
    def rate_unit(self) -> str:
        return f"per {self.unit}" if self.rate.name == "per hour" else self.rate.name

    @property
    def level(self) -> str:
        return f"{short(100 * self.study.confidence, 6)}%"

    @property
    def parameters(self) -> str:
        named = self.study.fit.parameters.items()
        return listed(f"{_SYMBOLS.get(name, name)} = {number(value, 5)}" for name, value in named)

    @property
    def heaviest(self) -> str:
        """The models that carry the weighted estimate."""
        weighed = self.study.weighed
        shown = [one for one in weighed[:_NAMED_WEIGHTS] if one.weight >= 0.05]
        return listed(f"{one.title} ({self.share(one.weight)})" for one in shown)

    @staticmethod
    def share(weight: float) -> str:
        return "< 1%" if weight < 0.005 else f"{weight:.0%}"

    def rates(self, estimate: Estimate) -> Estimate:
        return Estimate(
            self.rate.scaled(estimate.value),
            *(None if r is None else self.rate.scaled(r) for r in estimate[1:]),
        )

    @staticmethod
    def cells(estimate: Estimate) -> list[str]:
        """A bound that is orders of magnitude from the estimate says that the log cannot tell."""
        value, lower, upper = (None if x is None else float(x) for x in estimate)
        cells = [number(x, 3) for x in (value, lower, upper)]
        if value == math.inf:
            cells[0] = "no limit"
        if upper is not None and (upper == math.inf or 0 < _WIDEST_RANGE * (value or 0) < upper):
            cells[2] = UNTOLD
        if value and lower is not None and 0 < _WIDEST_RANGE * lower < value:
            cells[1] = UNTOLD
        return cells

    @staticmethod
    def roughly(value: float) -> str:
        return short(float(f"{value:.2g}"))

    @property
    def further_hours(self) -> tuple[str | None, ...]:
        """The test still needed and its bounds, each None where the log cannot tell."""
        if (further := self.study.further) is None:
            return None, None, None
        value, least, most = further.time
        return (
            self.roughly(float(value)),
            number(float(least), 3) if least else None,
            number(float(most), 3) if most and can_foresee(self.study, most) else None,
        )

    @property
    def is_far_ahead(self) -> bool:
        """Whether the test still needed is so long that the fit says nothing of it."""
        further = self.study.further
        return bool(further and not can_foresee(self.study, further.time.value))

    @staticmethod
    def tenths(value: float) -> str:
        return f"{value:,.1f}".replace("-", MINUS) if math.isfinite(value) else "Failed"

    def failures_chart(self) -> Markup:
        curves = self.study.curves
        series = [
            Series("Observed", curves.seen_times.tolist(), curves.seen_failures.tolist(), "points"),
            *self._curves(curves.failures, curves.planned_failures),
        ]
        return line_chart(
            series,
            self._time_axis(),
            Axis("Failures"),
            bands=self._bands(curves.failures),
            rules=self._time_rules(),
            height=120,
        )

    def rate_chart(self, target_name: str) -> Markup:
        curves, target = self.study.curves, self.study.target_rate
        rates, scaled = self.rates(curves.rate), self.rate.scaled(1.0)
        planned = None if curves.planned_rate is None else scaled * curves.planned_rate
        observed = (scaled * curves.bin_rates).tolist()
        series = [
            *self._curves(rates, planned),
            Series("Observed mean", curves.bin_edges.tolist(), [*observed, observed[-1]], "steps"),
        ]
        rules = [Rule(target_name, scaled * target)] if target else []
        # A finite model's lower bound falls without end, and would squeeze all else.
        present = scaled * self.study.rate.value
        shown = [*np.ravel(rates.value), *observed, *(rule.value for rule in rules)]
        least = min(value for value in shown if value > present / _WIDEST_RANGE) / 3
        return line_chart(
            series,
            self._time_axis(),
            Axis(f"Failure rate, {self.rate_unit}", log=True, low=least),
            bands=self._bands(rates),
            rules=[*self._time_rules(), *rules],
            height=120,
        )

    def u_plot(self) -> Markup | None:
        """Of the model named or recommended, and of those that forecast best."""
        chosen = self.study.chosen
        judged = [
            (c, c.prequential) for c in self.study.comparison.candidates.values() if c.prequential
        ]
        judged.sort(key=lambda pair: (pair[0] is not chosen, -pair[1].log_likelihood))
        if not judged:
            return None
        series = [Series(c.title, U_GRID.tolist(), p.u_plot.tolist()) for c, p in judged[:_U_PLOTS]]
        return line_chart(
            [*series, Series("Unbiased", (0, 1), (0, 1))],
            Axis("u: the forecast chance of a failure as soon as it came", low=0, high=1),
            Axis("Share of forecasts", low=0, high=1),
            height=120,
            width=330,
        )

    def _time_axis(self) -> Axis:
        return Axis(f"Test time, {self.unit}s", high=float(self.study.curves.times[-1]))

    def _curves(self, fitted: Estimate, planned: Array | None) -> list[Series]:
        curves = self.study.curves
        name = "Weighted estimate" if self.study.is_weighted else self.study.title
        series = [Series(name, curves.times.tolist(), np.ravel(fitted.value).tolist())]
        if planned is not None:
            series.append(Series("Planned", curves.plan_times.tolist(), planned.tolist()))
        return series

    def _bands(self, fitted: Estimate) -> list[Band]:
        if fitted.lower is None or fitted.upper is None:
            return []
        edges = (self.study.curves.times, fitted.lower, fitted.upper)
        return [Band(f"{self.level} bounds", *(np.ravel(edge).tolist() for edge in edges))]

    def _time_rules(self) -> list[Rule]:
        record = self.study.record
        changes = [Rule("Last change", change.time, "x") for change in record.changes[-1:]]
        return [Rule("Test so far", record.end, "x"), *changes]


def write_growth_report(
    study: Study,
    path: Path,
    *,
    source: Path,
    sheet: str | None,
    sha256: str,
    in_hours: bool,
    warnings: Sequence[Problem],
) -> tuple[str, ...]:
    """Write a PDF, or HTML by the ending. Returns notices for the user."""
    subject = f"{source.name}, sheet {sheet}" if sheet else source.name
    hour = "calendar hour" if study.record.on_calendar else "hour"
    view = View(study, "log", subject, hour if in_hours else "time unit", RateUnit())
    names = {"view": view, "sha256": sha256, "in_hours": in_hours, "warnings": warnings}
    title = "Reliability Growth Report"
    return write_document(path, "growth.html", names, title=title, subject=subject, inputs=[source])
