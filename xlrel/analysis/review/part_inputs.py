"""The inputs of parts in the review: which are in use, and an item with other values of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from xlrel.core.checks import Real
from xlrel.core.mil217.inputs import STRESSES, PartInput
from xlrel.errors import Cell
from xlrel.model import fields
from xlrel.model.fields import PART_RATE
from xlrel.model.inputs import Input
from xlrel.model.items import Item
from xlrel.model.parts import TRIAL_FACTOR, TRIAL_WARMING, UNCERTAIN, Part, PartMethod

if TYPE_CHECKING:
    from xlrel.analysis.assessment.parts.run import PartsResults

OF_PARTS = frozenset((PART_RATE, fields.TEMPERATURE, *UNCERTAIN))
# Without a range, the stated inputs of so many of the largest parts are tried.
_PARTS_PROBED = 10


class PartValue(NamedTuple):
    item: str
    input: str
    part: str
    value: float
    cell: Cell | None


def values_of(parts: PartsResults, place: int) -> dict[str, Input]:
    """What may be uncertain in one part's rate. A default has no cell."""
    if (rated := parts.rated(place)) is None:
        return {}
    part = parts.inventory.parts[place]
    stated = {**part.details, PartInput.QUALITY_FACTOR: part.quality}
    values = {n: Input(stated[n], part.cell_of(n)) for n in UNCERTAIN if n in rated.read}
    defaults = ((name, rated.defaults.get(name)) for name in UNCERTAIN)
    return values | {name: Input(v, None) for name, v in defaults if isinstance(v, float)}


def in_use(parts: PartsResults, ranged: set[str]) -> Iterator[PartValue]:
    """Rising, so that of rows that share a name the largest stands for all."""
    if ranged.isdisjoint(OF_PARTS) and {*parts.methods} <= {PartMethod.STATED}:
        return
    inventory, values = parts.inventory, []
    predicted = {item.id for item in inventory.items if item.id in parts.rates}
    largest = set(parts.largest(_PARTS_PROBED))
    is_wide = not ranged.isdisjoint(OF_PARTS - {fields.TEMPERATURE})
    for place in parts.places(predicted) if is_wide else sorted(largest):
        item, part, method, mean, *_ = parts.line(place, with_factors=False)
        if item.id not in predicted or mean is None:
            continue
        if PART_RATE in ranged:
            rate = mean if part.rate.value is None else part.rate.value
            cell = part.rate.cell if part.rate.value is not None else part.cell_of(PartInput.TYPE)
            values.append(PartValue(item.id, PART_RATE, part.name, rate, cell))
        is_probed = place in largest and method is not PartMethod.STATED
        if is_probed or not ranged.isdisjoint(UNCERTAIN):
            values += [
                PartValue(item.id, str(name), part.name, float(value), cell)
                for name, (value, cell, _) in values_of(parts, place).items()
                if name in ranged or (is_probed and cell)
            ]
    yield from sorted(values, key=lambda value: value.value)
    for owner in parts.heated if fields.TEMPERATURE in ranged else ():
        item, climate = inventory.items[owner], inventory.climates[owner]
        if item.id in predicted:
            cell = next((stated.cell for stated in climate.temperatures if stated), None)
            yield PartValue(item.id, fields.TEMPERATURE, "", climate.mean_ambient, cell)


Trial = Mapping[tuple[str, str], tuple[Real, float]]  # by input and part: the value, and its usual


def with_values(parts: PartsResults, item: Item, trial: Trial) -> Item:
    """Rows that share a name move in proportion, and the ambients of all phases by one amount."""
    by_part: dict[str, dict[str, tuple[Real, float]]] = {}
    for (name, part_name), values in trial.items():
        by_part.setdefault(part_name, {})[name] = values
    inputs = item.inputs
    if warmer := by_part.get("", {}).pop(fields.TEMPERATURE, None):
        inputs = {**inputs, TRIAL_WARMING: Input(warmer[0] - warmer[1], None)}
    rows = [*item.parts]
    for n, place in enumerate(parts.places({item.id})):
        if changes := by_part.get(rows[n].name):
            usual = values_of(parts, place) if changes.keys() - {PART_RATE} else {}
            for name, (value, nominal) in changes.items():
                if name == PART_RATE:
                    rows[n] = rows[n].with_details({TRIAL_FACTOR: value / nominal})
                elif name in usual:
                    new = usual[name].value * value / nominal if nominal else value
                    rows[n] = with_value(rows[n], name, new)
    return replace(item, inputs=inputs, parts=tuple(rows))


def with_value(part: Part, name: str, value: Real) -> Part:
    if name == PartInput.QUALITY_FACTOR:
        return part._replace(quality=value)
    changes = {name: value}
    for stress in STRESSES:
        # A stress that is stated both ways must go on agreeing with itself.
        both = [other for other in (stress.ratio, *stress.applied) if other in part.details]
        if name in both and stress.ratio in both and part.details[name] is not None:
            factor = value / (part.details[name] + (part.details[name] == 0))
            changes |= {other: part.details[other] * factor for other in both if other != name}
    return part.with_details(changes)
