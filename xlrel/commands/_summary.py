"""The results as two tables on a terminal."""

from __future__ import annotations

from xlrel.analysis.assessment.demonstrations import DemonstrationResult
from xlrel.analysis.assessment.figures import Figures
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.notes import some_of
from xlrel.analysis.results import Results
from xlrel.commands._output import caveat_lines, print_table, printable
from xlrel.core.demonstration import Decision
from xlrel.core.probability import unreliability
from xlrel.model import fields
from xlrel.model.inputs import Unit
from xlrel.model.items import ItemType
from xlrel.model.system import Measure
from xlrel.report import numbers
from xlrel.report.bases import is_negligible, mtbf, operating_rate
from xlrel.report.numbers import NEGLIGIBLE
from xlrel.report.verdicts import judged

_MOST_ITEMS = 200
_ITEM_COLUMNS = (
    *(("", "Item"), ("", "Qty"), ("Operating", "hours")),
    *(("Allocated", "unit rate"), ("Predicted", "unit rate")),
    *(("Allocated", "mission rate"), ("Predicted", "mission rate")),
    *(
        ("Mission", "reliability"),
        ("", "Margin"),
        ("Milestone of the margin,", "and the rate then"),
    ),
)
_VERDICTS = {True: "met", False: "MISSED", None: "not assessed"}
# Windows shells read a piped program's output in a legacy code page.
ASCII = str.maketrans({numbers.MINUS: "-", numbers.UNKNOWN: "-", "∞": "inf", "\xa0": " "})


def print_summary(results: Results) -> None:
    system = results.system
    unit = numbers.RateUnit(system.setting(fields.RATE_UNIT, "per hour"))
    name = system.setting(fields.SYSTEM, system.root.name)
    print(
        printable(f"{name}: a mission of {numbers.short(system.mission.hours)} hours"), end="\n\n"
    )
    if results.verdicts:
        header = ["Requirement", "Item", "Measure", "Required", "Predicted", "Margin", "Compliance"]
        rows = [header, *(_verdict(verdict, unit) for verdict in results.verdicts)]
        if any(chances := _chances(results)):
            rows = [[*row, text] for row, text in zip(rows, ["Chance met", *chances], strict=True)]
        print_table(rows, text_columns=3)
        for stated in (stated for stated in judged(results, unit) if stated.objective):
            objective = stated.with_unit(stated.objective).translate(ASCII)
            print(
                printable(f"{stated.id} is judged on its threshold. Its objective is {objective}.")
            )
        for line in caveat_lines(results):
            print(printable(line))
        print()
    items = [r for r in results.items.values() if r.item.type is not ItemType.MODULE]
    shown = items
    while len(shown) > _MOST_ITEMS and (deepest := max(r.item.depth for r in shown)) > 1:
        shown = [result for result in shown if result.item.depth < deepest]
    has_milestones = any(result.milestone for result in shown)
    columns = _ITEM_COLUMNS if has_milestones else _ITEM_COLUMNS[:-1]
    rows = [_item(result, unit, has_milestones=has_milestones) for result in shown]
    print_table([*map(list, zip(*columns, strict=True)), *rows])
    lines = [
        f"\nRates: {unit.name}. A unit rate is of one unit, per operating hour. A mission rate is "
        "of all",
        "the item's units, per mission hour, with credit for redundancy. The margin is of the "
        "unit rate,",
        "or of an assembly's mission rate.",
    ]
    if results.timed_leaves:
        timed = some_of([leaf.id for leaf in results.timed_leaves])
        lines.append(
            "Only the unit rate leaves out the dormancy, demands, wear-out or Rate factor of "
            f"{timed}."
        )
    lines += _basic(results, unit)
    if len(shown) < len(items):
        lines.append(f"{len(items) - len(shown):,} lower items are in --json and --xlsx.")
    if results.incomplete:
        lines.append(f"The prediction is incomplete: no rate for {some_of([*results.incomplete])}.")
    lines += [
        f"{v.requirement.id} is not assessed: {v.reason}." for v in results.verdicts if v.reason
    ]
    if spares := results.spares:
        needed = [f"{stock.spares:,} {stock.item}" for stock in spares.stocks if stock.spares]
        period = f"{spares.hours:,.6g} hours at {100 * spares.confidence:g}% confidence"
        lines.append(f"Spares for {period}: {some_of(needed) if needed else 'none'}.")
    lines += map(_demonstration, results.demonstrations)
    print(printable("\n".join(lines)))


