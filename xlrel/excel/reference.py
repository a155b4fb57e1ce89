"""Writes the function reference from the declarations: ``python -m xlrel.excel.reference PATH``."""

from __future__ import annotations

import sys
from itertools import groupby
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from xlrel.excel.wrappers import WHY, WHY_SUMMARY
from xlrel.files import write_output
from xlrel.functions._arguments import Grid, Matrix, Numbers, Sheets, without_none
from xlrel.functions._declare import DECLARATIONS, SPELLINGS, Argument, Declaration

_KINDS: list[tuple[Any, str]] = [
    (float, "number"),
    (int, "whole number"),
    (bool, "TRUE or FALSE"),
    (str, "text"),
    (Numbers, "row or column"),
    (Matrix, "matrix"),
    (Grid, "table"),
    (Sheets, "any number of ranges"),
]

_INTRODUCTION = f"""\
# Worksheet functions

<!-- Generated from the declarations by: python -m xlrel.excel.reference docs/functions.md -->

Each function is the same in a cell ([Excel](excel.md)), in `xlrel eval '=...'` and in Python, as
`xlrel.functions.NAME(...)`. Rates are per hour. An argument in brackets may be left out or blank.

| An argument that takes a | Accepts |
|---|---|
| row or column | Numbers. Blanks at the end are dropped; a blank between numbers is refused. |
| matrix | Rows and columns of numbers. A blank is zero. |
| table | Rows of text and numbers. Blank rows at the end are dropped. |

A result of several values is a column, one row an input, and spills. Bad input gives `#VALUE!`
(`xlrel.InputError`), and valid input with no finite answer `#NUM!` (`xlrel.NoEstimateError`).
An error in an argument comes out as that error.

In Excel only, there is also `{WHY}(cell)`. {WHY_SUMMARY}
"""


def reference() -> str:
    declarations = [DECLARATIONS[name] for name in sorted(DECLARATIONS)]
    index = ["| Function | Purpose |", "|---|---|"]
    index += [f"| [{d.name}](#{d.name.lower()}) | {_cell(d.summary)} |" for d in declarations]
    parts = [_INTRODUCTION.rstrip(), "\n".join(index)]
    for family, members in groupby(declarations, lambda d: d.name.partition("_")[0]):
        parts += [f"## The {family} family", *map(_entry, members)]
    return "\n\n".join(parts) + "\n"


def _entry(declaration: Declaration) -> str:
    names = (a.name if a.required else f"[{a.name}]" for a in declaration.arguments)
    more = ", ..." * declaration.takes_sheets
    table = ["| Argument | Takes | Default | Meaning |", "|---|---|---|---|"]
    table += map(_argument_row, declaration.arguments)
    parts = (
        f"### {declaration.name}",
        f"    {declaration.name}({', '.join(names)}{more})",
        declaration.summary,
        declaration.notes,
        "\n".join(table),
        f"Example: `{declaration.example}`",
        f"Source: {declaration.source.rstrip('.')}.",
    )
    return "\n\n".join(filter(None, parts))


def _argument_row(argument: Argument) -> str:
    kind = without_none(argument.kind)
    if get_origin(kind) is Literal:
        takes = ", ".join(f'`"{choice}"`' for choice in get_args(kind))
    else:
        takes = next(words for known, words in _KINDS if known == kind)
    default = "" if argument.default is None else f"`{argument.default_text}`"
    also = f" In Python, also `{word}`." if (word := SPELLINGS.get(argument.name)) else ""
    return f"| `{argument.name}` | {takes} | {default} | {_cell(argument.help)}{also} |"


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    write_output(Path(sys.argv[1]), reference().encode())
