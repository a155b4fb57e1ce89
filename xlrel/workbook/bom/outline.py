"""The tree of a list that does not name each parent: by levels, numbers, indents or row groups."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlrel.errors import Cell
from xlrel.workbook.bom.columns import LEVEL, PART_NUMBER, PLACING, WBS
from xlrel.workbook.bom.numbering import (
    OutlineError,
    Parents,
    by_depth,
    by_outline_numbers,
    by_prefixes,
    first_jump,
    level_number,
    named_levels,
)
from xlrel.workbook.bom.row_findings import RowFindings
from xlrel.workbook.names import quoted
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.cells import DASHES, as_text
from xlrel.workbook.rows import Header, Row, Table

LEADER = lazy_pattern(r"[\s.\-–—_>+*·•|│├└─`\\]*")  # what people draw an indent with

_DOTTED = lazy_pattern(r"[A-Za-z]{0,3}\d*(\.\d+)*\.?|\d{1,2}(-\d{1,2})+")
_OUTLINE_NUMBER = lazy_pattern(r"\w+([.,\-/ ]\w+)+\.?")
_UNIT_DESIGNATOR = lazy_pattern(r"\d*([A-Z]{1,3}\d+)*")
_WORD = lazy_pattern(r"[^\W\d]{3}")
_CODE = lazy_pattern(r"[A-Z0-9]{1,30}")
_INDENT_SPACES = 3  # about as wide as one step of Excel's indent

IsTree = Callable[[Parents], bool]


class Outline(NamedTuple):
    parents: Parents
    source: str  # as a message names it
    cell: Cell | None

    @property
    def links(self) -> int:
        return len(self.parents) - self.parents.count(None)


def stated_outline(table: Table, rows: Sequence[Row], findings: RowFindings) -> Outline | None:
    """The tree that a Level or WBS column states. A row that has no place in it ends the run."""
    for column, read in ((LEVEL.name, _by_level), (WBS.name, _by_wbs)):
        texts = [text if (text := row.get(column, "")) not in DASHES else "" for row in rows]
        header = table.header_of(column)
        if not header or sum(map(bool, texts)) <= len(rows) / 2:
            continue
        try:
            # A row that names its parent needs no level, and the top one is often left blank.
            kept = [n for n, text in enumerate(texts) if text]
            try:
                found = read([texts[n] for n in kept], not header.by_wording)
            except OutlineError as error:
                raise OutlineError(kept[error.position], str(error)) from None
            if found is None and header.by_name and _is_numbered(texts, rows):
                findings.doubt(
                    header.cell,
                    f"{quoted(header.text)} cannot be read as a tree, so no quantity of an "
                    "assembly is taken from it. Write levels such as 0, 1 and 2, or rename the "
                    "column",
                )
            if found is None or (found.count(None) == len(found) and len(kept) == len(rows)):
                continue
            outline = _with_blanks(found, kept, rows, header.text)
        except OutlineError as error:
            findings.error(rows[error.position].cell(column), str(error))
            findings.raise_errors()
        return Outline(outline, f"the column {quoted(header.text)}", header.cell)
    return None


def _is_numbered(texts: Sequence[str], rows: Sequence[Row]) -> bool:
    """Words such as Depot are the user's own, and beside a Parent column nothing is lost."""
    with_digits = sum(any(map(str.isdigit, text)) for text in texts)
    return with_digits > len(texts) / 2 and not any("Parent" in row.values for row in rows)


def _with_blanks(found: Parents, kept: Sequence[int], rows: Sequence[Row], title: str) -> Parents:
    parents: Parents = [None] * len(rows)
    top = 0 if kept[0] == 1 else None
    for position, parent in zip(kept, found, strict=True):
        parents[position] = top if parent is None else kept[parent]
    for position in sorted(set(range(len(rows))) - {*kept, top}):
        if "Parent" not in rows[position].values:
            raise OutlineError(
                position, f"{quoted(title)} is blank, so this row has no place in the tree"
            )
    return parents


