"""Software whose rate falls with test: Musa's two models and the Handbook's fault exposure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlrel.analysis.prediction.circumvention import programs_less_circumvented
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Fact, Prediction, Program
from xlrel.analysis.prediction.size import (
    Size,
    adjusted_density,
    density_by_function_points,
    faults_in,
    in_mode,
    own_default_density,
    size_of,
)
from xlrel.analysis.rollup.rates import Rate
from xlrel.core import combination, fault_exposure, musa
from xlrel.core.checks import Real
from xlrel.core.function_points import Stage
from xlrel.model import methods
from xlrel.model.fields import AllocationMethod
from xlrel.model.inputs import Field
from xlrel.model.items import Item
from xlrel.model.methods import Method
from xlrel.model.system import System

# The Notebook applies Musa's K at 3 to 25 MIPS.
_FASTEST_MIPS_FOR_DEFAULT_K = 100


def predict_basic(given: Parameters) -> Prediction:
    return _predict(given, musa_programs(given), Method.MUSA)


def predict_logarithmic(given: Parameters) -> Prediction:
    return _predict(given, musa_programs(given, logarithmic=True), Method.MUSA_OKUMOTO)


def predict_exposure(given: Parameters) -> Prediction:
    source = Method.EXPOSURE.traits.source
    density = own_default_density(given, fault_exposure.FAULT_DENSITY, source, Stage.BEFORE_TEST)
    size = size_of(given)
    faults = faults_in(given, size, adjusted_density(given, density))
    if (per_fault := given.stated(methods.EXPOSURE_RATE)) is None:
        speed = given.get(methods.LINES_PER_SECOND, fault_exposure.LINES_PER_SECOND, source)
        per_fault = given.show(
            "Exposure rate",
            r"U = #0 \cdot \frac{#1}{10^6}",
            {
                "U_0": given.get(methods.EXPOSURE_RATE, fault_exposure.EXPOSURE_RATE, source),
                "s": speed,
            },
            fault_exposure.exposure_rate_at(speed),
            "per hour",
            source,
        )
    model = fault_exposure.exposure_model(faults, per_fault)
    given.show(
        "Initial failure rate",
        r"\lambda_0 = #0 \cdot #1",
        {r"\omega_0": faults, "U": per_fault},
        model.initial_rate,
        "per hour",
        "Handbook, equation 7-1",
    )
    program = Program(None, size.total, 1.0, model, _planned_test_hours(given))
    return _predict(given, [program], Method.EXPOSURE)


def musa_programs(given: Parameters, *, logarithmic: bool = False) -> list[Program]:
    """The CSCI as one program, or one a mode if it is made of modules. Notebook 5.2.6.5-3."""
    system, item = given.system, given.item
    exposure = system.exposure_hours[item.id]
    shares: dict[int | None, float] = {None: 1.0}
    if item.modules and exposure > 0:
        by_mode = enumerate(system.exposure_by_mode(item))
        shares = {mode: hours / exposure for mode, hours in by_mode if hours > 0}
    size_of(Parameters(system, item, given.notes))  # an item without a size records no defaults
    density = adjusted_density(given, _fault_density(given))
    test_hours = _planned_test_hours(given)
    programs = []
    for mode, share in shares.items():
        size = size_of(given, mode)
        if mode is not None and not np.any(size.total):
            _doubt_empty_mode(given, mode)
            continue
        model = _musa_model(given, size, density, mode, logarithmic)
        programs.append(Program(mode, size.total, share, model, share * test_hours))
    return programs


def _doubt_empty_mode(given: Parameters, mode: int) -> None:
    def with_all_modules(system: System) -> System:
        items, waiting = dict(system.items), list(given.item.modules)
        while waiting:
            module = items[waiting.pop()]
            shares = (*module.utilization[:mode], 1.0, *module.utilization[mode + 1 :])
            items[module.id] = replace(module, utilization=shares)
            waiting += module.modules
        return replace(system, items=items)

    given.doubt_if(
        True,
        methods.MODEL,
        f'no module runs in mode "{given.system.mission.modes[mode]}", so it cannot fail there. '
        "On Utilization, give a module that mode, or give the CSCI 0 in it",
        reading=with_all_modules,
        case="With all its modules running there",
    )


def programs_to_allocate(given: Parameters, method: AllocationMethod) -> list[Program]:
    """The same for an allocation by least test, which uses its own model whatever predicts."""
    item, logarithmic = given.item, method is AllocationMethod.MUSA_OKUMOTO
    is_predicted_otherwise = (
        item.id in given.system.growth.items
        or item.value(methods.MODEL)
        not in (None, Method.MUSA_OKUMOTO if logarithmic else Method.MUSA)
        or item.rate_input is not None
    )
    programs = musa_programs(given, logarithmic=logarithmic)
    given.warn_if(
        is_predicted_otherwise,
        methods.MODEL,
        f"the allocation by {method} counts test hours by that model, from the untested CSCI. The "
        "item's rate is predicted in another way, so that model cannot tell how much test it needs",
    )
    return list(programs_less_circumvented(given, programs))


def _maturity(given: Parameters) -> tuple[musa.Maturity | None, str]:
    level = given.stated(methods.CMM_LEVEL)
    return musa.CMM_LEVELS.get(level or ""), f"CMM level {level}"


def expansion_ratio(given: Parameters) -> Real:
    language = given.stated(methods.LANGUAGE) or "Ada"
    usual = musa.LANGUAGES[language].expansion
    return given.get(methods.EXPANSION_RATIO, usual, f"Singh, table 2.2, {language}")


def fault_reduction(given: Parameters) -> Real:
    maturity, level = _maturity(given)
    if maturity:
        return given.get(
            methods.FAULT_REDUCTION_FACTOR, maturity.reduction, f"Singh, table 2.1, {level}"
        )
    return given.get(methods.FAULT_REDUCTION_FACTOR, musa.REDUCTION, "Notebook, procedure 6.3-6")


def _fault_density(given: Parameters) -> Real:
    by_points = density_by_function_points(given, Stage.BEFORE_TEST)
    return given.get(methods.FAULT_DENSITY, *(by_points or (musa.FAULT_DENSITY, "Notebook 6.3")))


def _musa_model(
    given: Parameters, size: Size, density: Real, mode: int | None, logarithmic: bool
) -> musa.ExecutionTimeModel:
    where = in_mode(given, mode)
    faults = faults_in(given, size, density, mode)
    expansion = expansion_ratio(given)
    mips = given.get(methods.MIPS, musa.MIPS, "Notebook, procedure 6.3-3")
    exposure = given.get(methods.FAULT_EXPOSURE_RATIO, musa.EXPOSURE, "Notebook, procedure 6.3-6")
    given.doubt_if(
        not given.item.has(methods.FAULT_EXPOSURE_RATIO) and mips > _FASTEST_MIPS_FOR_DEFAULT_K,
        methods.MIPS,
        "Musa's fault exposure ratio dates from processors of a few MIPS. At this speed it makes "
        "test look far more effective than it is: give a ratio from your own projects",
        reading=given.reading(methods.MIPS, musa.MIPS),
        case=f"At {musa.MIPS:g} MIPS",
    )
    given.doubt_if(
        exposure > 1e-4,
        methods.FAULT_EXPOSURE_RATIO,
        f"the fault exposure ratio is far above Musa's {musa.EXPOSURE:g}. Check its exponent",
        reading=given.reading(methods.FAULT_EXPOSURE_RATIO, None),
        case="With Musa's ratio",
    )
    initial_rate = given.show(
        f"Initial failure rate{where}",
        r"\lambda_0 = \frac{3600 \cdot #0 \cdot #1 \cdot #2}{#3 \cdot #4}",
        {"r": mips * 1e6, "K": exposure, r"\omega_0": faults, "Q_x": expansion, "I_s": size.total},
        musa.initial_rate(faults, size.total, mips=mips, expansion=expansion, exposure=exposure),
        "per hour",
        "Notebook, equation 6.8",
    )
    if logarithmic:
        least = given.get(
            methods.LEAST_FAULT_DENSITY, musa.least_fault_density(density), "Singh 2.10"
        )
        scale = given.show(
            f"Failure scale{where}",
            r"\beta_0 = \frac{#0 \cdot #1}{1000}",
            {"I_s": size.total, r"D_{min}": least},
            musa.inherent_faults(size.total, least),
            "failures",
            "Singh 2.10",
        )
        return musa.LogarithmicModel(initial_rate, scale)
    reduction = fault_reduction(given)
    total = given.show(
        f"Total failures{where}",
        r"\nu_0 = \frac{#0}{#1}",
        {r"\omega_0": faults, "B": reduction},
        musa.total_failures(faults, reduction),
        "failures",
        Method.MUSA.traits.source,
    )
    return musa.BasicModel(initial_rate, total)


def test_hours_input(item: Item) -> Field[Real]:
    return methods.TEST_CPU_HOURS if item.has(methods.TEST_CPU_HOURS) else methods.TEST_HOURS


def _planned_test_hours(given: Parameters) -> Real:
    """Execution hours of test at release, or by the milestone."""
    hours = given.stated(methods.TEST_CPU_HOURS)
    if hours is None:
        system_hours = given.get(methods.TEST_HOURS, 0.0, "none stated, so the CSCI is untested")
        utilization = given.system.active_share(given.item)
        hours = given.show(
            "Execution hours in test",
            r"\tau_{test} = #0 \cdot #1",
            {"t": system_hours, "u": utilization},
            system_hours * utilization,
            "hours",
            "Notebook, equation 6.9",
        )
    done = given.milestone.test_completed if given.milestone else None
    return hours if done is None else hours * done


def rate_after_test(programs: Sequence[Program], modes: int, factor: Real = 1.0) -> Rate:
    """The CSCI's rate after ``factor`` times its planned test."""
    rates = {p.mode: p.model.rate_after(p.test_hours * factor) for p in programs}
    return rate_of_programs(programs, rates, modes)


