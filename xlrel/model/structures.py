"""One record for each way in which items combine, and the inputs of those ways.

The equations are in ``analysis/rollup``: ``tolerance.py`` for the structures with roles, and
``chains.py`` for the state models. The report's words are in ``templates/structures.html``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple, TypeAlias, TypeVar

from xlrel.core.checks import Real
from xlrel.core.fault_tolerance import majority
from xlrel.model.inputs import Field


class Structure(StrEnum):
    SERIES = "Series"
    PARALLEL = "Parallel"
    K_OF_N = "K of N"
    CIRCUMVENTION = "Circumvention"
    RECONFIGURATION = "Reconfiguration"
    NVP = "NVP"
    RECOVERY_BLOCK = "Recovery block"
    NSCP = "NSCP"
    FAULT_TREE = "Fault tree"
    WITH_REPAIR = "K of N with repair"
    HOT_STANDBY = "Hot standby"
    COLD_STANDBY = "Cold standby"
    STATE_DIAGRAM = "State diagram"

    @property
    def traits(self) -> StructureTraits:
        return STRUCTURES[self]


class Role(StrEnum):
    PRIMARY = "Primary"
    SPARE = "Spare"
    HANDLER = "Fault handler"
    VERSION = "Version"
    VOTER = "Voter"
    TEST = "Acceptance test"
    COMPARATOR = "Comparator"


class RecoveryForm(StrEnum):
    STANDARD = "Standard"
    SINGH = "Singh"


STRUCTURE = Field[Structure]("Structure")
ROLE = Field[Role]("Role")
FORM = Field[RecoveryForm]("Form")
COINCIDENT_SHARE = Field[Real]("Coincident share")
MANUAL_RECOVERY_TIME = Field[Real]("Manual recovery time")
SWITCH_PROBABILITY = Field[Real]("Switch probability")
REPAIR_CREWS = Field[int]("Repair crews")
_STEPS = ("Detection", "Isolation", "Recovery")
HARDWARE_COVERAGES = tuple(Field[Real](f"{step} coverage") for step in _STEPS)
SOFTWARE_COVERAGES = tuple(Field[Real](f"Software {step.lower()} coverage") for step in _STEPS)


class Family(Enum):
    """How a structure is solved."""

    SERIES = auto()
    VOTE = auto()  # so many of the children or, on an item without children, of the copies
    ROLES = auto()  # by the roles of the children
    GATES = auto()  # by the Gates sheet
    STATE_MODEL = auto()  # a chain of the copies. The children, in series, make up one unit
    STATE_DIAGRAM = auto()  # the user's own chain, whose rates are those of the children
    STANDBY_UNITS = auto()  # a chain of the children, which take over in the order of their rows


class RequiredCell(Enum):
    UNUSED = auto()
    ONE = auto()  # blank, or 1
    OPTIONAL = auto()
    NEEDED = auto()


class Block(NamedTuple):
    """A group in a block diagram: ``required`` of its members, each a child's ID or a group."""

    required: int
    members: tuple[str | Block, ...]


def series(*members: str | Block) -> Block:
    return Block(len(members), members)


_Member = TypeVar("_Member")
ByRole: TypeAlias = Mapping[Role, Sequence[_Member]]  # in the order of the Items sheet


def _handled(of: ByRole[str], required: int | None) -> Block:
    return Block(1, (*of[Role.PRIMARY], series(*of[Role.HANDLER], *of[Role.SPARE])))


def _voted(of: ByRole[str], required: int | None) -> Block:
    versions = tuple(of[Role.VERSION])
    return series(Block(required or majority(len(versions)), versions), *of[Role.VOTER])


def _paired(of: ByRole[str], required: int | None) -> Block:
    versions = of[Role.VERSION]
    pairs = [versions[first : first + 2] for first in range(0, len(versions), 2)]
    checks, voter = of[Role.COMPARATOR], of[Role.VOTER]
    if len(checks) == 1:
        return series(Block(1, tuple(series(*pair) for pair in pairs)), *checks, *voter)
    paths = (series(*pair, check) for pair, check in zip(pairs, checks, strict=True))
    return series(Block(1, tuple(paths)), *voter)


class Count(Enum):
    """How many children may have a role."""

    ONE = auto()
    AT_MOST_ONE = auto()
    ONE_OR_ONE_A_SET = auto()  # of versions
    SETS = auto()  # two or more, in whole sets


