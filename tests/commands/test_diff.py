import json

import pytest

from tests.support import item, save

REQUIREMENTS = [{"ID": "R1", "Measure": "MTBF", "Value": 4000}]


@pytest.fixture
def pair(tmp_path):
    def write(name, *leaves):
        sheets = {"Items": [item("S"), *leaves], "Requirements": REQUIREMENTS}
        return save(tmp_path / name, Project={"Rate unit": "FPMH"}, **sheets)

    old = write("old.xlsx", item("A", "S", "Hardware", 100), item("B", "S", "Hardware", 50))
    added = item("<b>|*x* @you", "S", "Other", 50)
    new = write("new.xlsx", item("B", "S", "Hardware", 50), item("A", "S", "Hardware", 250), added)
    return old, new


def test_text(run, pair):
    status, out, err = run("diff", *pair)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert lines[0] == "Two changes. Compliance changed: R1 from met to not met."
    assert "Basic failure rate (FPMH) 150.0 350.0 +200.0" in lines
    assert "R1 6,667 hours met 2,857 hours not met" in lines
    assert "A: Failure rate 100 FPMH 250 FPMH Items!D4 -0.001496 75.0% +150.0" in lines


def test_json(run, pair):
    document = json.loads(run("diff", *pair, "--json")[1])
    assert document["system"]["basic_failure_rate"] == pytest.approx(
        {"old": 150e-6, "new": 350e-6, "change": 200e-6}
    )
    assert [(own["id"], own["flipped"]) for own in document["requirements"]] == [("R1", True)]
    changed, added = document["changes"]
    assert (changed["kind"], changed["id"], changed["input"]) == ("changed", "A", "Failure rate")
    assert (added["kind"], added["new"], added["cell"]) == ("added", "S", "Items!A5")
    assert [changed["share"], added["share"]] == pytest.approx([0.75, 0.25])


def test_markdown_keeps_users_text_as_text(run, pair):
    last = run("diff", *pair, "--markdown")[1].splitlines()[-1]
    assert last.startswith(r"| \<b\>\|\*x\* @&#8203;you added |  | in S | Items!A5 |")


def test_a_workbook_against_itself(run, pair):
    assert run("diff", pair[0], pair[0]) == (0, "Nothing has changed.\n", "")
    assert json.loads(run("diff", pair[0], pair[0], "--json")[1])["changes"] == []


def test_the_problems_of_both_workbooks_name_their_files(run, tmp_path):
    bad = save(tmp_path / "bad.xlsx", Items=[item("A", None, "Hardware", "abc")])
    status, out, err = run("diff", bad, tmp_path / "absent.xlsx")
    first, second = err.splitlines()
    assert (status, out) == (2, "")
    assert first.startswith(f"{bad}: Items!D2: ")
    assert second.count("absent.xlsx") == 1
