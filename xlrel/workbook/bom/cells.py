"""Cells that mean something in a BOM, though xlrel's columns refuse them: TBD, EA, AR, R1-R5."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xlrel.core.mil217.inputs import PartInput
from xlrel.model.items import ItemType
from xlrel.model.parts import PartField
from xlrel.workbook.bom.columns import PLACING, REFERENCE
from xlrel.workbook.bom.designators import designators
from xlrel.workbook.bom.row_findings import RowFindings
from xlrel.workbook.names import key, loose_key, misspelt, quoted
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.numerals import split_numeral
from xlrel.workbook.reading.unit_words import parse_unit
from xlrel.workbook.rows import Fault, Row, Table

RATES = ("Failure rate", "MTBF", "Generic rate")

_NOT_APPLICABLE = lazy_pattern("na|none|notapplicable")
_NOT_YET = lazy_pattern("tb[acdsr]|tobe(determined|defined|confirmed)|unknown|pending|open|nodata|")
_NOT_FITTED = lazy_pattern("ref|reference|dn[pif]|nf|notfitted|0+")
_AS_REQUIRED = lazy_pattern("ar|as(required|reqd|req|needed)|bulk")
_LIKE_A_RATE = lazy_pattern(
    r"/|\bper\b|fit|\bf[imt]{2,3}h?s?\b|fp|\b\w?h(rs?|ours?)?\b|fail|10\^|e-\d|ppm|%"
)
_MEASURE = lazy_pattern(r"[cm]?m[23]?|k?g|m?l|ft|in|lbs?|oz")
_WHOLE_UNITS = lazy_pattern(
    r"st|stk|sets?|lot|kits?|units?|nos?|pairs?|pr|pieces?|pce|pk|rolls?|box"
)
_SOFTWARE_WORD = lazy_pattern(r"software|firmware|program|application|\b(code|app|fw|sw)\b")
# What people mean by these headers when they do not mean xlrel's columns.
_OTHER_SENSES = {
    "Criticality": "[1-4][a-z]{1,2}|i{1,3}|iv|[a-e]",
    "Importance": "high|medium|low|critical|major|minor",
    "Allocation": r"\d[\de%]*",
    "Required": "yes|no|y|n|optional|mandatory",
}
_MAY_BE_SEVERAL = lazy_pattern(r"\s*\d{0,3}[A-Za-z]{1,5}\d\w{0,30}\W.*\d", re.S)
_MEANT_AS_SEVERAL = lazy_pattern(r"[A-Za-z]{1,3}\d+ ?[-–,;]")
_THREE_DECIMALS = lazy_pattern(r" *[0-9]{1,3}[.,][0-9]{3} *")
_LONE_RANGE = lazy_pattern(r"([a-z]+)\d+ ?- ?([a-z]*)\d+")
_PART_LETTERS = ("r", "c", "l", "d", "q", "u", "cr", "led", "fb", "tp", "ic")


def settle_faults(table: Table, findings: RowFindings) -> None:
    """Give each unread cell its meaning in a BOM, or else report it."""
    unit = table.header_of("Rate unit")
    has_rate_units = bool(unit) and any("Rate unit" in row.values for row in table)
    is_bom = (
        any(header.column in PLACING for header in table.headers)
        or any(fault.text in ("AR", "A/R", "REF") for fault in table.faults)
        or bool(unit and not unit.by_name and not has_rate_units)
    )
    settled = _take_three_decimals(table) if is_bom else set()
    for fault in table.faults:
        row, column, _, message = fault
        if column == "Quantity" and row in settled:
            row.refused -= {column}
            continue
        header = table.header_of(column)
        if _is_settled(fault, table, findings, is_bom=is_bom, has_rate_units=has_rate_units):
            row.refused -= {column}
        elif isinstance(column, PartInput | PartField) and "Generic rate" in row.values:
            row.refused -= {column}  # the part's own rate does not rest on it
            findings.warn(row.cell(column), f"{message}, and is passed over")
        elif header and header.by_wording:  # it may be a column of the user's own
            row.refused -= {column}
            findings.doubt(row.cell(column), f"{message}, and is passed over. Mend it", row)
        else:
            findings.error(row.cell(column), message)


def _take_three_decimals(table: Table) -> set[Row]:
    """SAP writes every quantity as 2,000 or 2.000. Returns the rows whose count that settles."""
    header, texts = table.header_of("Quantity"), {}
    for row in table if header else ():
        raw = table.grid.get(row.number, header.cell.column) if header else None
        if raw is not None and not (isinstance(raw, str) and _THREE_DECIMALS.fullmatch(raw)):
            return set()
        if isinstance(raw, str) and raw.strip().endswith("000"):
            texts[row] = raw.strip()
    if len(texts) < 2:
        return set()
    for row, text in texts.items():
        row.values["Quantity"] = int(text[:-4])
    return set(texts)


def _is_settled(
    fault: Fault, table: Table, findings: RowFindings, *, is_bom: bool, has_rate_units: bool
) -> bool:
    row, column, text, _ = fault
    word, header = loose_key(text), table.header_of(column)
    if column in PLACING or (
        column in ("Name", "Part") and header and header.by_wording and text[:1] == "#"
    ):
        findings.warn(row.cell(column), f"{quoted(text)} is an error value, and is not read")
        return True
    if not text or text.startswith("#"):
        return not text and column in ("ID", "Quantity")  # the other columns may supply them
    if _NOT_APPLICABLE.fullmatch(word) or (column in RATES and _NOT_YET.fullmatch(word)):
        return column not in ("ID", "Item")
    if column == "Rate unit":
        is_measure = (
            _MEASURE.fullmatch(word) or _WHOLE_UNITS.fullmatch(word) or _AS_REQUIRED.fullmatch(word)
        )
        # A bare "Unit" may also name the unit that a part is in.
        is_name = header and key(header.text) in ("unit", "units") and not has_rate_units
        is_like_one = parse_unit(text) or _LIKE_A_RATE.search(key(text))
        return bool(
            (is_measure and not (has_rate_units and word == "ft")) or (is_name and not is_like_one)
        )
    if column in _OTHER_SENSES and re.fullmatch(_OTHER_SENSES[column], word):
        findings.warn(row.cell(column), f"{quoted(text)} is not xlrel's {column}, and is not read")
        return True
    if column == "Type":
        if misspelt(text, ItemType):
            return False
        if _SOFTWARE_WORD.search(key(text)):
            row.values[column] = ItemType.SOFTWARE
        return True
    return column == "Quantity" and is_bom and _settle_quantity(fault, findings)


def _settle_quantity(fault: Fault, findings: RowFindings) -> bool:
    row, column, text, _ = fault
    numeral = split_numeral(text)
    amount = numeral.value(numeral.decimal_mark or ".") if numeral else None
    if _NOT_FITTED.fullmatch(loose_key(text)) or amount == 0:
        row.values[column] = 0
        return True
    if numeral and amount and amount > 0:
        if amount.is_integer() and not numeral.ambiguous and _WHOLE_UNITS.fullmatch(numeral.rest):
            row.values[column] = round(amount)
            return True
        is_bulk = bool(_MEASURE.fullmatch(numeral.rest)) or not (
            numeral.rest or amount.is_integer() or numeral.ambiguous
        )
    else:
        is_bulk = bool(_AS_REQUIRED.fullmatch(loose_key(text)))
    if not is_bulk:
        return False
    row.values[column] = 1
    if row.get("MTBF") or any(row.values[n].value for n in row.values.keys() & RATES):
        findings.doubt(
            row.cell(column),
            f"the quantity {quoted(text)} is no count, so the rate is counted once. Enter a whole "
            "number, and the rate of that much",
            row,
        )
    return True


def count_designators(table: Table, label: str, findings: RowFindings) -> None:
    """Fill in a blank quantity from Reference, or from designators in the column ``label``."""
    for row in table:
        values = row.values
        column = REFERENCE.name if REFERENCE.name in values else label
        text = values.get(column, "")
        if "Quantity" in row.refused or not _MAY_BE_SEVERAL.match(text):
            continue
        parts = designators(text)
        if parts and len(parts) > 1:
            _count(row, column, parts, findings)
        elif (
            not parts
            and column != label
            and "Quantity" not in values
            and _MEANT_AS_SEVERAL.match(text)
        ):
            findings.doubt(
                row.cell(column),
                f"the designators {quoted(text)} cannot be counted, and are taken for one "
                "part. Enter the Quantity",
                row,
            )


def _count(row: Row, column: str, parts: Sequence[str], findings: RowFindings) -> None:
    text, stated = row.values[column], row.get("Quantity")
    is_sure = column == REFERENCE.name or "," in text or ";" in text
    if not is_sure:
        # As a name, A1-2 is a dash number, and J1-J2 may be the cable between them.
        lone = _LONE_RANGE.fullmatch(key(text))
        is_of_parts = parts[0].rstrip("0123456789").lower() in _PART_LETTERS
        if (
            not is_of_parts
            and not (lone and lone[2])
            and len(re.findall(r"[a-z]\d", key(text))) < 2
        ):
            return
        is_sure = is_of_parts or len(parts) > 2
    if stated is None and is_sure:
        row.values["Quantity"] = len(parts)
        if column == "ID":
            findings.warn(row.cell(column), f"{quoted(text)} is counted as {len(parts):,} parts")
    elif stated is None or (is_sure and stated not in (0, len(parts))):
        findings.doubt(
            row.cell(column),
            f"{quoted(text)} names {len(parts):,} parts, but {stated or 1:,} "
            f"{'are' if (stated or 1) > 1 else 'is'} counted. Make Quantity agree with it",
            row,
            quantity=len(parts) if len(parts) > (stated or 1) else None,
        )
