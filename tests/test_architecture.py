"""Imports point one way, toward the core, and the heavy libraries load only when used."""

import ast
import graphlib
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import xlrel

PACKAGE = Path(xlrel.__file__).parent
RADAR = PACKAGE.parent / "workbooks" / "radar.xlsx"

# Each part, with the parts that it may import beside itself, errors and progress.
MAY_IMPORT = {
    "errors": set(),
    "files": set(),
    "progress": set(),
    "core": set(),
    "model": {"core"},
    "functions": {"core"},
    "workbook": {"core", "model", "functions", "files"},
    "analysis": {"core", "model"},
    "report": {"core", "model", "analysis", "workbook", "files"},
    "examples": {"core", "model", "functions", "workbook", "files"},
    "live": {"core", "model", "workbook", "analysis", "report"},
    "excel": {
        *("core", "model", "functions", "workbook", "analysis", "report", "examples", "files"),
        "live",
    },
}
# The SYSTEM_ functions are the way in to the whole analysis. Only the registry leads to them.
FROM_ABOVE = ("xlrel.functions.system", "xlrel.live.run")
HEAVY = {"formualizer", "latex2mathml", "oxidd", "scipy", "weasyprint", "xlwings"}


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
STAGES = (
    *("notes", "rollup", "prediction", "allocation", "assessment", "review"),
    *("results", "run", "json_form", "diff"),
)
# The package's lazy names, and Results.to_json.
LAZY = {"xlrel": set(MODULES), "xlrel.analysis.results": {"xlrel.analysis.json_form.document"}}


@cache
def syntax(module):
    return ast.parse(MODULES[module].read_text(encoding="utf-8"))


@cache
def imports(module):
    """Every module that it names: at the top, in a function, or only for the type checker."""
    named = set()
    for node in ast.walk(syntax(module)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            named |= {name if name in MODULES else node.module for name in inner}
        elif isinstance(node, ast.Import):
            named |= {alias.name for alias in node.names}
    return (named & MODULES.keys()) - LAZY.get(module, set())


def inside(package):
    return [module for module in MODULES if f"{module}.".startswith(f"{package}.")]


def test_there_is_no_circle():
    graphlib.TopologicalSorter({module: imports(module) for module in MODULES}).prepare()


def test_each_stage_of_the_analysis_imports_only_from_earlier_ones():
    def place(module):
        return STAGES.index(module.split(".")[2])

    modules = set(inside("xlrel.analysis")) - {"xlrel.analysis"}
    assert {place(module) for module in modules} == set(range(len(STAGES)))
    assert not {(a, b) for a in modules for b in imports(a) & modules if place(b) > place(a)}


def test_a_package_holds_no_logic_and_has_no_twin():
    for module, path in MODULES.items():
        if path.name == "__init__.py" and module not in ("xlrel", "xlrel.functions"):
            assert not path.parent.with_suffix(".py").exists()
            for node in syntax(module).body[1:]:
                assert isinstance(node, ast.ImportFrom) or ast.unparse(node).startswith("__all__")


def test_no_input_is_looked_up_by_a_literal():
    """mypy refuses a literal in ``item.value``. It cannot see one in ``item.inputs``."""
    for module in MODULES:
        assert not re.findall(
            r'"[A-Z][^"]*" (?:not )?in [\w.]+\.inputs\b|\.inputs(?:\[|\.get\()"',
            MODULES[module].read_text(encoding="utf-8"),
        ), module


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_point_toward_the_core(part):
    modules, allowed = inside(f"xlrel.{part}"), MAY_IMPORT[part] | {part, "errors", "progress"}
    assert modules
    named = {(a, b) for a in modules for b in imports(a) - {"xlrel"}} - {FROM_ABOVE}
    assert not {(a, b) for a, b in named if b.split(".")[1] not in allowed}


def test_the_functions_load_the_reader_and_the_analysis_only_when_called():
    assert not any(FROM_ABOVE[0] in imports(module) for module in MODULES)
    parts = "{name.split('.')[1] for name in sys.modules if name.startswith('xlrel.')}"
    loaded_by(f"import xlrel.functions; assert {parts} == {{'core', 'errors', 'functions'}}")


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print('\\n', *sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return {name.split(".")[0] for name in done.stdout.splitlines()[-1].split()}


def test_help_loads_no_library():
    assert not loaded_by("from xlrel.cli import main; main(['--help'])") & {"numpy", "openpyxl"}


def test_check_and_the_functions_load_nothing_heavy():
    check = f"from xlrel.cli import main; assert main(['check', {str(RADAR)!r}]) == 0"
    assert "numpy" in (loaded := loaded_by(f"import xlrel.functions; {check}"))
    assert not loaded & HEAVY


def test_check_loads_no_code_that_the_workbook_has_no_use_for():
    unused = (
        *("analysis.review", "analysis.prediction.growth", "analysis.prediction.parts"),
        *("analysis.allocation.least_", "commands.report", "report"),
    )
    prefixes = tuple(f"xlrel.{name}" for name in unused)
    loaded_by(
        f"from xlrel.cli import main; main(['check', {str(RADAR)!r}]); "
        f"assert not [name for name in sys.modules if name.startswith({prefixes})]"
    )
