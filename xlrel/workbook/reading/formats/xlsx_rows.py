"""Short cuts past the XML parser, for the rows and texts that make up nearly all of a large sheet.

Rows that hold formats alone are dropped, and rows of plain values are read by a regular
expression, three times as fast. Whatever is not exactly of those forms is left to the parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from xlrel.workbook.reading.book import Area, Formatted, Grid, Raw
from xlrel.workbook.reading.formats.styles import StruckText, Style

DIGITS = "0123456789"
PLAIN_RUN = "plain-run"

_ROW = b'<row r="'
_PLAIN_ROW = re.compile(
    r'(\d{1,6})"(?: outlineLevel="(\d)"| (?!hidden="[1t]|outlineLevel)[\w:]+="[^"<]*")*>(.*)</row>',
    re.S | re.A,
)
_PLAIN_STRING = re.compile(r'<si><t(?: xml:space="preserve")?>([^<&\r]{0,9999})</t></si>')
_PLAIN_STRINGS = re.compile(f"(?:{_PLAIN_STRING.pattern})++")
_OTHER_ENCODING = re.compile(rb"<\?xml[^>]*encoding=.(?!utf-8)", re.I)
_PLAIN_CELL = re.compile(  # an empty alternative is matched faster than a group with "?"
    r'<c r="([A-Z]{1,3})[0-9]+"(?: s="([0-9]+)"|)(?: t="(n|s|inlineStr)"|)'
    r"(?:><v>([^<&]+)</v></c>| ?/>"
    r'|><is><t(?: xml:space="preserve")?>([^<&_\r\ufffd]{1,9999})</t></is></c>)|.+',
    re.S,
)


class _Columns(dict[str, int]):
    def __missing__(self, letters: str) -> int:
        if not re.fullmatch("[A-Za-z]{1,3}", letters):
            raise ValueError(f"no column {letters}")
        number = 0
        for letter in letters.upper():
            number = number * 26 + ord(letter) - ord("A") + 1
        self[letters] = number
        return number


COLUMNS = _Columns()


def parse_area(text: str) -> Area:
    corners = text.replace("$", "").split(":")
    columns = [COLUMNS[corner.rstrip(DIGITS)] for corner in corners]
    rows = [int(corner[len(corner.rstrip(DIGITS)) :]) for corner in corners]
    return Area(min(rows), min(columns), max(rows), max(columns))


def _pieces(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes, bytes]]:
    """Each chunk as a head, a run of whole rows, and the start of the row that follows them."""
    for chunk in chunks:
        first, last = chunk.find(_ROW), chunk.rfind(_ROW)
        run = chunk[first:last]
        # A comment could hide anything, and a row without a number needs the one before it.
        if (b"!" in run and b"<!" in run) or chunk.count(b"<row") != chunk.count(_ROW):
            yield chunk, b"", b""
        else:
            yield (chunk[:first], run, chunk[last:]) if run else (chunk, b"", b"")


def _is_filled(run: bytes) -> bool:
    # Looking for one byte is far faster than looking for two, and mostly settles it.
    return any(mark[-2:-1] in run and mark in run for mark in (b"v>", b"is>", b"f>", b"<f "))


def without_empty_rows(chunks: Iterable[bytes]) -> Iterator[bytes]:
    for head, run, tail in _pieces(chunks):
        yield head + (run if _is_filled(run) else b"") + tail


def without_plain_rows(
    chunks: Iterable[bytes], grid: Grid, strings: Sequence[str], styles: Mapping[str, Style]
) -> Iterator[bytes]:
    """Put the plain rows in ``grid``, and give the rest of the XML."""
    for head, run, tail in _pieces(chunks):
        yield head
        left: list[bytes] = []
        for row in run.split(_ROW)[1:] if _is_filled(run) else ():
            found = _PLAIN_ROW.fullmatch(row.decode("utf-8", "replace"))
            if not (found and _put_plain_row(found, grid, strings, styles)):
                left += (_ROW, row)
        yield b"".join(left) + tail


def _put_plain_row(
    found: re.Match[str], grid: Grid, strings: Sequence[str], styles: Mapping[str, Style]
) -> bool:
    """Whether the row proved plain."""
    row, usual = int(found[1]), styles.get("0")
    if row in grid.rows:
        return False
    cells: dict[int, Raw] = {}
    value: Raw
    for letters, style_number, kind, content, inline in _PLAIN_CELL.findall(found[3]):
        if content:
            value = strings[int(content)] if kind == "s" else float(content)
            if kind == "s" and (type(value) is StruckText or not value):
                return False
        elif inline:
            value = inline
        elif letters:
            continue
        else:
            return False
        if style := styles.get(style_number) if style_number else usual:
            if style.struck:
                return False
            if style.format and type(value) is float:
                value = Formatted(value, style.format)
            if style.indent:
                grid.indent(row, COLUMNS[letters], style.indent)
        cells[COLUMNS[letters]] = value
    if cells:
        grid.rows[row] = cells
        if found[2]:
            grid.groups[row] = int(found[2])
    return True


def without_plain_strings(chunks: Iterable[bytes], runs: list[list[str]]) -> Iterator[bytes]:
    """Put each run of plain texts in ``runs``. A ``PLAIN_RUN`` element keeps its place."""

    def put_aside(found: re.Match[str]) -> str:
        runs.append(_PLAIN_STRING.findall(found[0]))
        return f'<{PLAIN_RUN} n="{len(runs) - 1}"/>'

    trusted = True
    for chunk in chunks:
        trusted = trusted and b"<![" not in chunk and not _OTHER_ENCODING.search(chunk, 0, 200)
        first, last = chunk.find(b"<si>"), chunk.rfind(b"<si>")
        run = chunk[first:last].decode("utf-8", "replace") if trusted else ""
        if not run or "\ufffd" in run or "_x" in run:
            yield chunk
        else:
            yield chunk[:first] + _PLAIN_STRINGS.sub(put_aside, run).encode() + chunk[last:]
