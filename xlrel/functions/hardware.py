"""The HW_ functions: the rate of a part by MIL-HDBK-217F, from a maker's test, or by likeness.

The handbook's tables load at the first call, so that no other formula waits for them.
"""

from typing import Annotated, Literal

from xlrel.core import checks, hardware
from xlrel.errors import InputError
from xlrel.functions._arguments import Grid, Numbers, one_each
from xlrel.functions._declare import Result, worksheet_function

_HANDBOOK = "MIL-HDBK-217F"
_Type = Annotated[str, "A part type, as HW_217F_TYPES lists them."]
_Environment = Annotated[str, "The handbook's code: GB, GF, GM, NS, NU, AIC, AIF, AUC and so on."]
_Level = Annotated[str | None, "A quality level, as HW_217F_LEVELS lists them. Blank: πQ is 1."]
_Ambient = Annotated[float | None, "The ambient, in °C. Blank: that which parts count assumes."]
_Names = Annotated[Grid | None, "The names of the inputs, as the Parts sheet heads its columns."]
_Values = Annotated[Grid | None, "Their values, in the columns' own units. A blank is its default."]
_Energy = Annotated[float, "The activation energy, in eV."]
_EXAMPLE = '("CQ","GF",50,"MIL-SPEC",{"Capacitance","Voltage stress"},{0.015,0.68})'


@worksheet_function(
    example='=HW_217F_COUNT("Resistor, film (RLR)","GF","M")', source=f"{_HANDBOOK}, Appendix A"
)
def HW_217F_COUNT(
    part_type: _Type, environment: _Environment, quality_level: _Level = None
) -> Result:
    """The failure rate of one part by parts count, per hour.

    Without a level it is the generic rate. Some types' rates are computed from their stress
    models, and not printed in the appendix: HW_217F_SOURCE says which.
    """
    from xlrel.core.mil217 import one_part

    return one_part.counted(part_type, environment, quality_level).rate


@worksheet_function(example=f"=HW_217F_STRESS{_EXAMPLE}", source=f"{_HANDBOOK}, sections 5 to 22")
def HW_217F_STRESS(
    part_type: _Type,
    environment: _Environment,
    temperature: _Ambient = None,
    quality_level: _Level = None,
    names: _Names = None,
    values: _Values = None,
) -> Result:
    """The failure rate of one part by part stress, per hour.

    A part beyond its ratings, or beyond the handbook's tables, is refused.
    """
    from xlrel.core.mil217 import one_part

    inputs = _named(names, values)
    return one_part.stressed(part_type, environment, temperature, quality_level, inputs).rate


@worksheet_function(example=f"=HW_217F_FACTORS{_EXAMPLE}", source=f"{_HANDBOOK}, sections 5 to 22")
def HW_217F_FACTORS(
    part_type: _Type,
    environment: _Environment,
    temperature: _Ambient = None,
    quality_level: _Level = None,
    names: _Names = None,
    values: _Values = None,
) -> Result:
    """Each factor of HW_217F_STRESS: its symbol, its value, its section and its defaults.

    λb, λcyc, C1 and C2 are per million hours, as in the handbook.
    """
    from xlrel.core.mil217 import one_part

    inputs = _named(names, values)
    rating = one_part.stressed(part_type, environment, temperature, quality_level, inputs)
    return [
        [symbol, float(value), section, one_part.defaults_among(rests_on, rating)]
        for symbol, value, section, rests_on in rating.factors
    ]


def _named(names: Grid | None, values: Grid | None) -> list[tuple[object, object]]:
    heads, cells = ([cell for row in grid or () for cell in row] for grid in (names, values))
    if len(cells) > len(heads):
        raise InputError("there are more values than names")
    return [(name, cell) for name, cell in zip(heads, cells, strict=False) if cell is not None]


@worksheet_function(example='=HW_217F_TYPES("chip")', source=_HANDBOOK)
def HW_217F_TYPES(
    words: Annotated[str | None, "Words that the type or its family holds. Blank: all."] = None,
) -> Result:
    """The part types, as a column."""
    from xlrel.core.mil217 import tables

    wanted = [tables.bare(word) for word in (words or "").split()]
    return [
        name
        for name, kind in tables.part_types().items()
        if all(word in tables.bare(f"{kind.family} {name}") for word in wanted)
    ]


@worksheet_function(example='=HW_217F_LEVELS("Coil, fixed")', source=_HANDBOOK)
def HW_217F_LEVELS(part_type: _Type) -> Result:
    """The quality levels of a part type, each with its πQ for parts count and for part stress."""
    from xlrel.core.mil217 import inputs, tables

    levels = tables.quality_tables()[tables.part_type(part_type).quality_table]
    return [[level.name, *map(level.factors.get, inputs.Method217)] for level in levels]


@worksheet_function(example='=HW_217F_SOURCE("RM")', source=_HANDBOOK)
def HW_217F_SOURCE(part_type: _Type) -> Result:
    """How to cite the generic rates of a part type."""
    from xlrel.core.mil217 import tables

    return tables.part_type(part_type).count_source