def rate_of_programs(
    programs: Sequence[Program], rates: dict[int | None, Real], modes: int
) -> Rate:
    if None in rates:
        return Rate(rates[None])
    mean = combination.series_hazard(
        (rates[program.mode] for program in programs), (program.share for program in programs)
    )
    return Rate(mean, tuple(rates.get(mode, 0.0) for mode in range(modes)))


def effort(given: Parameters, hours: Real, failures: Real) -> Real | None:
    """Staff hours, where the item states both efforts. The sources give no default."""
    if not all(map(given.item.has, (methods.EFFORT_PER_CPU_HOUR, methods.EFFORT_PER_FAILURE))):
        return None
    per_hour, per_failure = given.require(methods.EFFORT_PER_CPU_HOUR, methods.EFFORT_PER_FAILURE)
    return musa.staff_effort(hours, failures, per_cpu_hour=per_hour, per_failure=per_failure)


def _predict(given: Parameters, programs: list[Program], kind: Method) -> Prediction:
    rate = rate_after_test(programs, len(given.system.mission.modes))
    for program in programs:
        _show_release(given, program, rate.in_mode(program.mode), kind.traits.source)
    if rate.by_mode and programs:
        terms: dict[str, Real] = {}
        for n, program in enumerate(programs, 1):
            terms |= {f"p_{{{n}}}": program.share, rf"\lambda_{{{n}}}": rate.in_mode(program.mode)}
        products = (rf"#{2 * n} \cdot #{2 * n + 1}" for n in range(len(programs)))
        given.show(
            "Average over the modes",
            r"\lambda = " + " + ".join(products),
            terms,
            rate.mean,
            "per hour",
            "Notebook, equation 5.10",
        )
    hours = sum(program.test_hours for program in programs)
    failures = sum(program.model.failures_by(program.test_hours) for program in programs)
    initial = rate_after_test(programs, len(given.system.mission.modes), 0.0).mean
    _warn_of_test_hours(given, programs, hours)
    facts = [
        Fact("Initial failure rate", initial, "per hour"),
        Fact("Execution hours in test", hours, "hours"),
        Fact("Failures expected in test", failures),
    ]
    if (staff_hours := effort(given, hours, failures)) is not None:
        facts.append(Fact("Staff effort in test", staff_hours, "hours"))
    return replace(given.by_model(kind, rate, *facts), programs=tuple(programs))


