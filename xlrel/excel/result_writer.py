"""Writes result sheets into the open workbook, and into no sheet that is not xlrel's own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

from xlrel.errors import Cell, InputError, MachineError, Problem
from xlrel.report.result_tables.tables import (
    DEEPEST_INDENT,
    MARK_STYLES,
    STAMP,
    Block,
    Chart,
    Place,
    ResultSheet,
    Value,
    placed,
)
from xlrel.workbook.writing import styles

if TYPE_CHECKING:
    import xlwings

PROBLEMS = "Results Problems"

# Excel's xlBarClustered, xlLine and xlXYScatterLinesNoMarkers.
_CHART_TYPES = {"bar": 57, "line": 4, "scatter": 75}
_Look = TypeVar("_Look")
_CELLS_A_CALL = 200
_NARROWEST, _WIDEST = 14, 56
_LONGEST_MARKING = 200  # a page's header holds 255 characters


class ResultWriter:
    def __init__(self, book: xlwings.Book, host_name: str) -> None:
        """``host_name`` is the file that holds xlrel's VBA: the workbook, or the add-in."""
        self._book = book
        self._host = "'" + host_name.replace("'", "''") + "'"

    def replace_results(
        self, sheets: Sequence[ResultSheet], marking: str, notice: str = ""
    ) -> None:
        """``notice`` is a formula for A3 of each sheet, or nothing."""
        stamped = self._own_names()
        if taken := [sheet.name for sheet in sheets if self._is_taken(sheet.name, stamped)]:
            raise InputError(
                f'the sheet "{taken[0]}" is not one that xlrel wrote, so nothing was changed. '
                "Rename it, and update again"
            )
        with self._book.app.properties(screen_updating=False):
            # Every old figure goes first, so that a failure midway leaves none among the new.
            emptied = [self._emptied(sheet.name) for sheet in sheets]
            for name in stamped - {sheet.name for sheet in sheets}:
                self._book.sheets[name].delete()
            for sheet, content in zip(emptied, sheets, strict=True):
                self._fill(sheet, content)
                if notice:
                    sheet.range("A3").formula = notice
                    _dress(sheet.range("A3"), {"bold": True, "font_color": styles.AMBER})
            printed = " ".join(marking.split())[:_LONGEST_MARKING].replace("&", "&&")
            for sheet in emptied:
                self._ask_vba("XlrelMark", sheet, printed)
        if emptied[0].visible:
            emptied[0].activate()

    def list_problems(self, problems: Sequence[Problem], warnings: Sequence[Problem]) -> str | None:
        """The name of the sheet that now lists them, unless the user has one of that name."""
        if self._is_taken(PROBLEMS, self._own_names()):
            return None
        rows = [
            [kind, str(problem.cell or ""), problem.message]
            for kind, of_kind in (("Problem", problems), ("Warning", warnings))
            for problem in of_kind
        ]
        block = Block("Found by the last check", ["Kind", "Cell", "Message"], rows, ["@"] * 3)
        self._fill(self._emptied(PROBLEMS), ResultSheet(PROBLEMS, [block]))
        return PROBLEMS

    def remove_problems(self) -> None:
        if PROBLEMS in self._own_names():
            self._book.sheets[PROBLEMS].delete()

    def _own_names(self) -> set[str]:
        # A copy that the user has kept bears the stamp too, but its title is not its name.
        return {
            name
            for name in self._book.sheet_names
            if name.startswith("Results")
            and self._book.sheets[name].range("A1:A2").value == [name, STAMP]
        }

    def _is_taken(self, name: str, stamped: set[str]) -> bool:
        return name not in stamped and name.casefold() in map(str.casefold, self._book.sheet_names)

    def _emptied(self, name: str) -> xlwings.Sheet:
        sheets = self._book.sheets
        if name in self._book.sheet_names:
            # Emptied and not replaced, so that the user's formulas that refer to it stay whole.
            sheet = sheets[name]
            while len(sheet.charts):
                sheet.charts[0].delete()
            sheet.clear()
        else:
            sheet = sheets.add(name, after=[sheet for sheet in sheets if sheet.visible][-1])
        _put(sheet, 0, [[name]], styles.TITLE)
        _put(sheet, 1, [[STAMP]], styles.NOTE)
        return sheet

    def _fill(self, sheet: xlwings.Sheet, content: ResultSheet) -> None:
        for column, width in enumerate(_widths(content), start=1):
            sheet.range((1, column)).column_width = width
        for place in placed(content):
            self._write_block(sheet, place)

    def _write_block(self, sheet: xlwings.Sheet, place: Place) -> None:
        block, top = place.block, place.header + 1
        _put(sheet, place.title, [[block.title]], styles.HEADING)
        if block.note:
            _put(sheet, place.note, [[line] for line in block.note_rows], styles.NOTE)
        _put(sheet, place.header, [block.header], styles.HEADER)
        if not block.rows:
            return
        _put(sheet, top, block.rows, styles.WRAPPED)
        for column, pattern in enumerate(block.formats):
            if pattern not in ("@", "General"):
                self._ask_vba("XlrelFormat", sheet, _column(top, len(block.rows), column), pattern)
        for mark, cells in _grouped(block.marks, top):
            self._ask_vba("XlrelColour", sheet, cells, *_colours(MARK_STYLES[mark]))
        for depth, cells in _grouped({at: n for at, n in block.depths.items() if n}, top):
            self._ask_vba("XlrelIndent", sheet, cells, min(depth, DEEPEST_INDENT))
        if block.chart:
            self._draw(sheet, place, block.chart)

    def _draw(self, sheet: xlwings.Sheet, place: Place, chart: Chart) -> None:
        columns = (chart.category, *chart.series)
        self._ask_vba(
            "XlrelChart",
            sheet,
            _column(place.chart, chart.height - 1, 0),
            ";".join(_column(place.header + 1, chart.rows, column) for column in columns),
            _CHART_TYPES[chart.kind],
            # A title that starts with = would be a formula.
            *(" " * text.startswith("=") + text for text in (chart.title, chart.axis)),
            chart.log,
        )

    def _ask_vba(self, procedure: str, sheet: xlwings.Sheet, *arguments: object) -> None:
        macro = self._book.app.macro(f"{self._host}!{procedure}")
        refusal = macro(self._book.name, sheet.name, *arguments)
        if isinstance(refusal, str) and refusal:  # AppleScript has a word of its own for nothing
            raise MachineError(f'Excel could not finish the sheet "{sheet.name}": {refusal}')


