"""Reference designators as a BOM lists them: ``R1-R5, R9`` are six parts."""

from __future__ import annotations

from xlrel.workbook.names import key
from xlrel.workbook.patterns import lazy_pattern

_RANGE_MARK = lazy_pattern(r" ?(?:-|\.\.\.?|~|:| to | thru | through ) ?(?=[a-z]*\d)")
_SEPARATOR = lazy_pattern(r" and |[,;&/ ]+")
_ENTRY = lazy_pattern(
    r"(?P<stem>(?:\d*[a-z]+\d+)*?[a-z]{1,5})?(?P<first>\d{1,6})"
    r"(?:-(?P<again>(?P=stem))?(?P<last>\d{1,6})|(?P<tail>[a-z]|_\w+))?"
)
_CHIPS = ("u", "ic")  # U1A and U1B are two gates of one part
_MOST = 100_000


def designators(text: str) -> list[str] | None:
    """Each part that ``text`` names, or None if it is no list of designators."""
    entries = filter(None, _SEPARATOR.split(_RANGE_MARK.sub("-", key(text))))
    parts: list[str] = []
    stem = ""
    for entry in entries:
        found = _ENTRY.fullmatch(entry) if len(entry) < 40 else None
        if not found or not (stem := found["stem"] or stem):  # "R1, 2, 3" names it once
            return None
        first, last = int(found["first"]), int(found["last"] or found["first"])
        if last < first or len(parts) + last - first > _MOST:
            return None
        tail = found["tail"] or ""
        tail = "" if stem in _CHIPS and len(tail) == 1 else tail
        parts += (f"{stem}{number}{tail}".upper() for number in range(first, last + 1))
    return list(dict.fromkeys(parts)) or None
