"""From the point estimates to how sure they are, and what to fix."""

from __future__ import annotations

from collections.abc import Sequence

from xlrel.analysis.assessment.estimates import Estimates
from xlrel.analysis.notes import Notes
from xlrel.analysis.review import inputs, maturity, sampling, tornado
from xlrel.analysis.review.further_test import TestAdvice, further_test
from xlrel.analysis.review.outcome import Gap, RequirementReview, ReviewResults
from xlrel.analysis.review.reallocation import reallocate
from xlrel.analysis.review.remedies import remedies
from xlrel.analysis.review.trials import Trials
from xlrel.analysis.rollup.limits import Limit
from xlrel.core.probability import unreliability
from xlrel.errors import InputError
from xlrel.model.parts import UNCERTAIN
from xlrel.model.system import Measure


def check_ranges(estimates: Estimates, notes: Notes) -> None:
    """Report the ranges that do not fit their inputs."""
    inputs.sources(estimates, inputs.inputs_in_use(estimates, notes), notes)


def review(estimates: Estimates, notes: Notes) -> ReviewResults | None:
    in_use = inputs.inputs_in_use(estimates, notes)
    sources = inputs.sources(estimates, in_use, notes)
    notes.raise_errors()
    try:
        return _review(Trials(estimates, in_use), sources, notes)
    except InputError as error:  # the point estimates stand without the review
        for message, cell in error.problems:
            notes.warn(cell, f"there are no intervals and no advice, because in a trial {message}")
        return None


def _review(trials: Trials, sources: Sequence[inputs.Source], notes: Notes) -> ReviewResults:
    estimates, in_use = trials.estimates, trials.in_use
    without_range = inputs.without_range(estimates, in_use, sources)
    verdicts = [verdict for verdict in estimates.verdicts if verdict.met is not None]
    limits = [Limit(estimates.system, verdict.requirement) for verdict in verdicts]
    spreads, interval = _sample(trials, limits, sources, notes)
    block_sums = [trials.block_sum(limit) for limit in limits]
    rankings = {
        block_sum: tornado.importances(block_sum) for block_sum in dict.fromkeys(block_sums)
    }
    variations = tornado.variations_of_ranges(trials, sources)
    variations += tornado.probes(trials, without_range, rankings.values())
    tornadoes = tornado.tornadoes(trials, limits, variations) if limits else []
    stages = maturity.projection(trials, limits)
    requirements = {}
    for n, (limit, verdict, block_sum) in enumerate(zip(limits, verdicts, block_sums, strict=True)):
        name = limit.requirement.id
        requirements[name] = RequirementReview(
            limit,
            block_sum.total,
            spreads[n],
            tornadoes[n],
            rankings[block_sum],
            None if verdict.met else _gap(trials, limit, rankings[block_sum]),
            next((s.milestone.name for s in stages if s.requirements[name].met), None),
        )
    return ReviewResults(
        requirements,
        interval,
        in_use,
        tuple(sources),
        # The rate of their item stands for the stresses of parts.
        tuple(key for key in without_range if key.input not in UNCERTAIN),
        reallocate(trials, limits),
        stages,
        maturity.rare_code(trials),
    )


def _sample(
    trials: Trials, limits: Sequence[Limit], sources: Sequence[inputs.Source], notes: Notes
) -> tuple[list[sampling.Spread | None], tuple[float, float] | None]:
    """The spread of each limit, and the interval of the system's unreliability."""
    whole = trials.whole_system
    sampled = [*limits, whole] if whole else limits
    spreads: list[sampling.Spread | None] = [None] * (len(limits) + 1)
    if sources and sampled:
        try:
            hazards = sampling.sample_hazards(trials, sampled, sources)
            spreads[: len(sampled)] = map(sampling.spread, sampled, hazards)
        except InputError as error:
            for message, cell in error.problems:
                notes.warn(cell, f"there are no intervals, because in some samples {message}")
    if (of_system := spreads.pop()) is None:
        return spreads, None
    best, _, worst = map(unreliability, of_system.hazards)
    return spreads, (float(best), float(worst))


def _gap(trials: Trials, limit: Limit, ranking: Sequence[tornado.Importance]) -> Gap:
    changes = remedies(trials, limit, ranking)
    able = {remedy.item for remedy in changes}
    unable = tuple(entry.item for entry in ranking if entry.item not in able)
    if limit.requirement.measure is Measure.MTTR:
        return Gap(changes, (), TestAdvice((), (), ()), ())
    test = further_test(trials, limit, ranking, changes)
    if trials.estimates.parts is None:
        return Gap(changes, unable, test, [])
    from xlrel.analysis.review.part_changes import part_changes  # it loads the models of parts

    return Gap(changes, unable, test, part_changes(trials, limit, ranking))