def _put(
    sheet: xlwings.Sheet, top: int, rows: Sequence[Sequence[Value]], style: styles.Style
) -> None:
    """Write rows from column A of a row that counts from 0."""
    cells = sheet.range((top + 1, 1), (top + len(rows), len(rows[0])))
    cells.value = [[*map(_typed, row)] for row in rows]
    _dress(cells, style)


def _dress(cells: xlwings.Range, style: styles.Style) -> None:
    for key, attribute in (("bold", "bold"), ("font_size", "size"), ("font_color", "color")):
        if key in style:
            setattr(cells.font, attribute, style[key])
    if "bg_color" in style:
        cells.color = style["bg_color"]
    if "align" in style:
        cells.horizontal_alignment = style["align"]
    if "text_wrap" in style:
        cells.wrap_text = True


def _grouped(by_cell: Mapping[tuple[int, int], _Look], top: int) -> Iterator[tuple[_Look, str]]:
    """Each look with the addresses of its cells, a space between. Each call to Excel is slow."""
    cells: dict[_Look, list[str]] = {}
    for (row, column), look in by_cell.items():
        cells.setdefault(look, []).append(Cell("", top + row + 1, column + 1).address)
    for look, addresses in cells.items():
        for start in range(0, len(addresses), _CELLS_A_CALL):
            yield look, " ".join(addresses[start : start + _CELLS_A_CALL])


def _colours(style: styles.Style) -> tuple[int, ...]:
    """Of the text and the fill, as Excel numbers them: red is the lowest byte."""
    codes = (style[part].removeprefix("#") for part in ("font_color", "bg_color"))
    return tuple(int.from_bytes(bytes.fromhex(code), "little") for code in codes)


def _typed(value: Value) -> Value:
    """Excel takes a string as if it were typed. After an apostrophe it is always text."""
    return f"'{value}" if isinstance(value, str) and value else value


def _column(top: int, count: int, column: int) -> str:
    """The address of ``count`` cells down from a row and column that count from 0."""
    return ":".join(Cell("", row, column + 1).address for row in (top + 1, top + count))


def _widths(sheet: ResultSheet) -> list[int]:
    widths = [_NARROWEST] * max((len(block.header) for block in sheet.blocks), default=0)
    for block in sheet.blocks:
        for row in (block.header, *block.rows):
            for column, value in enumerate(row):
                if isinstance(value, str):
                    widths[column] = max(widths[column], min(len(value) + 2, _WIDEST))
        for (at, column), depth in block.depths.items():
            indented = len(str(block.rows[at][column])) + 2 + 2 * depth
            widths[column] = max(widths[column], min(indented, _WIDEST))
    return widths