def _by_level(texts: Sequence[str], _is_named: bool) -> Parents | None:
    numbers = {text: level_number(text) for text in set(texts)}
    odd = [text for text, number in numbers.items() if number is None]
    if odd and all(map(_OUTLINE_NUMBER.fullmatch, odd)):
        return by_outline_numbers(texts)
    if len(odd) > len(numbers) / 2:
        return None
    if odd:
        position = min(map(texts.index, odd))
        raise OutlineError(position, f"{quoted(texts[position])} is not a level, such as 2 or ..2")
    levels = [numbers[text] or 0 for text in texts]
    top = min(levels)
    if levels[0] > top == levels[-1] and levels.count(top) == 1 and not first_jump(levels[::-1]):
        return by_depth(levels, parents_last=True)
    jump = 0 if levels[0] > top else first_jump(levels)
    if jump is not None:
        raise OutlineError(
            jump,
            f"this row is at level {levels[jump]}, and no row at level {levels[jump] - 1} leads to "
            "it. Is a row missing, or has the list been sorted?",
        )
    return by_depth(levels)


def _by_wbs(texts: Sequence[str], is_named: bool) -> Parents | None:
    if any(map(_OUTLINE_NUMBER.fullmatch, texts)):
        if is_named or _are_dotted(texts):
            return by_outline_numbers(texts)
        return None
    return by_prefixes(texts) if is_named else None


def _are_dotted(texts: Sequence[str]) -> bool:
    """Whether most are outline numbers. The others, such as "Total", stand at the top."""
    dotted = list(filter(_DOTTED.fullmatch, texts))
    return len(dotted) > len(texts) / 2 and any(map(_OUTLINE_NUMBER.fullmatch, dotted))


def implied_outline(
    table: Table, rows: Sequence[Row], is_tree: IsTree, findings: RowFindings
) -> Outline | None:
    """The tree that the list's looks or its IDs show, unless ``is_tree`` speaks against it."""
    shown = [outline for outline in _implied(table, rows, is_tree, findings) if outline.links]
    believed = [outline for outline in shown if is_tree(outline.parents)]
    if not believed:
        for outline in shown[:1]:
            findings.doubt(
                outline.cell,
                f"no tree is read from {outline.source}, since the rows that would be assemblies "
                "have rates of their own. Every row is counted, in series. Add a Level or Parent "
                "column to say what holds what",
            )
        return None
    best = max(believed, key=lambda outline: outline.links)
    for other in believed:
        pairs = zip(rows, best.parents, other.parents, strict=True)
        for row, taken, parent in pairs:
            if parent is not None and not _holds(parent, taken, best.parents):
                findings.doubt(
                    row.cell("ID"),
                    f"{best.source} and {other.source} give this row different parents, and the "
                    "first is followed. Add a Level or Parent column",
                )
                break
    findings.warn(best.cell, f"the tree is read from {best.source}")
    return best


def _holds(upper: int, position: int | None, parents: Parents) -> bool:
    while position is not None and position != upper:
        position = parents[position]
    return position is not None


def _implied(
    table: Table, rows: Sequence[Row], is_tree: IsTree, findings: RowFindings
) -> Iterator[Outline]:
    grid = table.grid
    for header in table.headers:
        column = header.column
        if header.is_notes or column not in (None, "ID", "Name", *PLACING):
            continue
        named = quoted(header.text) if header.text else "the column with no header"
        raws = (grid.rows[row.number].get(header.cell.column, "") for row in rows)
        texts = [as_text(raw, grid.epoch) for raw in raws]
        if column == LEVEL.name:
            if levels := named_levels(texts):
                yield Outline(by_depth(levels), f"the column {named}", header.cell)
            continue
        try:
            if parents := _by_numbers([text.strip() for text in texts], is_read=bool(column)):
                yield Outline(parents, f"the numbers under {named}", header.cell)
        except OutlineError as error:
            cell = header.cell._replace(row=rows[error.position].number)
            findings.doubt(cell, f"no tree is read from the numbers under {named}: {error}")
        if parents := _by_indents(header, texts, rows, table, is_tree):
            yield Outline(parents, f"the indents under {named}", header.cell)
    if parents := _by_looks([grid.groups.get(row.number, 0) for row in rows], is_tree):
        yield Outline(parents, "the row groups", table.header)


