"""The columns that describe a part, on Parts and in the parts library, by topic."""

from __future__ import annotations

from typing import Any

from xlrel.core.mil217 import tables
from xlrel.core.mil217.inputs import MAY_BE_ZERO, UNITS, Method217, Package, PartInput
from xlrel.core.mil217.tables import PartFamily
from xlrel.model import fields
from xlrel.model.parts import PartField, TypeStatus
from xlrel.workbook.schema import Column, Kind

# Headers are compared without their case, so no unit has both a milli and a mega.
_MULTIPLES: dict[str, dict[str, float]] = {
    "W": {"uW": 1e-6, "µW": 1e-6, "mW": 1e-3, "kW": 1e3},
    "V": {"mV": 1e-3, "kV": 1e3, "VDC": 1, "Vrms": 1},
    "A": {"uA": 1e-6, "µA": 1e-6, "mA": 1e-3},
    "µF": {"pF": 1e-6, "p": 1e-6, "nF": 1e-3, "n": 1e-3, "uF": 1, "u": 1},
    "MHz": {"Hz": 1e-6, "kHz": 1e-3, "GHz": 1e3},
    "°C": {"C": 1, "degC": 1},
    "°C/W": {"C/W": 1, "K/W": 1},
    "Ω/V": {"ohm/V": 1, "ohms/V": 1},
}
_BITS = {"K": 2.0**10, "Kbit": 2.0**10, "M": 2.0**20, "Mbit": 2.0**20, "Gbit": 2.0**30}
_THOUSANDS = {"k": 1e3, "M": 1e6}


def _number(
    name: PartInput | PartField, help: str, *synonyms: str, kind: Kind = Kind.NUMBER, **more: Any
) -> Column:
    unit = more.pop("unit", UNITS.get(name, ""))
    more.setdefault("multiples", _MULTIPLES.get(unit, {}))
    more.setdefault("positive", name not in MAY_BE_ZERO)
    # Unread, it bears only on a part that has a model, which ``doubts/parts.py`` looks for.
    more |= {"yields": True, "is_aside": True}
    return Column(name, kind, help, synonyms=synonyms, unit=unit, **more)


def _choice(name: PartInput | PartField, help: str, choices: Any, *synonyms: str) -> Column:
    by_choice = choices if isinstance(choices, dict) else dict.fromkeys(choices, ())
    return Column(name, Kind.CHOICE, help, synonyms=synonyms, choices=by_choice, yields=True)


def _options(name: PartInput) -> list[str]:
    of_input = (table for (_, of), table in tables.options().items() if of == name)
    return [choice for table in of_input for choice in table]


def _option(name: PartInput, help: str) -> Column:
    """Which choices fit depends on the type, so the model checks them."""
    return Column(name, Kind.ID, help, suggestions=(*dict.fromkeys(_options(name)),), yields=True)


_LEVELS = (level.name for levels in tables.quality_tables().values() for level in levels)

# Of Project, and of Conditions.
ENVIRONMENT = Column(
    fields.ENVIRONMENT,
    Kind.CHOICE,
    "Where parts with a 217F type operate, by the code of MIL-HDBK-217F, such as GF.",
    choices={
        code: (name, f"{code} {name}", f"{name} {code}")
        for code, name in tables.ENVIRONMENT_NAMES.items()
    },
    yields=True,
)
TEMPERATURE = Column(
    fields.TEMPERATURE,
    Kind.NUMBER,
    "The ambient of the parts. Blank: that which parts count assumes in the environment.",
    synonyms=("Ambient temperature",),
    unit="°C",
    multiples=_MULTIPLES["°C"],
    lowest=-273.0,
    yields=True,
)

