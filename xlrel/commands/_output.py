"""What the commands print, and the statuses that they end with."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlrel.analysis.results import Results

DONE, MISSED, BAD_INPUT, MACHINE_LACKS = 0, 1, 2, 3

_LONGEST_INDENTED = 1_000_000
_ENTRIES_AT_ONCE = 20
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: object) -> str:
    """Users' text without the characters that a terminal would obey."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", str(text))


def tell(messages: Iterable[object], prefix: str = "") -> None:
    """Print each message on standard error."""
    for message in messages:
        print(prefix + printable(message), file=sys.stderr)


def print_json(document: Mapping[str, object]) -> None:
    """In ASCII, for the sake of Windows shells. Indented, unless it is too long to read."""
    pieces, start, length = _json_pieces(document), [], 0
    for piece in pieces:
        start.append(piece)
        if (length := length + len(piece)) >= _LONGEST_INDENTED:
            break
    else:
        print(json.dumps(json.loads(b"".join(start)), indent=2))
        return
    for text in map(bytes.decode, chain(start, pieces, [b"\n"])):
        sys.stdout.write(text if text.isascii() else _BEYOND_ASCII.sub(_escaped, text))


def _json_pieces(document: Mapping[str, object]) -> Iterator[bytes]:
    """A value that is an iterator becomes a list, a few entries at a time."""
    from msgspec.json import encode

    yield b"{"
    for place, (key, value) in enumerate(document.items()):
        yield b"," * bool(place) + encode(key) + b":"
        if isinstance(value, Iterator):
            yield b"["
            comma = b""
            while entries := list(islice(value, _ENTRIES_AT_ONCE)):
                yield comma + encode(entries)[1:-1]
                comma = b","
            yield b"]"
        else:
            yield encode(value)
    yield b"}"


def _escaped(characters: re.Match[str]) -> str:
    return json.dumps(characters[0])[1:-1]


def print_table(rows: list[list[str]], *, text_columns: int = 1) -> None:
    """Print rows as aligned columns: the first ``text_columns`` to the left, the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            text.ljust(width) if position < text_columns else text.rjust(width)
            for position, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        print(printable("  ".join(cells).rstrip()))


def add_gate_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fail-on-miss",
        action="store_true",
        help="exit with status 1 if a requirement is missed or cannot be assessed",
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="as --fail-on-miss, and also if a requirement's compliance has a caveat",
    )


def caveat_lines(results: Results) -> list[str]:
    return [
        f"caveat on {verdict.requirement.id}: {caveat}"
        for verdict in results.verdicts
        for caveat in verdict.caveats
    ]


def gate_status(results: Results, *, fail_on_miss: bool, strict: bool) -> int:
    is_missed = (fail_on_miss or strict) and not results.all_met
    return MISSED if is_missed or (strict and results.has_caveats) else DONE
