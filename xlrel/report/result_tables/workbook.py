"""The result sheets as a workbook of their own."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from xlrel.report.result_tables.columns import NUMBER, SHARE, TEXT
from xlrel.report.result_tables.tables import (
    DEEPEST_INDENT,
    MARK_STYLES,
    STAMP,
    Chart,
    Place,
    ResultSheet,
    placed,
)
from xlrel.workbook.writing import styles
from xlrel.workbook.writing.page import Page, Strip
from xlrel.workbook.writing.save import save

_NARROWEST, _WIDEST = 14, 56
_ROW_PIXELS = 20
_COLOURS = (styles.NAVY, styles.AMBER, styles.STEEL, styles.GREEN)


def results_bytes(sheets: Sequence[ResultSheet], title: str, marking: str) -> bytes:
    return save([_page(sheet, marking) for sheet in sheets], title=title)


def _page(sheet: ResultSheet, marking: str) -> Page:
    page = Page(sheet.name, marking=marking)
    page.put(1, 1, sheet.name, styles.TITLE)
    page.put(2, 1, STAMP, styles.NOTE)
    widths: dict[int, int] = {}
    for block in sheet.blocks:
        for column, cells in enumerate(zip(*block.rows, strict=True), 1):
            longest = max(len(cell) + 3 if isinstance(cell, str) else 0 for cell in cells)
            longest += 2 * max(
                (d for (_, n), d in block.depths.items() if n == column - 1), default=0
            )
            widths[column] = min(_WIDEST, max(_NARROWEST, longest, widths.get(column, 0)))
    page.set_widths(*widths.values())
    for place in placed(sheet):
        _add_block(page, place, widths)
    # So that no chart is printed across two pages.
    breaks = [place.title for place in list(placed(sheet))[1:] if place.block.chart]
    page.extras.append(lambda _, worksheet: worksheet.set_h_pagebreaks(breaks))
    return page


def _add_block(page: Page, place: Place, widths: dict[int, int]) -> None:
    block, header = place.block, place.header + 1
    page.put(place.title + 1, 1, block.title, styles.HEADING)
    for row, line in enumerate(block.note_rows, place.note + 1):
        page.put(row, 1, line, styles.NOTE)
    page.rows[header] = Strip(18)
    for column, (name, shown) in enumerate(zip(block.header, block.formats, strict=True), 1):
        side = styles.INDENTED if shown == TEXT else {"align": "right"}
        page.put(header, column, name, styles.HEADER | side)
        page.fit_row(header, name, widths[column] - 2)
        plain = styles.RULED | {"num_format": shown} | side
        for row, values in enumerate(block.rows, header + 1):
            value, at, style = values[column - 1], (row - header - 1, column - 1), plain
            if shown == NUMBER:
                style = style | styles.to_eight_digits(value)
            if at in block.marks:
                style = style | MARK_STYLES[block.marks[at]]
            if at in block.depths:
                style = style | {"indent": 1 + min(block.depths[at], DEEPEST_INDENT)}
            if isinstance(value, str) and len(value) > widths[column]:
                style = style | styles.WRAPPED | {"num_format": "General"}
                page.fit_row(row, value, widths[column] - 2)
            page.put(row, column, value, style)
    if block.chart:
        page.extras.append(partial(_draw, place, block.chart))


def _draw(place: Place, chart: Chart, book: Any, sheet: Any) -> None:
    def cells(column: int) -> list[Any]:
        return [sheet.name, place.header + 1, column, place.header + chart.rows, column]

    is_bar = chart.kind == "bar"
    drawn = book.add_chart(
        {"type": chart.kind, **({"subtype": "straight"} if chart.kind == "scatter" else {})}
    )
    for position, column in enumerate(chart.series):
        colour = _COLOURS[position % len(_COLOURS)]
        look: dict[str, Any] = (
            {"fill": {"color": colour}, "gap": 60} if is_bar else {"line": {"color": colour}}
        )
        if is_bar:
            shown = place.block.formats[column]
            look["data_labels"] = {"value": True, "num_format": shown, "font": {"size": 8}}
        name = [sheet.name, place.header, column]
        drawn.add_series(
            {"name": name, "categories": cells(chart.category), "values": cells(column), **look}
        )
    plain = {"bold": False, "size": 9}
    # Titles point at their cells: XlsxWriter would take a text such as "A!B1" for a reference.
    drawn.set_title({"name": [sheet.name, place.title, 0], "name_font": {"size": 11}})
    categories = {"name": [sheet.name, place.header, chart.category], "name_font": plain}
    values = {
        "name": chart.axis,
        "name_font": plain,
        "num_format": "0%" if place.block.formats[chart.series[0]] == SHARE else "General",
        "log_base": 10 if chart.log else None,
        "major_gridlines": {"visible": True, "line": {"color": styles.RULE}},
    }
    if is_bar:
        drawn.set_y_axis(
            {"reverse": True, "label_position": "low", "interval_unit": 1, "num_font": {"size": 9}}
        )
        drawn.set_x_axis(values | {"label_position": "high"})
    else:
        drawn.set_x_axis(categories | {"label_position": "low", "num_format": "General"})
        drawn.set_y_axis(values)
    drawn.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    drawn.set_size({"width": 720, "height": (chart.height - 1) * _ROW_PIXELS})
    sheet.insert_chart(place.chart, 0, drawn, {"y_offset": 6, "description": chart.title})