def _show_release(given: Parameters, program: Program, rate: Real, source: str) -> None:
    model = program.model
    terms = {r"\lambda_0": model.initial_rate, r"\tau": program.test_hours}
    if isinstance(model, musa.BasicModel):
        formula = r"#0 \cdot \exp\left(-\frac{#0 \cdot #1}{#2}\right)"
        terms[r"\nu_0"] = model.total_failures
    else:
        formula = r"\frac{#0}{1 + #0 \cdot #1 / #2}"
        terms[r"\beta_0"] = model.failure_scale
    title = f"Failure rate after test{in_mode(given, program.mode)}"
    given.show(title, rf"\lambda = {formula}", terms, rate, "per hour", source)


def _warn_of_test_hours(given: Parameters, programs: list[Program], hours: Real) -> None:
    name = test_hours_input(given.item)
    given.warn_if(
        given.milestone is None and not np.any(hours),
        name if given.item.has(name) else methods.MODEL,
        "no test is planned, so the rate is that of the untested CSCI",
    )
    # The basic model's exponential tail goes on falling long after the last fault is gone.
    exhausted = [
        program.mode
        for program in programs
        if isinstance(program.model, musa.BasicModel)
        and np.any(
            program.model.total_failures - program.model.failures_by(program.test_hours) < 0.01
        )
    ]
    modes = ", ".join(given.system.mission.modes[mode] for mode in exhausted if mode is not None)
    given.warn_if(
        given.milestone is None and bool(exhausted),
        name,
        f"the model expects less than a hundredth of a failure to be left after test"
        f"{f' in {modes}' if modes else ''}. No test could show so low a rate: "
        "confirm it with growth data",
    )
