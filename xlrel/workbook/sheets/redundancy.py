"""The Redundancy sheet: roles and parameters of structures, and the bounds of an allocation."""

from __future__ import annotations

from dataclasses import replace

from xlrel.errors import Findings
from xlrel.model import fields
from xlrel.model.redundancy import Redundancy
from xlrel.model.structures import (
    COINCIDENT_SHARE,
    FORM,
    HARDWARE_COVERAGES,
    MANUAL_RECOVERY_TIME,
    REPAIR_CREWS,
    ROLE,
    SOFTWARE_COVERAGES,
    SWITCH_PROBABILITY,
    RecoveryForm,
    Role,
)
from xlrel.model.system import System
from xlrel.workbook.rows import Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets import costs, states
from xlrel.workbook.sheets.common import ITEM, RATE_UNIT, add_item_inputs
from xlrel.workbook.sheets.structure_checks import check_structures

_COVERAGE_MEANINGS = {
    "Cd": "is detected",
    "Ci": "is isolated, once detected",
    "Cr": "is recovered from, once isolated",
}

REDUNDANCY = Sheet(
    "Redundancy",
    "One row for each item that has a role in its parent's structure, or whose structure has "
    "parameters.",
    (
        ITEM,
        Column(
            ROLE,
            Kind.CHOICE,
            "The item's part in its parent's Circumvention, Reconfiguration, NVP, Recovery block "
            "or NSCP. Versions, tests and comparators count in the order of the Items sheet.",
            choices={
                Role.PRIMARY: ("Protected",),
                Role.SPARE: ("Backup", "Standby"),
                Role.HANDLER: ("Handler", "Switch"),
                Role.VERSION: ("Variant", "Alternate"),
                Role.VOTER: ("Selector",),
                Role.TEST: ("Test", "Adjudicator"),
                Role.COMPARATOR: (),
            },
        ),
        Column(
            COINCIDENT_SHARE,
            Kind.FRACTION,
            "The beta factor, or common-cause fraction, of redundant units, children or versions: "
            "the share of the most reliable one's failures that strike all of them at once. Blank "
            "is 0.",
            synonyms=("Beta factor", "Beta"),
        ),
        Column(
            FORM,
            Kind.CHOICE,
            "The model of a Recovery block. Standard: a failed acceptance test rejects a good "
            "result and accepts a bad one. Singh: a failed test rejects every result, and a sound "
            "test accepts every result. Blank is Standard.",
            choices={RecoveryForm.STANDARD: (), RecoveryForm.SINGH: ("Paper",)},
        ),
        *(
            Column(
                name,
                Kind.FRACTION,
                f"Hot standby: the chance that a {kind} fault {meaning}.",
                synonyms=(prefix + symbol,),
            )
            for kind, prefix, names in (
                ("hardware", "", HARDWARE_COVERAGES),
                ("software", "Software ", SOFTWARE_COVERAGES),
            )
            for name, (symbol, meaning) in zip(names, _COVERAGE_MEANINGS.items(), strict=True)
        ),
        Column(
            MANUAL_RECOVERY_TIME,
            Kind.HOURS,
            "Hot standby: the mean time in which an operator restores service by hand.",
            positive=True,
            unit="h",
        ),
        Column(
            SWITCH_PROBABILITY,
            Kind.FRACTION,
            "Cold standby, K of N with repair: the probability that a switch-over to a spare "
            "succeeds. One that fails loses the item. Blank is 1.",
            yields=True,
        ),
        Column(
            REPAIR_CREWS,
            Kind.COUNT,
            "K of N with repair, Cold standby: units that can be in repair at once. Blank is 1.",
            positive=True,
        ),
        Column(
            fields.LOWEST_RATE,
            Kind.RATE,
            "Under an assembly that allocates by Musa or Musa-Okumoto: the lowest rate that test "
            "is trusted to reach.",
            positive=True,
        ),
        Column(
            fields.HIGHEST_RATE,
            Kind.RATE,
            "Under an assembly that allocates by Musa or Musa-Okumoto: the highest rate that the "
            "CSCI may be left with. Blank: its rate before test.",
            positive=True,
        ),
        RATE_UNIT,
    ),
)
SHEETS = (REDUNDANCY, states.STATES, states.TRANSITIONS, costs.COSTS)


def read(tables: Tables, system: System, findings: Findings) -> System:
    system = add_item_inputs(tables[REDUNDANCY.name], system, findings)
    check_structures(system, findings)
    redundancy = Redundancy(
        states.read(tables, system, findings), costs.read(tables, system, findings)
    )
    return replace(system, redundancy=redundancy)
