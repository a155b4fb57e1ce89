"""The result sheets of the summary, the software and the notes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import xlrel
from xlrel.analysis.assessment.curves import Curve
from xlrel.analysis.assessment.figures import Figures
from xlrel.analysis.assessment.items import ItemResult, TestPlan
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.notes import Default
from xlrel.analysis.results import Results
from xlrel.errors import Problem
from xlrel.model import fields
from xlrel.model.fields import Maintenance
from xlrel.model.inputs import Unit
from xlrel.model.system import Measure, Requirement
from xlrel.report.bases import hours_for_allocation, mtbf, part_of_basic_rate
from xlrel.report.numbers import LEAST_RATE
from xlrel.report.result_tables import lives
from xlrel.report.result_tables.columns import (
    CHANCE,
    CHARTED_ITEMS,
    COUNT,
    DECIMAL,
    HOURS,
    NUMBER,
    SHARE,
    SMALL,
    TEXT,
    Column,
    Plot,
    RateUnit,
    block,
    facts,
    margin,
    mark_of,
)
from xlrel.report.result_tables.software import software_models
from xlrel.report.result_tables.tables import Block

VERDICTS = {True: "Met", False: "Missed", None: "Not assessed"}

_IDENTITY = (
    fields.TITLE,
    fields.SYSTEM,
    fields.DOCUMENT_NUMBER,
    fields.REVISION,
    fields.DATE,
    fields.MARKING,
)

_MTBCF: Mapping[Maintenance | None, str] = {
    Maintenance.CONTINUOUS: (
        "The mission starts with every unit sound, while the MTBCF is that of the steady state "
        "under continuous repair. So it is not 1 / mission rate."
    ),
    Maintenance.NONE: (
        "Nothing is repaired, so the MTBCF is the mean life, and not 1 / mission rate."
    ),
}


def compliance(verdict: Verdict) -> str:
    return VERDICTS[verdict.met] + ", with caveat" * bool(verdict.caveats)


def in_own_unit(requirement: Requirement, value: float | None, unit: RateUnit) -> float | None:
    return unit.of(value) if requirement.measure is Measure.FAILURE_RATE else value


def unit_of(requirement: Requirement, unit: RateUnit) -> str:
    return {Unit.PER_HOUR: unit.name, Unit.HOURS: "hours"}.get(requirement.measure.unit, "")


def _margin_note(results: Results) -> str:
    def formula(measure: Measure) -> str:
        if measure.is_probability:
            return "1 - ln(predicted) / ln(required)"
        return "1 - predicted / required" if measure.is_maximum else "1 - required / predicted"

    measures = dict.fromkeys(verdict.requirement.measure for verdict in results.verdicts)
    formulas = "".join(f" {measure}: {formula(measure)}." for measure in measures)
    return f"The margin is the share of what is allowed that the prediction leaves over.{formulas}"


def summary(results: Results, unit: RateUnit) -> list[Block]:
    def stated(header: str, get: Callable[[Verdict], float | None]) -> Column[Verdict]:
        return Column(header, NUMBER, lambda v: in_own_unit(v.requirement, get(v), unit))

    verdicts: list[Column[Verdict]] = [
        Column("Requirement", TEXT, lambda v: v.requirement.id),
        Column("Item", TEXT, lambda v: v.requirement.item),
        Column("Measure", TEXT, lambda v: v.requirement.measure),
        Column("Hours", HOURS, lambda v: v.requirement.hours),
        Column("Phase", TEXT, lambda v: v.requirement.phase),
        Column("Mode", TEXT, lambda v: v.requirement.mode),
        Column("Severity", TEXT, lambda v: v.requirement.severity),
        Column("Fault duration", TEXT, lambda v: v.requirement.duration),
        Column(
            "Milestone", TEXT, lambda v: v.requirement.milestone and v.requirement.milestone.name
        ),
        Column("Unit", TEXT, lambda v: unit_of(v.requirement, unit)),
        stated("Required", lambda v: v.requirement.value),
        stated("Allocated", lambda v: v.allocated),
        stated("Predicted", lambda v: v.predicted),
        margin(lambda v: v.margin),
        Column(
            "Compliance", TEXT, compliance, lambda v: mark_of(v.met, has_caveat=bool(v.caveats))
        ),
        Column("Reason", TEXT, lambda v: v.reason),
    ]
    caveats: list[Column[tuple[str, Problem]]] = [
        Column("Requirement", TEXT, lambda row: row[0]),
        Column("Cell", TEXT, lambda row: str(row[1].cell or "")),
        Column("Caveat", TEXT, lambda row: row[1].message),
    ]
    root = results.root
    bases = [("Allocated", root.allocated), ("Predicted", root.predicted)]
    system: list[Column[tuple[str, Figures]]] = [
        Column("Basis", TEXT, lambda row: row[0]),
        Column("Mission hours", HOURS, lambda row: row[1].hours),
        Column("Mission reliability", CHANCE, lambda row: row[1].reliability),
        Column("Unreliability", SMALL, lambda row: row[1].unreliability),
        unit.column("Mission rate", lambda row: row[1].mission_rate),
        Column("MTBCF (h)", HOURS, lambda row: row[1].mtbcf),
        unit.column("Basic rate", lambda row: row[1].basic_rate),
        Column("Basic MTBF (h)", HOURS, lambda row: mtbf(row[1].basic_rate)),
        unit.column("Basic rate of hardware", lambda row: row[1].hardware_rate),
        unit.column("Basic rate of software", lambda row: row[1].software_rate),
        unit.column("Basic rate of other items", lambda row: row[1].other_rate or None),
    ]
    contributors: list[Column[ItemResult]] = [
        Column("Item", TEXT, lambda r: r.item.id),
        Column("Name", TEXT, lambda r: r.item.name),
        Column("Type", TEXT, lambda r: r.item.type),
        unit.column(
            "Part of the basic rate", lambda r: part_of_basic_rate(results, r, r.predicted)
        ),
        Column("Share of failures", SHARE, lambda r: r.basic_share),
    ]
    without_rate: list[Column[str]] = [Column("Item", TEXT, str)]
    return [
        *block(
            "Requirements",
            results.verdicts,
            verdicts,
            _margin_note(results),
        ),
        *block(
            "Caveats",
            [(v.requirement.id, caveat) for v in results.verdicts for caveat in v.caveats],
            caveats,
            "Each could change whether its requirement is met. Settle it in the cell named.",
        ),
        *block(
            "The system",
            [(name, figures) for name, figures in bases if figures],
            system,
            "The mission figures give credit for redundancy, and the basic ones count every "
            "failure. "
            + _MTBCF.get(results.system.setting(fields.MAINTENANCE), "MTBCF = 1 / mission rate."),
        ),
        *lives.phases(results, unit),
        *block(
            "The prediction is incomplete: these have no rate", results.incomplete, without_rate
        ),
        *block(
            "Largest contributors",
            results.contributors[:15],
            contributors,
            "Each row is of all the item's units in the system, whether or not redundancy masks "
            "their failures.",
            Plot("bar", ["Share"], "Share of failures"),
        ),
        *_curve(
            "Unreliability over the mission",
            results.mission_curve,
            Column("Hours into the mission", HOURS, lambda point: point[0]),
            Column("Unreliability", SMALL, lambda point: point[1]),
        ),
    ]


def software(results: Results, unit: RateUnit) -> list[Block]:
    def is_own(name: str) -> bool:
        """Whether the model that counts the test hours also predicts the CSCI's rate."""
        prediction = results.items[name].prediction
        return prediction is None or bool(prediction.programs)

    def if_own(
        get: Callable[[TestPlan], float | None],
    ) -> Callable[[tuple[str, TestPlan]], float | None]:
        return lambda row: get(row[1]) if is_own(row[0]) else None

    plans: list[Column[tuple[str, TestPlan]]] = [
        Column("Item", TEXT, lambda row: row[0]),
        Column("Mode", TEXT, lambda row: row[1].mode),
        Column("SLOC", COUNT, lambda row: row[1].sloc),
        Column("Share of execution", SHARE, lambda row: row[1].share),
        unit.column("Initial rate", if_own(lambda plan: plan.initial_rate)),
        Column("Planned test (CPU h)", HOURS, if_own(lambda plan: plan.planned_hours)),
        unit.modelled("Rate at release", if_own(lambda plan: plan.rate_at_release)),
        unit.column("Allocated rate", lambda row: row[1].allocated_rate),
        Column("Allocated MTBF (h)", HOURS, lambda row: mtbf(row[1].allocated_rate)),
        Column("Test needed (CPU h)", HOURS, if_own(lambda plan: plan.hours_needed)),
        Column("Failures in that test", DECIMAL, if_own(lambda plan: plan.failures_expected)),
        Column("Effort (staff h)", DECIMAL, if_own(lambda plan: plan.effort_needed)),
    ]

    def curves(what: str, by_item: Mapping[str, Curve], x: str) -> list[Block]:
        largest = [r.item.id for r in results.contributors if r.item.id in by_item][:CHARTED_ITEMS]
        of_many = f" (one of the {CHARTED_ITEMS} largest contributors)" * (
            len(by_item) > CHARTED_ITEMS
        )
        return [
            made
            for name in largest
            for made in _curve(
                f"Rate of {name} {what}{of_many}",
                by_item[name],
                Column(x, DECIMAL, lambda point: point[0]),
                unit.column("Failure rate", lambda point: point[1]),
                log=True,
            )
        ]

    rows = [(name, plan) for name, result in results.items.items() for plan in result.test_plans]
    note = "Rates are per execution hour. The test needed is counted from the start of test."
    if any(plan.mode for _, plan in rows):
        note += " It is aimed at the code of that mode alone."
    if any(plan.rate_at_release < LEAST_RATE for _, plan in rows):
        note += (
            " Negligible means that the model expects test to find every fault, and cannot tell "
            "the rate that is left."
        )
    if not all(is_own(name) for name, _ in rows):
        note += " No test is given for a CSCI whose rate is predicted in another way."
    return [
        *block("Software test", rows, plans, note),
        *_test_by_profile(results, unit),
        *software_models(results, unit),
        *curves("in test", results.test_curves, "Execution hours"),
        *curves("in service", results.service_curves, "Month"),
    ]


