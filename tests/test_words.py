"""Users read the field's words, and may write them where a released name has another."""

import re

import pytest
from pytest import approx

import xlrel
from tests.support import WORKBOOKS, item, results, save
from xlrel import functions
from xlrel.analysis.run import point_estimates
from xlrel.cli import build_parser
from xlrel.commands._summary import print_summary
from xlrel.examples import catalog as examples
from xlrel.live.tables import item_rows
from xlrel.report.result_tables.catalog import result_sheets
from xlrel.workbook.sheets.catalog import SHEETS
from xlrel.workbook.sheets.costs import CURRENCY

OLD = re.compile(
    r"\b(hazards?|cop(y|ies)|exposure|long.run|coincident|verdicts?|programs?)\b", re.I
)
# The sources' own terms, and released names.
KEPT = re.compile(
    r"(?i:cumulative hazard|hazard rate|fault exposure)|Exposure( model|, )|screening program"
)


@pytest.mark.parametrize("spelling", ["Exposure", "Operating time", "execution hours"])
def test_the_time_base_of_an_items_own_hours(spelling):
    found = results(
        Mission=[{"Phase": "All", "Hours": 10, "Run": 1}],
        Items=[item("A", None, "Hardware", 1e-3, Time_base=spelling)],
        Utilization=[{"Item": "A", "Run": 0.25}],
    )
    assert found.root.predicted.hazard == approx(1e-3 * 2.5)


@pytest.mark.parametrize("header", ["Coincident share", "Beta factor"])
def test_the_beta_factor(header):
    found = results(
        Items=[item("A", None, "Hardware", 1e-9, Quantity=2, Required=1)],
        Redundancy=[{"Item": "A", header: 0.1}],
        Ranges=[{"Input": header, "Error factor": 2}],
    )
    assert found.root.predicted.unreliability == approx(0.1 * 1e-8, rel=1e-6)
    assert found.review.sources


def test_the_json_has_both_names():
    found = point_estimates(xlrel.load(WORKBOOKS / "ground-station.xlsx")).to_json()
    root, (test,), (cost,) = found["items"][0], found["least_test"], found["least_cost"]
    assert root["operating_hours"] == root["exposure_hours"] == 720
    assert sum(mode["operating_hours"] for mode in root["modes"]) == approx(720)
    assert test["cscis"] == test["programs"] != []
    assert [choice["units"] for choice in cost["choices"]] == [1, 3, 2]


def test_functions_take_the_fields_words():
    assert functions.HWSW_OPERATING_TIME([2, 4], [[0.5, 0.25]]) == 2
    assert functions.RBD_K_OF_N(0.1, 1, units=2) == approx(0.01)
    assert functions.NVP_PROBABILITY(0, [0.1] * 3, beta_factor=1) == approx(0.1)
    with pytest.raises(xlrel.InputError, match="repeated"):
        functions.RBD_K_OF_N(0.1, 1, copies=2, units=2)


@pytest.mark.parametrize("flag", ["--copies", "--units"])
def test_the_units_under_test(run, tmp_path, flag):
    log = tmp_path / "log.csv"
    log.write_text("Cumulative time\n" + "\n".join(str(n * n) for n in range(1, 11)))
    assert run("growth", log, flag, 3, "--model", "constant")[1].startswith("10 failures in 300 ")


@pytest.mark.parametrize("own", ["USD", 1.1, "#N/A"])
def test_a_currency_of_the_users_own_changes_nothing(tmp_path, own):
    rows = [item("A", None, "Hardware", 1e-3)]
    system = xlrel.load(save(tmp_path / "a.xlsx", Project={CURRENCY: own}, Items=rows))
    assert xlrel.analyze(system).root.predicted.hazard == approx(0.01)


def old_words(texts):
    return sorted({text for text in map(str, texts) if OLD.search(KEPT.sub("", text))})


def test_the_check_of_words_can_fail():
    texts = ["Its hazard", "Of one copy", "Its cumulative hazard", "The fault exposure ratio"]
    assert old_words(texts) == texts[:2]


def test_the_help_has_the_fields_words():
    columns = [column for sheet in SHEETS for column in (*sheet.columns, sheet.rest) if column]
    declared = functions.DECLARATIONS.values()
    commands = build_parser()._subparsers._group_actions[0].choices.values()
    texts = [
        *(each.help for each in (*SHEETS, *columns)),
        *(text for function in declared for text in (function.summary, function.notes)),
        *(argument.help for function in declared for argument in function.arguments),
        *(option.help for command in commands for option in command._actions),
    ]
    assert old_words(texts) == []


@pytest.mark.parametrize("name", examples.names())
def test_the_results_have_the_fields_words(name, capsys):
    found = point_estimates(xlrel.load(WORKBOOKS / f"{name}.xlsx"))
    print_summary(found)
    lines = capsys.readouterr().out.splitlines()  # the first, and the items, have users' names
    blocks = [block for sheet in result_sheets(found) for block in sheet.blocks]
    texts = [
        *(line for line in lines[1:] if line and line.split()[0] not in found.items),
        *(text for block in blocks for text in (block.title, block.note, *block.header)),
        *item_rows(found)[0],
        *(warning.message for warning in found.warnings),
        *(default.source for default in found.defaults),
        *(point.reason.words for point in found.faults.single_points),
    ]
    assert old_words(texts) == []


def test_a_growth_report_names_no_option(run, tmp_path):
    log, report = tmp_path / "log.csv", tmp_path / "growth.html"
    log.write_text("Unit,Cumulative time\n" + "\n".join(f"{n % 2},{n * n}" for n in range(1, 11)))
    assert "--units 1" in run("growth", log, "-o", report)[2]
    assert "give the number of units as 1" in report.read_text(encoding="utf-8")