def _demonstration(result: DemonstrationResult) -> str:
    test = result.test
    failures = numbers.counted(result.decision_failures, "failure")
    at = f"{result.decision_hours:,.6g} hours with {failures}"
    standing = {
        Decision.ACCEPT: f"accepted at {at}",
        Decision.REJECT: f"REJECTED at {at}",
        Decision.CONTINUE: f"continue; accept at {at}",
    }[result.decision]
    return (
        f"Demonstration {test.name} of {test.item}: {standing}. True risks: producer's "
        f"{result.producer_risk:.1%}, consumer's {result.consumer_risk:.1%}."
    )


def _chances(results: Results) -> list[str]:
    """The probability that each requirement is met, where its inputs have ranges."""
    reviews = results.review.requirements if results.review else {}
    found = (reviews.get(verdict.requirement.id) for verdict in results.verdicts)
    return [
        numbers.percent(review.spread.probability_met.value, 0) if review and review.spread else ""
        for review in found
    ]


def _verdict(verdict: Verdict, unit: numbers.RateUnit) -> list[str]:
    requirement, measure = verdict.requirement, verdict.requirement.measure
    required, predicted = requirement.value, verdict.predicted
    if measure is Measure.FAILURE_RATE:
        label = f"{measure} ({unit.name})"
        required, predicted = unit.scaled(required), predicted and unit.scaled(predicted)
    else:
        label = f"{measure} (h)" if measure.unit is Unit.HOURS else measure
    if predicted is None or verdict.predicted_hazard is None:
        shown = numbers.UNKNOWN
    elif measure.is_probability:
        failure = float(unreliability(verdict.predicted_hazard))
        shown = numbers.apart(failure, 1 - required, numbers.reliability, 3)
    else:
        shown = numbers.apart(predicted, required)
    milestone = requirement.milestone.name if requirement.milestone else None
    classes = requirement.severity, requirement.duration
    hours = f"over {numbers.given(requirement.hours)} h" if requirement.hours else None
    times = hours, requirement.phase, requirement.mode
    scope = ", ".join(filter(None, (label, *times, *classes, milestone)))
    figures = (numbers.given(required), shown, numbers.margin(verdict.margin))
    plain = [figure.translate(ASCII) for figure in figures]
    return [
        requirement.id,
        requirement.item,
        scope,
        *plain,
        _VERDICTS[verdict.met] + ", with caveat" * bool(verdict.caveats),
    ]


def _basic(results: Results, unit: numbers.RateUnit) -> list[str]:
    sides = {"allocated": results.root.allocated, "predicted": results.root.predicted}
    return [
        f"Basic rate, {side}: {unit.with_unit(figures.basic_rate)}, an MTBF of "
        f"{numbers.number(mtbf(figures.basic_rate))} hours.".translate(ASCII)
        for side, figures in sides.items()
        if figures and not is_negligible(results.root, figures)
    ]


def _item(result: ItemResult, unit: numbers.RateUnit, *, has_milestones: bool) -> list[str]:
    def of_one_unit(figures: Figures | None) -> str:
        return unit(operating_rate(result, figures)) if item.is_leaf else ""

    def in_mission(figures: Figures | None) -> str:
        return unit(None if figures is None else figures.mission_rate)

    item, predicted, allocated = result.item, result.predicted, result.allocated
    is_told = not is_negligible(result, predicted)
    figures = [
        str(item.quantity),
        numbers.short(result.exposure_hours) if item.is_leaf else "",
        of_one_unit(allocated),
        of_one_unit(predicted) if is_told else NEGLIGIBLE,
        in_mission(allocated),
        "incomplete" if predicted is None else in_mission(predicted) if is_told else NEGLIGIBLE,
        numbers.reliability(predicted and predicted.unreliability) if is_told else "nearly 1",
        numbers.margin(result.margin),
    ]
    if has_milestones:
        rate = (of_one_unit if item.is_leaf else in_mission)(result.compared)
        figures.append(f"{printable(result.milestone.name)}: {rate}" if result.milestone else "")
    return ["  " * item.depth + item.id, *(figure.translate(ASCII) for figure in figures)]
