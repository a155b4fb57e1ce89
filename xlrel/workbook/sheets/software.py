"""The Software sheet: the size of each program and module, and the inputs of its model."""

from __future__ import annotations

from xlrel.core import musa, plus217
from xlrel.errors import Findings
from xlrel.model import fields, methods
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import SIZES, SOFTWARE_MODELS, Method
from xlrel.model.system import System
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, add_item_inputs, item_rows, plain_choices
from xlrel.workbook.sheets.items import DUTY_CYCLE, ITEMS


def _number(name: str, text: str, *synonyms: str) -> Column:
    return Column(name, Kind.NUMBER, text, synonyms=synonyms, positive=True)


def _fraction(name: str, text: str, *synonyms: str) -> Column:
    return Column(name, Kind.FRACTION, text, synonyms=synonyms, positive=True)


_CMM_LEVELS = {
    level: (f"CMM {level}", f"CMMI {level}", f"Level {level}") for level in plus217.CMM_LEVELS
}

SOFTWARE = Sheet(
    "Software",
    "One row for each CSCI or module. Fill in only what its model uses: the report lists each "
    "default.",
    (
        ITEM,
        Column(
            methods.MODEL,
            Kind.CHOICE,
            "How the rate is predicted. Blank for a module, or a CSCI whose rate is on Items.",
            choices={m: m.traits.synonyms for m in Method if m.traits.synonyms is not None},
        ),
        Column(
            methods.SLOC,
            Kind.SIZE,
            "Source lines, new and reused. Blank for a CSCI made of modules.",
            synonyms=("LOC", "Total SLOC", "Lines of code", "Source lines", "Size"),
            positive=True,
        ),
        Column(
            methods.NEW_SLOC,
            Kind.SIZE,
            "The lines that are newly developed. Blank: all not reused.",
        ),
        Column(methods.REUSED_SLOC, Kind.SIZE, "The lines that are reused."),
        _number(methods.FUNCTION_POINTS, "In place of SLOC. Needs a Language.", "FP"),
        Column(
            methods.UNADJUSTED_POINTS,
            Kind.NUMBER,
            "In place of Function points: the count before the value adjustment.",
            synonyms=("UFP",),
            positive=True,
            yields=True,
        ),
        Column(
            methods.VALUE_ADJUSTMENT,
            Kind.NUMBER,
            "For unadjusted function points: the sum of the ratings, 0 to 70, or the multiplier, "
            "0.65 to 1.35. Blank: the CSCI's, or no adjustment.",
            synonyms=("VAF", "Total degree of influence"),
            yields=True,
        ),
        Column(
            methods.LANGUAGE,
            Kind.CHOICE,
            "Sets the default expansion ratio and the lines in a function point. For another "
            "language, leave it blank and give Expansion ratio.",
            choices=plain_choices(musa.LANGUAGES)
            | {
                "Assembler": ("Assembly", "Assembly language"),
                "Third generation": ("3GL", "3rd generation"),
            },
        ),
        Column(
            methods.CMM_LEVEL,
            Kind.CHOICE,
            "The developer's process maturity. Sets defaults of Musa and 217Plus.",
            synonyms=("CMM", "CMMI", "CMMI level"),
            choices=_CMM_LEVELS,
        ),
        _number(
            methods.FAULT_DENSITY,
            "Faults per thousand new lines at the start of system test. 217Plus: at release.",
            "Faults per KSLOC",
            "Defect density",
        ),
        _number(methods.REUSED_FAULT_DENSITY, "Faults per thousand reused lines. Default 0."),
        _number(methods.MIPS, "The processor's speed, in million instructions a second."),
        Column(
            methods.TEST_HOURS,
            Kind.HOURS,
            "Planned hours of system test. The CSCI executes for the share of them that its "
            "utilization gives.",
            synonyms=("System test hours", "Test time"),
        ),
        Column(
            methods.TEST_CPU_HOURS, Kind.HOURS, "Planned execution hours, in place of Test hours."
        ),
        _number(methods.EXPANSION_RATIO, "Musa: object instructions per source line.", "Expansion"),
        _fraction(
            methods.FAULT_REDUCTION_FACTOR, "Musa: B, the faults removed per failure.", "Reduction"
        ),
        _number(
            methods.FAULT_EXPOSURE_RATIO, "Musa: K, best from your own projects.", "Exposure", "K"
        ),
        _number(methods.LEAST_FAULT_DENSITY, "Musa-Okumoto: D_min, per thousand lines.", "Dmin"),
        Column(
            methods.EFFORT_PER_CPU_HOUR,
            Kind.NUMBER,
            "Staff hours to run an execution hour of test.",
        ),
        Column(
            methods.EFFORT_PER_FAILURE,
            Kind.NUMBER,
            "Staff hours to identify and correct a failure.",
        ),
        _number(methods.MONTH, "217Plus: the month in service, from 1.", "Months in service"),
        Column(
            methods.RELEASE,
            Kind.CHOICE,
            "217Plus: sets the default months to stabilize.",
            choices=plain_choices(plus217.MONTHS_TO_STABILIZE),
        ),
        _number(
            methods.MONTHS_TO_STABILIZE,
            "217Plus: the months until the faults reach the stabilization level.",
        ),
        Column(
            methods.MAINTAINER_CMM_LEVEL,
            Kind.CHOICE,
            "217Plus: sets the default stabilization level. Blank: the CMM level.",
            choices=_CMM_LEVELS,
        ),
        _fraction(
            methods.STABILIZATION_LEVEL,
            "217Plus: the share of the faults that stays. 100%: no growth.",
            "DSL",
        ),
        _number(
            methods.FAULT_LATENCY, "217Plus: the failures from a fault before it is mended.", "FL"
        ),
        _fraction(methods.FAULT_ACTIVATION, "217Plus: the share of units that meet a fault.", "FA"),
        _fraction(
            methods.SEVERE_FRACTION,
            "217Plus: the share of faults that disrupt the user.",
            "AS",
            "Average severity",
        ),
        DUTY_CYCLE,
        Column(
            methods.EQUIPMENT_TYPE,
            Kind.CHOICE,
            "217Plus: sets the default duty cycle.",
            choices=plain_choices(plus217.EQUIPMENT_TYPES),
        ),
        _number(methods.EXPOSURE_RATE, "Exposure model: U, failures per fault and execution hour."),
        _number(
            methods.LINES_PER_SECOND,
            "Exposure model: the computer's speed, which scales the default U.",
        ),
        *(
            _number(
                name,
                f"Musa and Exposure models: multiplies the fault density, {low:g} to {high:g}.",
            )
            for name, (low, high) in methods.DENSITY_FACTORS.items()
        ),
        Column(
            methods.SIMILAR_RATE,
            Kind.RATE,
            "Similar: the similar CSCI's rate per execution hour.",
            positive=True,
        ),
        _number(
            methods.SIMILAR_WORD_LENGTH,
            "Similar: the bits in a word of the similar CSCI's computer.",
        ),
        _number(methods.SIMILAR_MIPS, "Similar: the speed of the similar CSCI's computer."),
        _number(methods.WORD_LENGTH, "Similar: the bits in a word of this CSCI's computer."),
        Column(
            methods.VENDOR_RATE,
            Kind.RATE,
            "Commercial: the vendor's rate, which covers only faults in the code.",
            positive=True,
            yields=True,
        ),
        Column(
            methods.COMPUTER_INTERFACE_RATE,
            Kind.RATE,
            "Commercial: your estimate for mismatches of memory, ports and the like. 0 if none.",
            yields=True,
        ),
        Column(
            methods.USER_INTERFACE_RATE,
            Kind.RATE,
            "Commercial: your estimate for mismatches of data formats and commands. 0 if none.",
            synonyms=("Application interface rate",),
            yields=True,
        ),
    ),
    synonyms=("CSCIs", "SW"),
)
SHEETS = (SOFTWARE,)
# A column that yields may be the user's own, so it is no fault in a module's row.
_OF_MODULES = (*SIZES, *(column.name for column in SOFTWARE.columns if column.yields))


