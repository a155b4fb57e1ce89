"""Where the model of time and repair rests on something that the workbook has not said."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from xlrel.analysis.notes import Notes, some_of
from xlrel.analysis.rollup import chains, upkeep
from xlrel.analysis.rollup.rates import Life, Rates
from xlrel.analysis.rollup.scope import Scope, timed_blocks, to_the_end
from xlrel.analysis.rollup.timeline import phase_steps
from xlrel.analysis.rollup.usage import demands_by_phase
from xlrel.model import fields
from xlrel.model.fields import Maintenance, Workload
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import STRUCTURE
from xlrel.model.system import Measure, System


def doubt_the_model(system: System, rates: Rates, notes: Notes) -> None:
    _doubt_maintenance(system, notes)
    _doubt_approximations(system, rates, notes)
    _doubt_blank_dormant_rates(system, rates, notes)
    _doubt_restoring_measures(system, notes)
    of_interest = (fields.INSPECTION_INTERVAL, fields.FAILURE_PROBABILITY, fields.WEIBULL_SCALE)
    stating = {item.id for item in system.items_with(*of_interest)}
    for item in (i for i in system.items.values() if i.may_be_redundant or i.id in stating):
        if item.has_spare_copies:
            _doubt_workload(system, item, notes)
        if item.has(fields.INSPECTION_INTERVAL):
            _doubt_inspection(system, item, notes)
        if item.has(fields.FAILURE_PROBABILITY):
            _doubt_demands(system, item, notes)
        if (rate := rates.get(item.id)) and rate.life:
            _doubt_constant_rate(system, item, rate.life, notes)


def _on(system: System, *measures: Measure) -> list[str]:
    return [wanted.id for wanted in system.requirements if wanted.measure in measures]


def _doubt_maintenance(system: System, notes: Notes) -> None:
    if system.setting(fields.MAINTENANCE) is not None:
        return
    repaired = upkeep.timing(system).repaired
    blocks = [item for item in system.items.values() if not item.is_series]
    if not blocks and not any(item.is_leaf for item in system.items_with(fields.WEIBULL_SHAPE)):
        return
    restores = (
        system.restore_time(leaf) for block in blocks for leaf in system.leaves_under(block)
    )
    restore = next(filter(None, restores), None)
    for block in blocks:
        if upkeep.has_chain(block) and block.id in repaired:
            _doubt_idle_time(system, block, notes)
    between = system.with_setting(fields.MAINTENANCE, Maintenance.BETWEEN_MISSIONS)
    in_flight = [
        b for b in blocks if b.id in repaired and upkeep.has_chain(b) and _loses_repair(between, b)
    ]
    cure = "Give Maintenance on the Project sheet, to say when things are repaired"
    if in_flight:
        restore = next(
            filter(None, map(system.restore_time, system.leaves_under(in_flight[0]))), None
        )
        message = (
            f'"{in_flight[0].id}" is taken to be repaired during the mission, as it has an MTTR. '
            f"{cure}"
        )
        notes.warn(restore and restore.cell, message)
    else:
        message = f"everything is taken to be restored before each mission. {cure}"
    # Repair can only help reliability. The choice may move an MTBCF either way.
    may_change = restore or repaired
    for wanted in system.requirements:
        is_reliability = wanted.measure is Measure.RELIABILITY
        if not (wanted.measure is Measure.MTBCF or (is_reliability and may_change)):
            continue
        for choice, case in _MAINTENANCE_CASES.items():
            is_better = choice is Maintenance.CONTINUOUS
            if (choice is Maintenance.BETWEEN_MISSIONS and not in_flight) or (
                is_reliability and not (is_better or repaired)
            ):
                continue
            notes.doubt(
                (restore and restore.cell) or wanted.cell,
                message,
                requirements=[wanted.id],
                reading=partial(System.with_setting, name=fields.MAINTENANCE, value=choice),
                case=case,
                flatters=is_reliability and not is_better,
                is_harsh=is_reliability and is_better,
                is_warning=False,
            )


_MAINTENANCE_CASES = {
    Maintenance.BETWEEN_MISSIONS: "With repair only between missions",
    Maintenance.NONE: "With no repair at all",
    Maintenance.CONTINUOUS: "With continuous repair",
}


def _loses_repair(between: System, block: Item) -> bool:
    hardware, _ = upkeep.hardware_and_software(between, block)
    has_time = any(map(between.restore_time, hardware))
    return (
        has_time
        and not any(upkeep.unit_upkeep(between, block, hardware).phases)
        and not any(between.conditions(hardware[0], fields.REPAIR))
    )


def _doubt_idle_time(system: System, block: Item, notes: Notes) -> None:
    """Work in one stretch leaves the repairs as little time as if they were that much slower."""
    shares = np.asarray(chains.active_share(system, block, phase_steps(system)))
    if not (partly := shares[(shares > 0) & (shares < 1 - 1e-9)]).size:
        return
    activity = float(partly.min())

    def in_one_stretch(system: System) -> System:
        restores = (
            (i, system.restore_time(i)) for i in system.leaves_under(system.items[block.id])
        )
        slower = system.with_values(
            {(i.id, i.restore_input): t.value / activity for i, t in restores if t}
        )
        if (diagram := system.redundancy.diagrams.get(block.id)) is None:
            return slower
        arrows = (
            a._replace(factor=a.factor * activity) if chains.is_repair(diagram, a) else a
            for a in diagram.arrows
        )
        diagrams = {**system.redundancy.diagrams, block.id: diagram._replace(arrows=tuple(arrows))}
        return replace(slower, redundancy=replace(system.redundancy, diagrams=diagrams))

    if requirements := _on(system, Measure.RELIABILITY, Measure.MTBCF):
        notes.doubt(
            block.utilization_cell or block.cell_of(STRUCTURE),
            f'"{block.id}" is taken to work in short spells, with repair going on between them. '
            "Give Maintenance on the Project sheet if so, or make a long spell a phase of its own",
            block.id,
            requirements=requirements,
            reading=in_one_stretch,
            case="In one stretch",
            flatters=True,
            is_warning=False,
        )


def _doubt_workload(system: System, item: Item, notes: Notes) -> None:
    is_one_event = item.copies_required > item.workloads and not item.has(fields.WORKLOAD)
    if is_one_event and any(
        leaf.id in system.common_software for leaf in system.leaves_under(item)
    ):
        notes.doubt(
            item.cell_of(fields.REQUIRED),
            f'the {item.copies_required} channels of "{item.id}" that are needed are taken to '
            "work on the same inputs, so their software counts once. Give Workload: Same, or "
            "Shared if each has work of its own",
            item.id,
            reading=partial(
                System.with_values, changes={(item.id, str(fields.WORKLOAD)): Workload.SHARED}
            ),
            case="With the work shared",
            flatters=True,
        )


def _doubt_inspection(system: System, item: Item, notes: Notes) -> None:
    interval, cell = (
        item.filled(fields.INSPECTION_INTERVAL),
        item.cell_of(fields.INSPECTION_INTERVAL),
    )
    leaves = [
        i
        for i in system.leaves_under(item)
        if system.inherited(i, fields.INSPECTION_INTERVAL)
        is item.inputs[fields.INSPECTION_INTERVAL]
    ]
    maintenance = system.setting(fields.MAINTENANCE)
    if bare := [leaf.id for leaf in leaves if not system.restore_time(leaf)]:
        message = (
            "what an inspection finds is not repaired without an MTTR: give one for "
            f"{some_of(bare)}"
        )
        notes.doubt(cell, message, *bare, is_harsh=True, of_redundancy=True)
    elif interval < system.mission.hours and not any(
        any(upkeep.repair_phases(system, leaf, usually=maintenance is None))
        or upkeep.is_in_chain(system, leaf)
        for leaf in leaves
    ):
        message = (
            "nothing is repaired during the mission, so these inspections do not help its "
            "reliability. To have them count, give Repair on the Conditions sheet"
        )
        notes.doubt(cell, message, item.id, is_harsh=True, of_redundancy=True)
    can_hide = [
        i.id
        for i in leaves
        if i.has(fields.DORMANT_RATE) or not all(above.is_series for above in system.lineage(i))
    ]
    measures = [Measure.RELIABILITY, *[Measure.MTBCF] * (maintenance is not Maintenance.CONTINUOUS)]
    if can_hide and interval > system.mission.hours and maintenance is not Maintenance.NONE:
        message = (
            "each mission is taken to start sound, but a failure can stay hidden for longer than "
            "a mission. Make the mission as long as this interval, and require the last part as "
            "a phase"
        )
        notes.warn(cell, message)
        if requirements := _on(system, *measures):
            notes.doubt(cell, message, *can_hide, requirements=requirements, flatters=True)


def _doubt_demands(system: System, leaf: Item, notes: Notes) -> None:
    by_phase = [r.id for r in system.requirements if r.phase or r.mode]
    if (
        by_phase
        and len(system.mission.phases) > 1
        and not any(system.conditions(leaf, fields.DEMANDS))
    ):
        phase = system.mission.names[demands_by_phase(system, leaf).index(1.0)]
        notes.doubt(
            leaf.cell_of(fields.FAILURE_PROBABILITY),
            f'the one demand on "{leaf.id}" is taken to come in phase "{phase}": give its Demands '
            "on the Conditions sheet",
            leaf.id,
            requirements=by_phase,
        )


def _doubt_constant_rate(system: System, leaf: Item, life: Life, notes: Notes) -> None:
    if life.shape == 1:
        return
    cell, timing = leaf.cell_of(fields.WEIBULL_SHAPE), upkeep.timing(system)
    lineage = system.lineage(leaf)
    if chain := next(
        (i for i in lineage if upkeep.has_chain(i) or i.id in timing.timed & timing.repaired), None
    ):
        notes.doubt(
            cell,
            f'the standby or repair of "{chain.id}" needs constant rates. "{leaf.id}" takes its '
            "mean rate in each phase, as if every unit of it aged all the while and none were "
            "renewed. Give it a Failure rate to say what is meant",
            leaf.id,
            of_redundancy=True,
        )
    is_mean_life = system.setting(fields.MAINTENANCE) is Maintenance.NONE
    exact = (Measure.RELIABILITY, *[Measure.MTBCF] * is_mean_life)
    holders = {item.id for item in lineage}
    if flattened := [
        r.id for r in system.requirements if r.measure not in exact and r.item in holders
    ]:
        constant = {
            fields.WEIBULL_SCALE: None,
            fields.FAILURE_RATE: life.long_run_rate / life.factor,
        }
        notes.doubt(
            cell,
            f'{some_of(flattened)} needs a constant rate, and "{leaf.id}" takes its mean rate in '
            "this mission, at its Age. Give the Age that is meant, or a Failure rate",
            leaf.id,
            requirements=flattened,
            reading=partial(
                System.with_values,
                changes={(leaf.id, str(name)): value for name, value in constant.items()},
            ),
            case="At one failure in each mean life",
        )


def _doubt_approximations(system: System, rates: Rates, notes: Notes) -> None:
    for block in timed_blocks(system, system.root):
        if not block.children and not block.shares_software:
            continue
        counted = Scope(system).counted(block, rates)
        history = to_the_end(system, block, counted)
        for item in (system.items[item_id] for item_id in sorted(history.approximated)):
            notes.doubt(
                item.redundancy_cell,
                f'"{item.id}" cannot be followed exactly through its phases and repairs, so its '
                "failure probability is an upper bound. It becomes exact with fewer units, or "
                "with units that are more alike",
                item.id,
                is_harsh=True,
                of_redundancy=True,
            )


def _doubt_blank_dormant_rates(system: System, rates: Rates, notes: Notes) -> None:
    """Where some hardware fails at rest, a blank beside other hardware that rests may be a gap."""
    ratios = [
        r.dormant / r.mean
        for r in rates.values()
        if r.dormant is not None and r.is_constant and r.mean
    ]
    if not any(ratios):
        return
    for leaf in system.leaves:
        rate, rests = rates.get(leaf.id), system.active_share(leaf) < 1 - 1e-9
        if (
            rate
            and rate.dormant is None
            and rate.is_constant
            and rests
            and leaf.type is ItemType.HARDWARE
        ):
            notes.doubt(
                leaf.cell,
                f'"{leaf.id}" has no Dormant rate, so it cannot fail while it is not active: give '
                "one, or 0",
                leaf.id,
                reading=partial(
                    System.with_values,
                    changes={(leaf.id, str(fields.DORMANT_RATE)): rate.mean * max(ratios)},
                ),
                case="At the highest ratio of dormant to operating rate in this workbook",
                flatters=True,
            )


def _doubt_restoring_measures(system: System, notes: Notes) -> None:
    for wanted in system.requirements:
        if wanted.measure not in (Measure.MTTR, Measure.OPERATIONAL_AVAILABILITY):
            continue
        hardware, software = upkeep.hardware_and_software(system, system.items[wanted.item])
        recoveries = [time for leaf in software if (time := system.restore_time(leaf))]
        if wanted.measure is Measure.MTTR and hardware and recoveries:
            holders = (i.id for i in system.items.values() if i.has(fields.RECOVERY_TIME))
            notes.doubt(
                recoveries[0].cell,
                "the MTTR counts the recoveries of software among the repairs. To leave them out, "
                "put the requirement on an assembly of the hardware",
                requirements=[wanted.id],
                reading=partial(
                    System.with_values,
                    changes={(i, str(fields.RECOVERY_TIME)): None for i in holders},
                ),
                case="For the hardware alone",
                is_warning=False,
            )
        prompt = [leaf.id for leaf in hardware if not system.inherited(leaf, fields.LOGISTIC_DELAY)]
        if wanted.measure is Measure.OPERATIONAL_AVAILABILITY and prompt:
            message = (
                f"there is no Logistic delay for {some_of(prompt)}, so repair starts at once: "
                "give one, or 0"
            )
            notes.doubt(wanted.cell, message, requirements=[wanted.id], flatters=True)
