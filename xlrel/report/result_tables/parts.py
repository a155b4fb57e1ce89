"""The result sheet of the parts."""

from __future__ import annotations

from xlrel.analysis.assessment.parts.conditions import Condition
from xlrel.analysis.assessment.parts.derating import Check
from xlrel.analysis.assessment.parts.lines import PartLine, ShownFactor
from xlrel.analysis.assessment.parts.run import PartsResults, Total
from xlrel.analysis.assessment.parts.sweeps import Point
from xlrel.analysis.results import Results
from xlrel.report.part_words import NO_FAMILY, PER_MILLION, provenance
from xlrel.report.result_tables.columns import (
    COUNT,
    DECIMAL,
    NUMBER,
    SHARE,
    TEXT,
    Column,
    Plot,
    RateUnit,
    block,
)
from xlrel.report.result_tables.tables import Block


def parts(results: Results, unit: RateUnit) -> list[Block]:
    rated = results.parts
    if rated is None or rated.is_plain:
        return []
    conditions: list[Column[Condition]] = [
        Column("Items", TEXT, lambda row: ", ".join(row.items)[:2000]),
        Column("Phase", TEXT, lambda row: row.phase or "All"),
        Column("Environment", TEXT, lambda row: row.environment),
        Column("Ambient (°C)", NUMBER, lambda row: row.temperature),
        Column("Is a default", TEXT, lambda row: row.is_default),
    ]
    totals: list[Column[Total]] = [
        unit.column("Part of the basic rate", lambda total: total.rate),
        Column("Share", SHARE, lambda total: total.share),
        Column("Parts", COUNT, lambda total: total.parts),
    ]
    family: Column[Total] = Column("Family", TEXT, lambda total: total.subject or NO_FAMILY)
    method: Column[Total] = Column("Method", TEXT, lambda total: total.subject)
    mtbf: Column[Point] = Column("Basic MTBF (h)", COUNT, lambda point: point.mtbf)
    return [
        *block("Environments and temperatures", rated.conditions, conditions),
        *block(
            "Rate by part family", rated.by_family, [family, *totals], plot=Plot("bar", ["Part of"])
        ),
        *block("Rate by method", rated.by_method, [method, *totals], provenance(rated)),
        *block(
            "MTBF against temperature",
            rated.by_temperature,
            [Column("Ambient (°C)", NUMBER, lambda point: point.at), mtbf],
            "The system's MTBF, with that ambient in every phase.",
            Plot("scatter", ["Basic MTBF"]),
        ),
        *block(
            "MTBF by environment",
            rated.by_environment,
            [Column("Environment", TEXT, lambda point: point.at), mtbf],
            "The system's MTBF, with that environment in every phase. A stated temperature is "
            "kept.",
            Plot("bar", ["Basic MTBF"], log=True),
        ),
        *_derating(rated),
        *_part_list(rated, unit),
    ]


def _derating(rated: PartsResults) -> list[Block]:
    columns: list[Column[Check]] = [
        Column("Item", TEXT, lambda check: check.item.id),
        Column("Part", TEXT, lambda check: check.part.label),
        Column("Stress", TEXT, lambda check: check.stress),
        Column("Value", NUMBER, lambda check: check.value),
        Column("Limit", NUMBER, lambda check: check.limit),
        Column("Status", TEXT, lambda check: check.status),
        Column("Cell", TEXT, lambda check: check.cell and str(check.cell)),
        Column("Cell of the limit", TEXT, lambda check: check.limit_cell and str(check.limit_cell)),
    ]
    note = "The worst first. A temperature is in °C, and any other stress a share of the rating."
    return block("Derating", rated.derating(), columns, note)


def _part_list(rated: PartsResults, unit: RateUnit) -> list[Block]:
    lines = [rated.line(place) for place in rated.places()]
    factors = {id(line): {factor.symbol: factor for factor in line.factors} for line in lines}

    def highest(symbol: str) -> Column[PartLine]:
        def get(line: PartLine) -> float | None:
            factor: ShownFactor | None = factors[id(line)].get(symbol)
            return factor and max(factor.by_phase)

        return Column(symbol, NUMBER, get)

    symbols = sorted({symbol for of_line in factors.values() for symbol in of_line}, key=_order)
    columns: list[Column[PartLine]] = [
        Column("Item", TEXT, lambda line: line.item.id),
        Column("Reference", TEXT, lambda line: line.part.reference),
        Column("Part", TEXT, lambda line: line.part.name),
        Column("Part number", TEXT, lambda line: line.part.number),
        Column("Quantity", COUNT, lambda line: line.part.quantity),
        Column("217F type", TEXT, lambda line: line.kind and line.kind.name),
        Column("Proposed", TEXT, lambda line: line.is_proposed or None),
        Column("Method", TEXT, lambda line: line.method or "Incomplete"),
        unit.column("Rate of one", lambda line: line.unit_rate),
        unit.column("Rate of all", lambda line: line.rate),
        unit.column(
            "Part of the basic rate", lambda line: line.added_rate if line.method else None
        ),
        Column("Share", SHARE, lambda line: line.share),
        Column("Temperature (°C)", DECIMAL, lambda line: line.temperature),
        *map(highest, symbols),
        Column("Defaults", TEXT, lambda line: "; ".join(line.defaults)),
        Column("Source", TEXT, lambda line: line.source),
        Column("Cell", TEXT, lambda line: line.cell and str(line.cell)),
    ]
    note = (
        "The rates of one and of all are per operating hour of the item, averaged over the phases. "
        "The part of the system's basic rate also allows for the item's quantity and operating "
        "time, and gives the share among all parts. Each factor is its highest in any phase. "
        f"{PER_MILLION}"
    )
    return block("Parts", lines, columns, note)


def _order(symbol: str) -> tuple[int, str]:
    """The base rates come first."""
    return "λC".find(symbol[0]) % 3, symbol