@dataclass(frozen=True)
class StructureTraits:
    family: Family
    source: str
    synonyms: tuple[str, ...] = ()
    inputs: tuple[Field[Any], ...] = ()  # of the Redundancy sheet
    required: RequiredCell = RequiredCell.UNUSED
    roles: Mapping[Role, Count] = field(default_factory=dict)
    blocks: Callable[[ByRole[str], int | None], Block] | None = None  # the drawing, by roles
    has_event_tree: bool = False  # in place of blocks, which cannot show a wrong result passed
    set_size: int = 1  # of versions that run together
    is_ordered: bool = False  # the order of the children's rows counts
    is_covered_pair: bool = False  # two copies that fail apart, software too, with coverages
    is_repaired: bool = False  # during the mission, by its very meaning
    has_idle_spares: bool = False  # so its units may be unlike children, in place of copies


_OF_SPARES = (REPAIR_CREWS, SWITCH_PROBABILITY, COINCIDENT_SHARE)

STRUCTURES = {
    Structure.SERIES: StructureTraits(Family.SERIES, "Handbook 5.2"),
    Structure.PARALLEL: StructureTraits(
        Family.VOTE, "Handbook 5.2", ("Active parallel",), (COINCIDENT_SHARE,), RequiredCell.ONE
    ),
    Structure.K_OF_N: StructureTraits(
        Family.VOTE,
        "Handbook 5.2",
        ("k-out-of-n", "M of N"),
        (COINCIDENT_SHARE,),
        RequiredCell.NEEDED,
    ),
    Structure.CIRCUMVENTION: StructureTraits(
        Family.ROLES,
        "Handbook 5.3",
        ("Circumvent",),
        roles={Role.PRIMARY: Count.ONE, Role.HANDLER: Count.ONE},
        blocks=_handled,
    ),
    Structure.RECONFIGURATION: StructureTraits(
        Family.ROLES,
        "Handbook 5.3",
        ("Reconfigure",),
        roles={Role.PRIMARY: Count.ONE, Role.SPARE: Count.ONE, Role.HANDLER: Count.ONE},
        blocks=_handled,
    ),
    Structure.NVP: StructureTraits(
        Family.ROLES,
        "Singh 4.2",
        ("N-version", "N-version programming"),
        (COINCIDENT_SHARE,),
        RequiredCell.OPTIONAL,
        {Role.VERSION: Count.SETS, Role.VOTER: Count.ONE},
        _voted,
    ),
    Structure.RECOVERY_BLOCK: StructureTraits(
        Family.ROLES,
        "Singh 4.3",
        ("Recovery blocks", "RB"),
        (COINCIDENT_SHARE, FORM),
        roles={Role.VERSION: Count.SETS, Role.TEST: Count.ONE_OR_ONE_A_SET},
        has_event_tree=True,
        is_ordered=True,
    ),
    Structure.NSCP: StructureTraits(
        Family.ROLES,
        "Singh 4.4",
        ("Self-checking", "N self-checking", "N self-checking programming"),
        (COINCIDENT_SHARE,),
        roles={
            Role.VERSION: Count.SETS,
            Role.COMPARATOR: Count.ONE_OR_ONE_A_SET,
            Role.VOTER: Count.AT_MOST_ONE,
        },
        blocks=_paired,
        set_size=2,
        is_ordered=True,
    ),
    Structure.FAULT_TREE: StructureTraits(Family.GATES, "Gates sheet", ("FTA",)),
    Structure.WITH_REPAIR: StructureTraits(
        Family.STATE_MODEL,
        "Notebook, figure 5-2",
        ("M of N with repair", "Repairable"),
        _OF_SPARES,
        RequiredCell.NEEDED,
        is_repaired=True,
    ),
    Structure.HOT_STANDBY: StructureTraits(
        Family.STATE_MODEL,
        "Notebook, figure 5-3",
        ("HW/SW hot standby",),
        (*HARDWARE_COVERAGES, *SOFTWARE_COVERAGES, MANUAL_RECOVERY_TIME, COINCIDENT_SHARE),
        RequiredCell.ONE,
        is_covered_pair=True,
    ),
    Structure.COLD_STANDBY: StructureTraits(
        Family.STATE_MODEL,
        "Notebook, figure 5-4",
        ("Warm standby",),
        _OF_SPARES,
        RequiredCell.OPTIONAL,
        has_idle_spares=True,
    ),
    Structure.STATE_DIAGRAM: StructureTraits(
        Family.STATE_DIAGRAM,
        "States and Transitions sheets",
        ("Markov", "States"),
        is_repaired=True,
    ),
}
