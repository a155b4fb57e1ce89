import zipfile
from collections import defaultdict
from functools import cache
from itertools import takewhile

import openpyxl
import pytest

import xlrel
from tests.support import WORKBOOKS, item, results, save
from xlrel.analysis.run import point_estimates
from xlrel.errors import Findings
from xlrel.examples import catalog as examples
from xlrel.report.result_tables.catalog import result_sheets, write_results_workbook
from xlrel.report.result_tables.columns import CHANCE, HOURS, NUMBER, Column, block
from xlrel.workbook.reading.open import open_book


def table(sheets, title):
    (made,) = (made for sheet in sheets for made in sheet.blocks if made.title == title)
    return [dict(zip(made.header, row, strict=True)) for row in made.rows]


@cache
def analysed(name):
    """Sampling is slow, so one example alone gets it."""
    analyze = xlrel.analyze if name == "drone" else point_estimates
    return analyze(xlrel.load(WORKBOOKS / f"{name}.xlsx"))


@pytest.mark.parametrize("name", examples.names())
def test_the_numbers_are_those_of_the_json(name, tmp_path):
    write_results_workbook(analysed(name), tmp_path / "results.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "results.xlsx")["Results items"].values)
    written = defaultdict(dict)
    for header in [row for row in rows if row[0] == "Item"][:2]:
        for row in takewhile(any, rows[rows.index(header) + 1 :]):
            written[row[0]] |= zip(header, row, strict=True)
    timed = {leaf.id for leaf in analysed(name).timed_leaves}  # shown at their operating rates
    unit = analysed(name).system.setting("Rate unit")
    per_hour = {"per hour": 1, "FPMH": 1e-6, "FIT": 1e-9}[unit]
    compared = 0
    for entry in analysed(name).to_json()["items"]:
        for basis in ("predicted", "allocated"):
            if (figures := entry[basis]) and figures["failure_rate"] is not None:
                row = written[entry["id"]]
                kind = "rate" if "Units counted" in row else "mission rate"
                rate = (row[f"{basis.title()} {kind} ({unit})"] or 0) * per_hour
                found = [rate, row[f"{basis.title()} unreliability"]]
                expected = [figures["failure_rate"], figures["unreliability"]]
                first = int(entry["id"] in timed)
                assert found[first:] == pytest.approx(expected[first:], rel=1e-14, abs=0)
                compared += 1
    assert compared


def test_the_examples_reach_every_family_of_results():
    titles = {
        b.title for n in examples.names() for s in result_sheets(analysed(n)) for b in s.blocks
    }
    assert {
        *("Requirements", "By mode", "Software test", "Measured rates", "Fault tolerance"),
        *("State models", "Fault trees", "Services", "Single failure points", "Defaults in use"),
    } <= titles


def test_requirements_are_in_their_own_units():
    found = results(
        Project={"Rate unit": "FIT"},
        Items=[item("S"), item("A", "S", "Hardware", 400), item("B", "S", "Software", 100)],
        Requirements=[
            {"ID": "R1", "Measure": "Failure rate", "Value": 1000},
            {"ID": "R2", "Measure": "MTBF", "Value": 4e6},
        ],
    )
    rows = table(result_sheets(found), "Requirements")
    assert [(row["Unit"], row["Compliance"]) for row in rows] == [
        ("FIT", "Met"),
        ("hours", "Missed"),
    ]
    figures = [row[name] for row in rows for name in ("Required", "Predicted", "Margin")]
    assert figures == pytest.approx([1000, 500, 0.5, 4e6, 2e6, -1])


def test_a_missing_rate_is_named_and_never_shown_as_zero():
    rows = [item("S"), item("A", "S", "Hardware", 0), item("B", "S", "Hardware")]
    sheets = result_sheets(results(Items=rows))
    assert table(sheets, "The prediction is incomplete: these have no rate") == [{"Item": "B"}]
    listed = table(sheets, "Mission reliability, allocated and predicted")
    assert [row["Predicted mission rate (per hour)"] for row in listed] == [None, 0, None]
    listed = table(sheets, "Rate of one unit, allocated and predicted")
    assert [row["Predicted rate (per hour)"] for row in listed] == [0, None]
    assert listed[0]["Predicted MTBF (h)"] == "infinite"


def test_users_text_stays_text(tmp_path):
    names = ["=1+1", "{=A1}", "@SUM(A1)", "Items!A1", "<r>&</r>", "https://example.com"]
    rows = [item("S"), *(item(name, "S", "Hardware", 1e-4, Name=name) for name in names)]
    path = tmp_path / "results.xlsx"
    write_results_workbook(results(Items=rows, Project={"Marking": "R&D &Z"}), path)
    book = open_book(path, Findings())
    assert not any(book.grid(name).formulas for name in book.names)
    assert set(names) <= {cells.get(1) for cells in book.grid("Results items").rows.values()}
    with zipfile.ZipFile(path) as package:
        assert "xl/charts/chart1.xml" in package.namelist()
        sheet = package.read("xl/worksheets/sheet1.xml")
    assert b"hyperlink" not in sheet and b"&amp;CR&amp;&amp;D &amp;&amp;Z" in sheet


@pytest.mark.parametrize(("name", "message"), [("in.xlsx", "never replaced"), ("out.csv", ".xlsx")])
def test_a_wrong_output_is_refused(run, tmp_path, name, message):
    path = save(tmp_path / "in.xlsx", Items=[item("S", None, "Hardware", 1e-4)])
    before = path.read_bytes()
    status, _, err = run("analyze", path, "--xlsx", tmp_path / name)
    assert (status, path.read_bytes()) == (2, before)
    assert message in err


def test_earlier_results_are_replaced_and_no_other_workbook_is(run, tmp_path):
    path = save(tmp_path / "in.xlsx", Items=[item("S", None, "Hardware", 1e-4)])
    out = tmp_path / "out.xlsx"
    assert [run("analyze", path, "--xlsx", out)[0] for _ in range(2)] == [0, 0]
    annotated, namesake = openpyxl.load_workbook(out), openpyxl.Workbook()
    annotated.create_sheet("My notes")
    namesake.active.title = "Results"
    for book in (annotated, namesake, openpyxl.load_workbook(path)):
        book.save(out)
        before = out.read_bytes()
        status, _, err = run("analyze", path, "--xlsx", out)
        assert (status, out.read_bytes()) == (2, before)
        assert "never replaced" in err


def test_the_tree_is_indented_misses_are_coloured_and_bars_are_labelled(tmp_path):
    rows = [
        item("S"),
        item("G", "S"),
        item("A", "G", "Hardware", 9e-4),
        item("B", "S", "Other", 2e-4),
    ]
    goal = {"ID": "R1", "Measure": "MTBF", "Value": 1000}
    write_results_workbook(results(Items=rows, Requirements=[goal]), tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")

    def red(cells):
        return [cell.value for cell in cells if cell.fill.fgColor.rgb == "FFFFC7CE"]

    listed = {row[0].value: row for row in [*book["Results items"].rows][::-1]}
    assert [listed[name][0].alignment.indent for name in "SGAB"] == [1, 2, 3, 2]
    assert [name for name in "SGAB" if red(listed[name])] == ["S", "G", "A"]
    assert red(cell for row in book["Results"].rows for cell in row) == [
        pytest.approx(-0.1),
        "Missed",
    ]
    (chart,) = book["Results items"]._charts
    assert all(series.dLbls.showVal for series in chart.series)


@pytest.mark.parametrize(
    ("general", "values", "expected"),
    [
        (HOURS, [2.5, 16203.8], "[>=1000]#,##0;#,##0.000"),
        (HOURS, [0.0, 3e-17, 61.7], "[=0]0;[<0.01]0.000E+00;#,##0.00"),
        (CHANCE, [0.96, 0.999_999_999_97], "0.0000000000000"),
        (CHANCE, [0.9604], "0.0000"),
        (NUMBER, [0.99970303, 7407.139], "General"),
    ],
)
def test_a_number_format_fits_its_column(general, values, expected):
    (made,) = block("", values, [Column("", general, float)])
    assert made.formats == [expected]
