"""The live columns beside the rows of Items."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from xlrel.errors import Cell
from xlrel.workbook.formulas.references import parse_area, split_sheet
from xlrel.workbook.limits import LAST_ROW
from xlrel.workbook.reading.book import Area, Plain
from xlrel.workbook.reading.live_cells import BESIDE_HEADERS, BESIDE_NAME
from xlrel.workbook.writing import styles
from xlrel.workbook.writing.page import Page, Strip, address, letters

BESIDE_TITLE = "Live results"

_RATE = styles.PLAIN | {"align": "right", "num_format": "[>=1000]#,##0;[>=0.1]0.000;0.000E+00"}
_MARGIN = styles.PLAIN | {"align": "right", "num_format": "0.0%"}
_RANGE = re.compile(r"(?:(?:'(?:[^']|'')+'|[\w.]+)!)?[$\w]+:[$\w]+")
_FURTHEST = 1000


def first_live_column(items: Page, inputs: Sequence[Page]) -> int | None:
    """Past the inputs, and past each range that they look up in, which would be circular."""
    last = _last_column(items)
    reach = max(
        (last, *(area.right for area in _ranges_of(items, inputs) if area.left <= last)),
    )
    return reach + 2 if reach < _FURTHEST or reach == last else None


def _ranges_of(items: Page, inputs: Sequence[Page]) -> Iterator[Area]:
    for page in inputs:
        for entry in page.cells.values():
            for sheet, cells in map(split_sheet, _RANGE.findall(entry.formula)):
                if (sheet or page.name).casefold() == items.name.casefold() and (
                    area := parse_area(cells)
                ):
                    yield area


def _last_column(page: Page) -> int:
    filled = (
        at for (_, at), entry in page.cells.items() if entry.value is not None or entry.formula
    )
    return max((1, *filled, *(area.right for area in page.merges)))


def without_zeros(name: str) -> str:
    """Excel would show an empty cell as 0."""
    return f'IF({name}="","",{name})'


def add_beside(page: Page, corner: Cell, first: int, rows: Sequence[Sequence[Plain]]) -> None:
    """An empty column keeps them apart, so that Excel still sorts and filters the inputs."""
    gap = range(_last_column(page) + 1, first)
    before = page.columns.get(gap[0] - 1, Strip(None))
    is_folded = len(gap) > 1 or (before.hidden and before.grouped > 0)
    page.columns.update(dict.fromkeys(gap, Strip(2, hidden=is_folded, grouped=is_folded)))
    for at, style in enumerate((_RATE, _RATE, _MARGIN), first):
        page.columns[at] = Strip(15, styles.RULED | style)
    top, last = corner.row, first + len(BESIDE_HEADERS) - 1
    for place in [place for place in page.cells if first - 1 <= place[1] <= last]:
        del page.cells[place]

    # Saved figures stand only beside the IDs that they were for: rows may have moved since.
    start, column = address(Area(*corner[1:], *corner[1:]), fixed=True), letters(corner.column)
    ids = f"{start}:INDEX(${column}:${column},ROW({start})+ROWS(xlrel_beside_ids)-1)"
    saved = (
        f'IF(ISNUMBER({BESIDE_NAME}),{BESIDE_NAME},SUBSTITUTE({BESIDE_NAME}&"","Live:","Stale:"))'
    )
    formula = (
        f'=IF(xlrel_is_stale,IF(IFERROR({ids}=xlrel_beside_ids,FALSE),{saved},""),'
        f"{without_zeros(BESIDE_NAME)})"
    )
    page.put_table(top, first, rows, formula)
    for at in range(first, last + 1):
        page.cells[top, at] = page.cells[top, at]._replace(style=styles.LIVE_HEADER)
    about = (
        "Results, never read as inputs: leave them empty, and insert columns to their left. An "
        "assembly has its mission rate, with credit for redundancy. Any other item has the rate of "
        "one unit, per operating hour. Margin = 1 - rate / allocation."
    )
    rule = {"validate": "any", "input_title": BESIDE_TITLE, "input_message": about}
    page.validations.append((Area(top, first, top, last), rule))

    body = Area(top + 1, first, LAST_ROW, last)
    rate, margin = (f"${letters(at)}{top + 1}" for at in (first, last))
    page.colour_where(body, "=xlrel_is_stale", styles.STALE)
    for test, style in (
        (f'IF(ISNUMBER({margin}),{margin}<0,{margin}<>"")', styles.BAD),
        (f'ISTEXT({rate}),{rate}<>""', styles.DOUBTFUL),
    ):
        page.colour_where(body, f"=AND(NOT(xlrel_is_stale),{test})", style)