TYPE = Column(
    PartInput.TYPE,
    Kind.ID,
    "The part's type in MIL-HDBK-217F, from the list. A resistor's or a capacitor's style, such "
    "as RM or CDR, will do. It gives the rate of a part that has none of your own.",
    synonyms=("217 type", "MIL-HDBK-217F type", "217F part type"),
    suggestions=tuple(tables.part_types()),
    yields=True,
)
FAMILY = _choice(
    PartField.FAMILY,
    "For the totals by family, and for derating. Blank: that of the 217F type.",
    {family: (f"{family}s",) for family in PartFamily} | {PartFamily.MICROCIRCUIT: ("IC", "ICs")},
)
STATUS = _choice(
    PartField.STATUS,
    "Proposed: xlrel guessed the type and the level, so compliance is stated with a caveat. Once "
    "you have checked them, choose Confirmed or clear the cell.",
    TypeStatus,
)
IDENTITY = (
    TYPE,
    Column(
        PartInput.LEVEL,
        Kind.ID,
        "A quality level of the type. Commercial is the lowest of any type. Blank: πQ is 1.",
        suggestions=("commercial", *dict.fromkeys(_LEVELS)),
        yields=True,
    ),
)
STRESSES = (
    _choice(
        PartInput.METHOD,
        "Blank: Part stress if the part has an input of its stress model, else Parts count.",
        {Method217.COUNT: ("Count",), Method217.STRESS: ("Stress", "Parts stress")},
    ),
    _number(
        PartInput.RISE,
        "How far the junction, case or hot spot is above the ambient. Blank: 20 for a "
        "semiconductor, else 0. With a Thermal resistance, it is the rise of the case, and blank "
        "is 0.",
        *("Temp rise", "ΔT"),
    ),
    _number(
        PartInput.THERMAL_RESISTANCE,
        "From the junction to the ambient, or to the case if Temperature rise is that of the "
        "case. Its product with the Dissipated power is added to the Temperature rise.",
    ),
    _number(
        PartInput.POWER,
        "The power that one part dissipates.",
        "Power dissipation",
        "Operating power",
    ),
    _number(PartInput.VOLTAGE, "DC or peak, without its sign.", "Applied voltage", "DC voltage"),
    _number(
        PartInput.AC_VOLTAGE,
        "The rms voltage on top of the Operating voltage. It counts at its peak.",
    ),
    _number(PartInput.CURRENT, "Of the load, or of one contact of a connector.", "Applied current"),
    _number(PartInput.POWER_STRESS, "Dissipated over rated power, in place of the two."),
    _number(PartInput.VOLTAGE_STRESS, "Operating over rated voltage, in place of the two."),
    _number(PartInput.CURRENT_STRESS, "Operating over rated current, in place of the two."),
)
RATINGS = (
    _number(PartInput.RATED_POWER, "From the data sheet.", "Power rating"),
    _number(PartInput.RATED_VOLTAGE, "From the data sheet.", "Voltage rating"),
    _number(PartInput.RATED_CURRENT, "Of a relay or a switch, into a resistor.", "Current rating"),
    _number(
        PartInput.RATED_TEMPERATURE,
        "The highest temperature for which the junction, case or hot spot is rated.",
    ),
    FAMILY,
)
MICROCIRCUITS = (
    _number(
        PartInput.GATES,
        "The number of gates. It is checked against the range of the 217F type.",
        multiples=_THOUSANDS,
    ),
    _number(
        PartInput.TRANSISTORS,
        "The transistors of a linear part, or the elements of a GaAs part. The number is checked "
        "against the range of the 217F type.",
    ),
    _number(
        PartInput.BITS,
        "A processor's word length, or a memory's size. It is checked against the range of the "
        "217F type.",
        multiples=_BITS,
    ),
    _number(PartInput.PINS, "The functional pins, or those of a socket.", kind=Kind.COUNT),
    _choice(
        PartInput.PACKAGE,
        "Hermetic means a soldered or welded seal. A plastic package is Nonhermetic.",
        {package: ("Plastic",) * (package is Package.NONHERMETIC) for package in Package},
    ),
    _number(
        PartInput.YEARS,
        "How long the generic type of device has been in production. Under 2 years raises its "
        "rate.",
    ),
    _number(
        PartInput.SCREENING_POINTS,
        "The handbook's points for a custom screening, in place of a Quality level.",
    ),
    _number(PartInput.WRITE_CYCLES, "Of an EEPROM, over its life.", multiples=_THOUSANDS),
)
OTHER_MODELS = (
    _number(PartInput.CAPACITANCE, "Such as 0.1 or 100 nF."),
    _number(PartInput.CIRCUIT_RESISTANCE, "In series with a solid tantalum capacitor, per volt."),
    _option(
        PartInput.APPLICATION, "Of a transistor, varactor, MMIC, breaker or coaxial connector."
    ),
    _option(PartInput.CONSTRUCTION, "Of a diode, FET, optoelectronic part, relay or connector."),
    _option(PartInput.LOAD, "Of a relay or a switch."),
    _option(PartInput.CONTACT_FORM, "Of a relay, a toggle, a pushbutton or a circuit breaker."),
    _number(PartInput.CYCLES, "Of a relay."),
    _number(PartInput.GAUGE, "Of a connector that has an Operating current.", kind=Kind.COUNT),
    _number(PartInput.MATINGS, "How often a connector is mated and unmated."),
    _number(PartInput.FREQUENCY, "Of a crystal."),
    _number(PartInput.JUNCTIONS, "Of a high-voltage diode stack.", kind=Kind.COUNT),
    _number(PartInput.HOLES, "The plated-through holes of a board.", kind=Kind.COUNT),
    _number(PartInput.PLANES, "The circuit planes of a board.", kind=Kind.COUNT),
)
MAKERS_DATA = (
    _number(
        PartField.MAKERS_FIT,
        "The maker's rate, in failures per billion hours.",
        *("Manufacturer's FIT", "Manufacturer FIT", "Maker FIT", "Vendor FIT"),
        multiples={"FIT": 1, "FPMH": 1000},
    ),
    _number(
        PartField.TEST_TEMPERATURE,
        "The junction temperature at which the maker's FIT or the device hours hold. Blank: the "
        "rate is not scaled.",
        unit="°C",
    ),
    _number(
        PartInput.ACTIVATION_ENERGY,
        "Scales the rate from its Test temperature, as the maker states it. For a microcircuit by "
        "part stress, that of its technology.",
    ),
    _number(
        PartField.DEVICE_HOURS,
        "Devices times hours in a life test, in place of the maker's FIT.",
        kind=Kind.HOURS,
    ),
    _number(
        PartField.TEST_FAILURES,
        "The failures in the Device hours of the life test.",
        kind=Kind.COUNT,
        positive=False,
    ),
    _number(
        PartField.TEST_CONFIDENCE,
        "The confidence of the upper bound on the rate that the life test shows. Blank is 60%.",
        kind=Kind.FRACTION,
    ),
)
_ADJUSTS = "Multiplies the Generic rate of a similar item or of an element group. Blank is 1."
EARLY_DESIGN = (
    Column(
        PartField.SIMILAR_ITEM,
        Kind.ID,
        "The name of the existing item whose rate is in Generic rate (Handbook 7.2.1).",
        yields=True,
    ),
    _number(
        PartField.ELEMENT_GROUPS,
        "How many active element groups it has, each of the Generic rate (Handbook 7.2.3).",
        *("Active element groups", "AEG", "AEGs"),
    ),
    _number(PartField.COMPLEXITY_FACTOR, _ADJUSTS),
    _number(PartField.ENVIRONMENT_FACTOR, _ADJUSTS),
    _number(PartField.STRESS_FACTOR, _ADJUSTS),
)

TOPICS = {
    "stresses and ratings": (*STRESSES, *RATINGS),
    "microcircuits": MICROCIRCUITS,
    "other models": OTHER_MODELS,
    "maker's data": MAKERS_DATA,
    "similar items": EARLY_DESIGN,
}
DETAILS = (*IDENTITY, STATUS, *(column for columns in TOPICS.values() for column in columns))