def read(tables: Tables, system: System, findings: Findings) -> System:
    table = tables[SOFTWARE.name]
    for row in table:
        _pass_over_own_rates(row, system, findings)
    system = add_item_inputs(table, system, findings)
    untyped = {row.get("ID") for row in tables[ITEMS.name] if "Type" not in row.values}
    for item, row in item_rows(table, system, findings):
        if item.id not in untyped:
            _check_row(item, row, findings)
        _check_size(item, row, findings)
    return system


def _pass_over_own_rates(row: Row, system: System, findings: Findings) -> None:
    """Without the model Commercial, a number that has no unit may be the user's own note."""
    if row.get(methods.MODEL) is not Method.COMMERCIAL and not system.setting(fields.RATE_UNIT):
        for name in methods.COMMERCIAL_RATES:
            if (rate := row.get(name)) and not rate.unit:
                del row.values[name]
                findings.warn(row.cell(name), f"{name} is not read: the model is not Commercial")


def _check_row(item: Item, row: Row, findings: Findings) -> None:
    model = row.get(methods.MODEL)
    if item.type is ItemType.MODULE:
        for name in row.values.keys() - {"Item", *_OF_MODULES}:
            findings.error(row.cell(name), f"a module has only a size: give {name} to its CSCI")
    elif item.type is not ItemType.SOFTWARE and model is not Method.GROWTH:
        findings.error(row.cell("Item"), f'"{item.id}" is {item.type}, not Software or a Module')
    elif item.children:
        findings.error(
            row.cell("Item"),
            f'"{item.id}" takes its rate from its children: give each of them a row instead',
        )
    elif model in SOFTWARE_MODELS and item.rate_input:
        stated = item.cell_of(item.rate_input)
        findings.error(
            row.cell(methods.MODEL),
            f'"{item.id}" has both a model and a rate in {stated}: keep one',
        )
    if {methods.TEST_HOURS, methods.TEST_CPU_HOURS} <= row.values.keys():
        findings.error(
            row.cell(methods.TEST_CPU_HOURS), "give Test hours or Test CPU hours, not both"
        )


def _check_size(item: Item, row: Row, findings: Findings) -> None:
    total, new, reused = (
        row.get(methods.SLOC),
        row.get(methods.NEW_SLOC),
        row.get(methods.REUSED_SLOC),
    )
    if row.get(methods.FUNCTION_POINTS) and (total or new or reused):
        findings.error(row.cell(methods.FUNCTION_POINTS), "give function points or lines, not both")
    elif total and new is not None and reused is not None and abs(new + reused - total) > 0.5:
        findings.error(
            row.cell(methods.SLOC),
            f"SLOC is {total:g}, but the new and reused lines are {new + reused:g}",
        )
    elif total and max(new or 0, reused or 0) > total:
        name = methods.NEW_SLOC if (new or 0) > total else methods.REUSED_SLOC
        findings.error(row.cell(name), f"{name} is more than the {total:g} lines of SLOC")