def _test_by_profile(results: Results, unit: RateUnit) -> list[Block]:
    rows = [
        (result, hours)
        for result in results.items.values()
        if (prediction := result.prediction) and len(prediction.programs) > 1
        if (hours := hours_for_allocation(results, result)) is not None
    ]
    columns: list[Column[tuple[ItemResult, float]]] = [
        Column("Item", TEXT, lambda row: row[0].item.id),
        unit.column("Allocated rate", lambda row: row[0].allocated and row[0].allocated.base_rate),
        Column(
            "Test aimed at each mode (CPU h)",
            HOURS,
            lambda row: sum(plan.hours_needed or 0.0 for plan in row[0].test_plans),
        ),
        Column("Test by the profile (CPU h)", HOURS, lambda row: row[1]),
    ]
    note = (
        "Either test reaches the CSCI's allocated rate. The first is the sum of the tests needed "
        "above. The second divides its hours among the modes by their share of execution, as the "
        "planned test and the curve below do."
    )
    return block("Two ways to test the modes", rows, columns, note)


def _curve(
    title: str,
    curve: Curve | None,
    x: Column[tuple[float, float]],
    y: Column[tuple[float, float]],
    *,
    log: bool = False,
) -> list[Block]:
    points: Iterable[tuple[float, float]] = zip(*curve, strict=True) if curve else ()
    if log:
        points = [point for point in points if point[1] >= LEAST_RATE]
    return block(title, points, [x, y], plot=Plot("scatter", [y.header], y.header, log))


def notes(results: Results, _: RateUnit) -> list[Block]:
    system = results.system
    warnings: list[Column[Problem]] = [
        Column("Cell", TEXT, lambda warning: str(warning.cell or "")),
        Column("Warning", TEXT, lambda warning: warning.message),
    ]
    defaults: list[Column[Default]] = [
        Column("Item", TEXT, lambda default: default.item or "(project)"),
        Column("Input", TEXT, lambda default: default.name),
        Column("Value", NUMBER, lambda default: default.value),
        Column("Source", TEXT, lambda default: default.source),
    ]
    origin = [
        *((name, system.setting(name)) for name in _IDENTITY),
        ("Workbook", system.origin and system.origin.path.name),
        ("Its SHA-256", system.origin and system.origin.sha256),
        ("xlrel", xlrel.__version__),
    ]
    return [
        *facts("Origin", origin),
        *block("Warnings", results.warnings, warnings),
        *block("Defaults in use", results.defaults, defaults),
    ]
