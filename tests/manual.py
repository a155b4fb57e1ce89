"""Reads the worked examples of a page of the manual.

- A table whose paragraph names a sheet in bold and ends in a colon is typed on that sheet.
- "On **Project**, set `Field` to `value`" fills in fields.
- A code block whose paragraph ends in a file's name and a colon is that file.
- A console block runs its commands, after saving what was typed to the workbook that they name.
  What an earlier block saved under that name stays, unless its sheet was typed again.
"""

import re
import shlex
from pathlib import Path

import openpyxl

DOCS = Path(__file__).resolve().parents[1] / "docs"


def rows_of(table):
    header, _, *rows = ([c.strip(" `") for c in row.split("|")[1:-1]] for row in table.splitlines())
    return [header, *([typed(text) for text in row] for row in rows)]


def typed(text):
    return float(text) if text.replace(".", "", 1).isdigit() else text or None


def fields_of(text):
    return {name: typed(value) for name, value in re.findall(r"`([\w ]+)`\sto\s`([^`]+)`", text)}


def steps(page):
    """Makes the page's files in the current folder, in order.

    Yields ``(arguments, quoted lines)`` for a command, and ``(None, text)`` for all else.
    """
    books, sheets, fields, before = {}, {}, {}, ""
    for block in re.findall(r"(?ms)^```.*?^```\n|(?:^[^\n]+\n)+", page):
        lines = block.splitlines()
        if lines[0] == "```console":
            for command, quoted in re.findall(r"(?m)^\$ xlrel (.*)\n((?:[^$`].*\n|\n)*)", block):
                arguments = shlex.split(command)
                if sheets or fields:
                    name = next(word for word in arguments if word.endswith(".xlsx"))
                    book = books.setdefault(name, {"Project": [["Field", "Value"]]})
                    book["Project"] = [*(dict(book["Project"]) | fields).items()]
                    book |= sheets
                    _save(name, book)
                    sheets, fields = {}, {}
                yield arguments, [*filter(None, quoted.splitlines())]
        elif block.startswith("```") and (name := re.search(r"`(\w+\.\w+)`:$", before)):
            Path(name[1]).write_text("\n".join(lines[1:-1]) + "\n", encoding="utf-8")
        elif block.startswith("|") and (sheet := re.search(r"\*\*([\w ]+)\*\*[^*]*:$", before)):
            sheets[sheet[1]] = rows_of(block)
        else:
            if re.search(r"\*\*Project\*\*,\sset\s", block):
                fields |= fields_of(block)
            yield None, block
        before = block


def _save(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
