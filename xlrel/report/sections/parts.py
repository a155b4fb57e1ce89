"""The parts: their conditions, what they add up to, their derating, and the list of them all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.assessment.parts.derating import Check
from xlrel.analysis.assessment.parts.lines import PartLine, ShownFactor
from xlrel.analysis.assessment.parts.run import PartsResults
from xlrel.core.hardware import Derating
from xlrel.core.mil217.tables import ENVIRONMENT_NAMES
from xlrel.report import numbers, part_words
from xlrel.report.axes import Axis
from xlrel.report.charts import Bars, Rule, Series, bar_chart, line_chart
from xlrel.report.contents import Report

ORDER = 15

_MOST_PARTS = 500
_MOST_STATED = 200
_MOST_CHECKS = 60
_MOST_CONTRIBUTORS = 12
_MOST_CONDITIONS = 30


class Listed(NamedTuple):
    line: PartLine
    factors: Markup
    source: int  # its number among the sources, or 0


@dataclass(frozen=True)
class Parts:
    rated: PartsResults
    listed: Sequence[Listed]
    sources: Sequence[str]
    largest: Sequence[PartLine]
    checks: Sequence[tuple[Check, str, str]]  # with the value and the limit
    flagged: Sequence[str]
    counts: dict[str, int]  # by the name of the status
    family_chart: Markup | None
    temperature_chart: Markup | None
    environment_chart: Markup | None
    provenance: str
    environment_names: Mapping[str, str]
    most_conditions: int = _MOST_CONDITIONS
    per_million: str = part_words.PER_MILLION
    no_family: str = part_words.NO_FAMILY


def prepare(report: Report) -> Parts | None:
    if (rated := report.results.parts) is None:
        return None
    most = len(rated) if report.list_all else _MOST_STATED if rated.is_plain else _MOST_PARTS
    lines = [rated.line(n, with_factors=not rated.is_plain) for n in rated.selected(most)]
    sources = [*dict.fromkeys(line.source for line in lines if line.method and line.source)]
    numbered = {source: n for n, source in enumerate(sources, 1)}
    checks = [*islice(rated.derating(), None if report.list_all else _MOST_CHECKS)]
    return Parts(
        rated,
        [Listed(line, _factors(line), numbered.get(line.source, 0)) for line in lines],
        sources,
        [rated.line(n, with_factors=False) for n in rated.largest(_MOST_CONTRIBUTORS)],
        [(check, *_figures(check)) for check in checks],
        report.overstressed,
        {status.name: count for status, count in rated.derating_counts.items()},
        None if rated.is_plain else _family_chart(report, rated),
        _temperature_chart(rated),
        _environment_chart(rated),
        part_words.provenance(rated),
        ENVIRONMENT_NAMES,
    )


def _factors(line: PartLine) -> Markup:
    shown = Markup("; ").join(_factor(factor, line) for factor in line.factors) + "."
    if line.defaults:
        shown += Markup(' <i class="defaults">Defaults: {}.</i>').format("; ".join(line.defaults))
    return shown


def _factor(factor: ShownFactor, line: PartLine) -> Markup:
    low, high = (numbers.short(end(factor.by_phase), 3) for end in (min, max))
    section = factor.section if line.kind and factor.section != line.kind.section else ""
    on_parts = [
        cell.address for cell in factor.cells if line.cell and cell.sheet == line.cell.sheet
    ]
    in_library = [
        cell.address for cell in factor.cells if line.cell and cell.sheet != line.cell.sheet
    ]
    where = [section, *on_parts, in_library and f"library {', '.join(in_library)}"]
    return Markup('<span class="factor">{}<sub>{}</sub>&nbsp;{}</span>{}').format(
        factor.symbol[0],
        factor.symbol[1:],
        low if low == high else f"{low}–{high}",
        Markup(' <span class="from">({})</span>').format(", ".join(str(x) for x in where if x))
        if any(where)
        else "",
    )


def _figures(check: Check) -> tuple[str, str]:
    """A value that passes its limit never looks equal to it."""
    scale, unit = (1, " °C") if check.is_temperature else (100, "%")
    bound = check.rating if check.status is Derating.OVER_RATING else check.limit
    value = numbers.UNKNOWN
    if check.value is not None:
        value = numbers.apart(scale * check.value, scale * (bound or 0), numbers.short, 3) + unit
    limit = numbers.UNKNOWN if check.limit is None else numbers.short(scale * check.limit) + unit
    return value, limit


def _family_chart(report: Report, rated: PartsResults) -> Markup | None:
    totals = [total for total in rated.by_family if total.rate]
    if len(totals) < 2:
        return None
    return bar_chart(
        [total.subject or part_words.NO_FAMILY for total in totals],
        [Bars("", [report.rate.scaled(total.rate) for total in totals])],
        Axis(f"Rate ({report.rate.name})"),
        notes=[f"{report.rate(t.rate)} ({numbers.percent(t.share)})" for t in totals],
    )


def _rules(rated: PartsResults) -> list[Rule]:
    return [Rule(f"Required by {name}", mtbf) for name, mtbf in rated.required_mtbfs[:1]]


def _temperature_chart(rated: PartsResults) -> Markup | None:
    if rated.is_plain or not (points := [(float(at), x) for at, x in rated.by_temperature if x]):
        return None
    series = Series("", [at for at, _ in points], [mtbf for _, mtbf in points])
    return line_chart(
        [series, series._replace(kind="points")],
        Axis("Ambient temperature (°C)"),
        Axis("Basic MTBF (hours)"),
        rules=_rules(rated),
        height=120,
    )


def _environment_chart(rated: PartsResults) -> Markup | None:
    if rated.is_plain or not any(point.mtbf for point in rated.by_environment):
        return None
    return bar_chart(
        [f"{at}, {ENVIRONMENT_NAMES[str(at)]}" for at, _ in rated.by_environment],
        [Bars("", [point.mtbf for point in rated.by_environment])],
        Axis("Basic MTBF (hours)", log=True),
        notes=[numbers.number(x) if x else "No rate" for _, x in rated.by_environment],
        rules=_rules(rated),
    )
