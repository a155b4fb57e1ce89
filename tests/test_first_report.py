"""docs/first-report.md, followed as it is written."""

import re
import textwrap

import openpyxl
import pytest

from tests.manual import DOCS, fields_of, rows_of

PAGE = (DOCS / "first-report.md").read_text(encoding="utf-8")


def type_table(sheet, first_headers):
    table = re.search(rf"^\| {re.escape(first_headers)} \|.*?(?=\n\n)", PAGE, re.M | re.S)[0]
    header, *rows = rows_of(table)
    columns = {cell.value: cell.column for cell in sheet[1]}
    for number, row in enumerate(rows, 2):
        for name, value in zip(header, row, strict=True):
            sheet.cell(number, columns[name], value)


def typed_in(run, path):
    run("new", path)
    assert "there is no item yet" in run("check", path)[2]
    book = openpyxl.load_workbook(path)
    type_table(book["Items"], "ID | Name")
    return book


def from_the_bom(run, path):
    bom = path.with_name("bom.csv")
    bom.write_text(textwrap.dedent(re.search(r"^    Level,.*?\n(?=\n)", PAGE, re.M | re.S)[0]))
    status, out, _ = run("new", path, "--from", bom)
    assert status == 0 and "Project: Mission hours" in out
    book = openpyxl.load_workbook(path)
    count, name, item = re.search(r"enter\s(\d)\sunder\s`(\w+)`\sfor\s(\w+)", PAGE).groups()
    column = next(cell for cell in book["Items"][1] if cell.value == name)
    assert not book["Items"].column_dimensions[column.column_letter].hidden
    row = next(cell.row for cell in book["Items"]["A"] if cell.value == item)
    book["Items"].cell(row, column.column, int(count))
    return book


@pytest.mark.parametrize("start", [typed_in, from_the_bom])
def test_the_steps_give_what_the_page_says(run, tmp_path, start):
    path = tmp_path / "controller.xlsx"
    book = start(run, path)
    fields = {row[0].value: row[1] for row in book["Project"]}
    for name, value in fields_of(PAGE).items():
        fields[name].value = value
    type_table(book["Requirements"], "ID | Measure")
    book.save(path)
    status, out, _ = run("analyze", path)
    assert status == 0 and "incomplete: no rate for APP" in out

    type_table(book["Software"], "Item | Model")
    book.save(path)
    status, out, err = run("analyze", path, "--fail-on-miss")
    assert (status, err) == (0, "")
    for quoted in (r"reliability\sof\s(0\.\d+)", r"APP\s([\d.]+)\sFPMH"):
        assert re.search(quoted, PAGE)[1] in out
    assert re.findall(r"^ +(\w+) .* -[\d.]+%", out, re.M) == ["PSU", "APP"]
