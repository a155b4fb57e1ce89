"""Picks the method that predicts each leaf's rate."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable

from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction import commercial, execution_time, field_rate, life, stated
from xlrel.analysis.prediction.circumvention import less_circumvented
from xlrel.analysis.prediction.demonstrable import doubt_rate_below_test
from xlrel.analysis.prediction.measured import Fits
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Incomplete, Prediction
from xlrel.errors import InputError
from xlrel.model import fields, methods
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import SIZES, SOFTWARE_MODELS, Method
from xlrel.model.system import Milestone, System


# Most workbooks have no parts or no failure log, so the code for each is loaded when it is needed.
def _by_parts(given: Parameters) -> Prediction:
    from xlrel.analysis.prediction.parts.run import predict

    return predict(given)


def _by_growth(given: Parameters) -> Prediction:
    from xlrel.analysis.prediction.growth import predict

    return predict(given)


def fit_logs(system: System, notes: Notes) -> Fits:
    if not system.growth.items:
        return {}
    from xlrel.analysis.prediction.growth import fit_all

    return fit_all(system, notes)


PREDICTORS: dict[Method, Callable[[Parameters], Prediction]] = {
    Method.STATED_RATE: stated.predict_rate,
    Method.STATED_MTBF: stated.predict_mtbf,
    Method.PARTS_COUNT: _by_parts,
    Method.BY_PARTS: _by_parts,
    Method.WEIBULL: life.predict_weibull,
    Method.NOT_OPERATING: life.predict_not_operating,
    Method.MUSA: execution_time.predict_basic,
    Method.MUSA_OKUMOTO: execution_time.predict_logarithmic,
    Method.PLUS_217: field_rate.predict_217plus,
    Method.EXPOSURE: execution_time.predict_exposure,
    Method.SIMILAR: field_rate.predict_similar,
    Method.COMMERCIAL: commercial.predict_commercial,
    Method.GROWTH: _by_growth,
}


def predict_leaves(
    system: System,
    fits: Fits,
    notes: Notes,
    milestone: Milestone | None = None,
    leaves: Iterable[Item] | None = None,
) -> dict[str, Prediction]:
    """The prediction of each leaf that has one, at release or at ``milestone``."""
    predictions = {}
    leaves = [*(system.leaves if leaves is None else leaves)]
    if with_parts := [leaf for leaf in leaves if leaf.parts and leaf.id not in fits]:
        from xlrel.analysis.prediction.parts.run import boards

        boards(system, with_parts)
    for leaf in leaves:
        try:
            given = Parameters(system, leaf, notes, milestone, fits)
            predictions[leaf.id] = prediction = predict_by(_method_of(system, leaf, fits), given)
            doubt_rate_below_test(given, prediction)
            commercial.doubt_terms_left_out(given, prediction)
        except InputError as error:
            notes.record(error, leaf.cell_of(methods.MODEL))
        except Incomplete as lack:
            notes.warn(
                leaf.cell_of(methods.MODEL), f'the prediction of "{leaf.id}" is incomplete: {lack}'
            )
    return predictions


def predict_by(method: Method, given: Parameters) -> Prediction:
    prediction = less_circumvented(given, PREDICTORS[method](given))
    return life.with_idle_failures(given, prediction)


def warn_of_unused_inputs(system: System, predicted: Container[str], notes: Notes) -> None:
    """A filled cell on the Software sheet that no model read must not seem to count."""
    descriptive = {methods.MODEL, methods.LANGUAGE, methods.CMM_LEVEL, *SIZES}
    descriptive.add(methods.VALUE_ADJUSTMENT)  # it has a doubt of its own
    for item in system.items_with(methods.MODEL):
        if item.id not in predicted or (model := item.value(methods.MODEL)) not in SOFTWARE_MODELS:
            continue
        for name, filled in item.inputs.items():
            on_sheet = filled.cell and filled.cell.sheet == item.cell_of(methods.MODEL).sheet
            if on_sheet and name not in descriptive and (item.id, name) not in notes.inputs_used:
                notes.warn(filled.cell, f'{name} plays no part in the {model} model of "{item.id}"')


def _method_of(system: System, item: Item, fits: Fits) -> Method:
    model = item.value(methods.MODEL)
    if item.id in fits or (model is Method.GROWTH and not item.rate_input):
        return Method.GROWTH
    if model is not None and model in SOFTWARE_MODELS:
        return model
    if item.parts:
        return Method.PARTS_COUNT
    if item.rate_input:
        return Method.STATED_RATE if item.has(fields.FAILURE_RATE) else Method.STATED_MTBF
    if item.has(fields.WEIBULL_SCALE):
        return Method.WEIBULL
    is_only_stored = item.has(fields.DORMANT_RATE) and not system.exposure_hours[item.id]
    if item.has(fields.FAILURE_PROBABILITY) or is_only_stored:
        return Method.NOT_OPERATING
    other = "a model on the Software sheet" if item.type is ItemType.SOFTWARE else "parts"
    raise Incomplete(f"it has no failure rate, MTBF or {other}")
