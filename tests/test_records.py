"""Every structure and every method has all its pieces, and every input is declared."""

import re

import pytest

from tests.support import item, system
from xlrel.analysis.allocation.allocator import METHODS as ALLOCATORS
from xlrel.analysis.prediction.run import PREDICTORS
from xlrel.analysis.rollup.chains import STATE_MODELS
from xlrel.analysis.rollup.tolerance import ROLE_EQUATIONS
from xlrel.model import fields
from xlrel.model.fields import AllocationMethod
from xlrel.model.inputs import DECLARED
from xlrel.model.methods import Method
from xlrel.model.structures import Family, Structure
from xlrel.report.templating import BUILT_IN
from xlrel.workbook.bom.columns import PLACING
from xlrel.workbook.sheets import items, redundancy, software
from xlrel.workbook.sheets.catalog import SHEETS


def column_names(*sheets):
    return {column.name for sheet in sheets for column in sheet.columns}


@pytest.mark.parametrize("structure", Structure)
def test_a_structure_has_all_its_pieces(structure):
    traits = structure.traits
    macros = re.findall(r"macro (\w+)", (BUILT_IN / "structures.html").read_text(encoding="utf-8"))
    has_roles = traits.family is Family.ROLES
    has_states = traits.family in (Family.STATE_MODEL, Family.STATE_DIAGRAM)
    assert traits.source
    assert set(traits.inputs) <= column_names(redundancy.REDUNDANCY)
    assert bool(traits.roles) == (structure in ROLE_EQUATIONS) == has_roles
    assert bool(traits.blocks) + traits.has_event_tree == has_roles
    assert (structure in STATE_MODELS) == (traits.family is Family.STATE_MODEL)
    assert (f"about_{structure.name}" in macros) == (has_roles or has_states)
    assert (f"equation_{structure.name}" in macros) == has_roles


@pytest.mark.parametrize("method", Method)
def test_a_method_of_prediction_has_all_its_pieces(method):
    assert method in PREDICTORS
    assert method.traits.title
    assert method.traits.summary
    assert bool(method.traits.legend) == bool(method.traits.source)


@pytest.mark.parametrize("method", AllocationMethod)
def test_a_method_of_allocation_has_all_its_pieces(method):
    (column,) = (column for column in items.ITEMS.columns if column.name == fields.ALLOCATION)
    assert method in ALLOCATORS
    assert method in column.choices
    assert f'"{method}": ' in (BUILT_IN / "sections/allocation.html").read_text(encoding="utf-8")


def test_the_inputs_of_items_are_their_columns():
    of_items = column_names(items.ITEMS, software.SOFTWARE, redundancy.REDUNDANCY)
    assert of_items - DECLARED == {"ID", "Item", "Name", "Parent", "Type", *PLACING}
    assert DECLARED - column_names(*SHEETS) == {fields.TRANSITION_RATE}


def test_a_misspelt_input_is_a_fault():
    root = system(Items=[item("A", type="Hardware", rate=1e-3)]).root
    assert root.value(fields.IMPORTANCE, 1) == 1
    with pytest.raises(KeyError, match="Importanse"):
        root.value("Importanse", 1)
