"""The parts as JSON."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlrel.analysis.assessment.parts.derating import Check
    from xlrel.analysis.assessment.parts.lines import PartLine
    from xlrel.analysis.assessment.parts.run import PartsResults, Total

# Of a longer list, the largest. The result sheets have every row.
MOST_LISTED = 1000


def parts_json(parts: PartsResults | None) -> dict[str, Any]:
    if parts is None or parts.is_plain:
        return {}
    return {
        "parts": {
            "rows": len(parts),
            "failure_rate": parts.rate,
            "conditions": [condition._asdict() for condition in parts.conditions],
            "list": [_line(parts.line(place)) for place in parts.selected(MOST_LISTED)],
            "by_family": [_total("family", total) for total in parts.by_family],
            "by_method": [_total("method", total) for total in parts.by_method],
            "by_temperature": [{"temperature": at, "mtbf": x} for at, x in parts.by_temperature],
            "by_environment": [{"environment": at, "mtbf": x} for at, x in parts.by_environment],
            "derating_counts": [
                {"status": s, "count": n} for s, n in parts.derating_counts.items()
            ],
            "derating": [_check(check) for check in islice(parts.derating(), MOST_LISTED)],
        }
    }


def _line(line: PartLine) -> dict[str, Any]:
    return {
        "item": line.item.id,
        "part": line.part.name,
        "reference": line.part.reference or None,
        "part_number": line.part.number or None,
        "quantity": line.part.quantity,
        "type": line.kind and line.kind.name,
        "proposed": line.is_proposed,
        "family": line.family,
        "method": line.method,
        "source": line.source,
        "cell": line.cell,
        "unit_rate": line.unit_rate,
        "by_phase": line.by_phase,
        "failure_rate": line.rate,
        "share": line.share,
        "temperature": line.temperature,
        "factors": [factor._asdict() for factor in line.factors],
    }


def _total(key: str, total: Total) -> dict[str, Any]:
    subject, rows, parts, rate, share = total
    return {key: subject, "rows": rows, "parts": parts, "failure_rate": rate, "share": share}


def _check(check: Check) -> dict[str, Any]:
    return check._asdict() | {"item": check.item.id, "part": check.part.label}