def _by_indents(
    header: Header, texts: Sequence[str], rows: Sequence[Row], table: Table, is_tree: IsTree
) -> Parents | None:
    is_name = header.column in ("ID", "Name", PART_NUMBER.name)
    if not is_name and not all(map(_WORD.search, texts)):  # numbers are padded to line up
        return None
    indents = table.grid.indents.get(header.cell.column, {})
    step = 1 if table.grid.separator else _INDENT_SPACES
    widths: list[int] = []
    for row, text in zip(rows, texts, strict=True):
        width = indents.get(row.number, 0) * step + _lead(text)
        widths.append(width if text.strip() or not widths else widths[-1])
    parents = _by_looks(widths, is_tree)
    # One space is a slip, unless it makes sense.
    is_meant = max(widths) - min(widths) > 1 or (is_name and parents and is_tree(parents))
    return parents if is_meant else None


def _lead(text: str) -> int:
    leader = LEADER.match(text)
    lead = leader[0] if leader else ""
    # A lone sign before a name is part of it, as in +5V.
    return 0 if lead in ("+", "-", "*", "_") else len(lead.expandtabs(4))


def _by_looks(depths: Sequence[int], is_tree: IsTree) -> Parents | None:
    """Excel puts a group's summary row below it unless told otherwise, and people put it above."""
    top = min(depths)
    if top == max(depths):
        return None
    readings = [
        by_depth(depths, parents_last=last) for last in (False, True) if depths[-last] == top
    ]
    return next(filter(is_tree, readings), readings[0]) if readings else by_depth(depths)


def _by_numbers(texts: Sequence[str], *, is_read: bool) -> Parents | None:
    """Raises ``OutlineError`` if they are outline numbers with a gap."""
    texts = [text or f"blank{position}" for position, text in enumerate(texts)]
    present = set(texts)
    # In a column of the user's own, 2 and 2.5 are a mass or a price.
    is_outline = any(f"{text}.1" in present for text in texts)
    if _are_dotted(texts) and (is_read or is_outline):
        try:
            parents = by_outline_numbers(texts)
        except OutlineError:
            if is_read and is_outline:
                raise
        else:
            if is_read or _counts_up(texts, parents):
                return parents
    if not is_read:
        is_dotted = any(text.startswith("..") for text in texts)
        levels = [level_number(text) for text in texts] if is_dotted else [None]
        return None if None in levels else by_depth([level or 0 for level in levels])
    if all(map(_CODE.fullmatch, texts)):
        parents = by_prefixes(texts)
        steps = [
            (texts[parent], text)
            for text, parent in zip(texts, parents, strict=True)
            if parent is not None
        ]
        is_designation = all(map(_UNIT_DESIGNATOR.fullmatch, texts)) and all(
            text[len(above) : len(above) + 1].isalpha() for above, text in steps
        )
        is_counter = any(
            text[len(above) :].isdecimal() and len(text) == len(above) + 1 for above, text in steps
        )
        has_one_top = (
            not is_counter
            and len(steps) == len(texts) - 1
            and len({above for above, _ in steps}) > 1
        )
        if is_designation or has_one_top:
            return parents
    return None


def _counts_up(texts: Sequence[str], parents: Parents) -> bool:
    """Whether the first child of each parent is its number 1."""
    return all(
        parent is None or ((parent == position - 1) <= text.endswith(".1") and parent < position)
        for position, (text, parent) in enumerate(zip(texts, parents, strict=True))
    )