@worksheet_function(example='=HW_217F_PROPOSE("R12","10k","0402")', source="xlrel's own rules")
def HW_217F_PROPOSE(
    reference: Annotated[str | None, "The reference designator, such as R12."] = None,
    value: Annotated[str | None, "The value, or the maker's part number."] = None,
    footprint: Annotated[str | None, "The footprint or package."] = None,
    description: Annotated[str | None, "The description."] = None,
) -> Result:
    """The likely part type of a line of a BOM, for you to confirm. Empty if it cannot be told."""
    from xlrel.core.mil217.proposal import propose

    kind = propose(reference or "", *filter(None, (value, footprint, description))).kind
    return kind.name if kind else ""


@worksheet_function(example="=HW_217F_LEARNING(1)", source=f"{_HANDBOOK}, section 5.10")
def HW_217F_LEARNING(
    years: Annotated[float, "Years that the generic type of device has been in production."],
) -> Result:
    """The learning factor πL of a microcircuit."""
    from xlrel.core.mil217 import microcircuits

    checks.not_negative(years=years)
    return float(microcircuits.learning_factor(years))


@worksheet_function(example="=HW_217F_SCREENING(80)", source=f"{_HANDBOOK}, section 5.10")
def HW_217F_SCREENING(
    points: Annotated[float, "The sum of the handbook's points for the screens that are done."],
) -> Result:
    """The quality factor πQ of a microcircuit with a custom screening program."""
    from xlrel.core.mil217 import microcircuits

    checks.positive(points=points)
    return microcircuits.screening_factor(points)


@worksheet_function(example="=HW_ARRHENIUS(12,55,85,0.7)", source="The Arrhenius equation")
def HW_ARRHENIUS(
    rate: Annotated[float, "The maker's rate, in any unit."],
    test_temperature: Annotated[float, "The junction temperature at which it holds, in °C."],
    temperature: Annotated[float, "The junction temperature in use, in °C."],
    activation_energy: _Energy,
) -> Result:
    """A maker's failure rate at another temperature, in the same unit."""
    checks.not_negative(rate=rate)
    return rate * hardware.acceleration(activation_energy, temperature, test_temperature)


@worksheet_function(example="=HW_TEST_RATE(231000,0,0.6)", source="The chi-squared bound")
def HW_TEST_RATE(
    device_hours: Annotated[float, "Devices times hours, in a test that ended at a set time."],
    failures: Annotated[int, "The failures in that test."],
    confidence: Annotated[float, "Confidence of the one-sided upper bound."] = 0.6,
) -> Result:
    """The failure rate that a life test shows, per hour at the temperature of the test.

    HW_ARRHENIUS takes it to the temperature of use.
    """
    return float(hardware.life_test_rate(device_hours, failures, confidence))


@worksheet_function(example="=HW_SIMILAR_ITEM(20,{1.5,2})", source="Handbook 7.2.1")
def HW_SIMILAR_ITEM(
    rate: Annotated[float, "The rate of the similar item, in any unit."],
    factors: Annotated[Numbers, "Your factors for complexity, environment, stress and so on."],
) -> Result:
    """The failure rate of a new item from that of a similar one, in the same unit."""
    checks.not_negative(rate=rate)
    checks.positive(factors=factors)
    return hardware.adjusted(rate, *factors)


@worksheet_function(example="=HW_ELEMENT_GROUPS({40;6},{0.2;1.5},2)", source="Handbook 7.2.3")
def HW_ELEMENT_GROUPS(
    counts: Annotated[Numbers, "How many active element groups there are of each kind."],
    rates: Annotated[Numbers, "The rate of one group of each kind, in any one unit."],
    factors: Annotated[Numbers | None, "For complexity and stress. One value, or one each."] = None,
) -> Result:
    """The failure rate of an item by its active element groups, in the unit of the rates."""
    checks.same_length(counts=counts, rates=rates)
    checks.not_negative(counts=counts, rates=rates)
    if factors is None:
        return sum(map(hardware.adjusted, rates, counts))
    checks.positive(factors=factors)
    return sum(map(hardware.adjusted, rates, counts, *one_each(len(counts), factors=factors)))


@worksheet_function(example="=HW_PART_TEMPERATURE(48,0.075,28)", source=f"{_HANDBOOK}, section 5.8")
def HW_PART_TEMPERATURE(
    temperature: Annotated[float, "Temperature of the case or of the ambient, in °C."],
    power: Annotated[float, "The watts that the part dissipates."],
    thermal_resistance: Annotated[float, "From the junction to that case or ambient, in °C/W."],
) -> Result:
    """The junction or hot-spot temperature of a part, in °C."""
    from xlrel.core.mil217.inputs import PartInput, temperature_rise

    checks.not_negative(power=power, thermal_resistance=thermal_resistance)
    heating = {PartInput.POWER.value: power, PartInput.THERMAL_RESISTANCE.value: thermal_resistance}
    return temperature_rise({PartInput.RISE.value: temperature, **heating})[0]


@worksheet_function(example="=HW_DERATING(12,16,0.6)", source="Your own derating limits")
def HW_DERATING(
    applied: Annotated[float, "The peak voltage, the power or the current."],
    rated: Annotated[float, "The part's rating, in the same unit."],
    limit: Annotated[float, "The largest ratio of the two that you allow, such as 0.6."],
    result: Annotated[Literal["status", "ratio"], "What to give."] = "status",
) -> Result:
    """Whether a stress is Within limit, Over limit or Over rating."""
    checks.not_negative(applied=applied)
    checks.positive(rated=rated)
    checks.positive_fraction(limit=limit)
    return applied / rated if result == "ratio" else hardware.derating(applied / rated, limit).value
