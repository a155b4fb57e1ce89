"""One part number in several places. Each place becomes an item, with an ID of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlrel.model.items import ItemType
from xlrel.model.structures import Structure
from xlrel.workbook import limits
from xlrel.workbook.bom.rates import Rates
from xlrel.workbook.bom.row_findings import RowFindings
from xlrel.workbook.bom.tree import Tree
from xlrel.workbook.names import key, quoted
from xlrel.workbook.rows import Row, Table

Places = Mapping[str, Sequence[Row]]  # by the key of an ID that is repeated


def places_of_repeats(tree: Tree) -> Places:
    keys = [key(row.values["ID"]) for row in tree.rows]
    repeated = {name for name, count in Counter(keys).items() if count > 1}
    places: dict[str, list[Row]] = {}
    for name, row in zip(keys, tree.rows, strict=True) if repeated else ():
        if name in repeated:
            places.setdefault(name, []).append(row)
    return places


def fill_in_assemblies(tree: Tree, places: Places, rates: Rates, findings: RowFindings) -> bool:
    """Give an assembly its children where the list shows them in another place only."""
    models = {
        (name, row.get("Name")): row
        for name, rows in places.items()
        for row in reversed(rows)
        if row in tree.children
    }
    if not models:
        return False

    def model_of(row: Row) -> Row | None:
        model = models.get((key(row.values["ID"]), row.get("Name")))
        is_bare = (
            model and row not in tree.children and rates.stated(row) in (None, rates.stated(model))
        )
        return model if is_bare else None

    bare = [(row, model) for rows in places.values() for row in rows if (model := model_of(row))]
    originals = {model: list(children) for model, children in tree.children.items()} if bare else {}
    stand_ins = dict(bare)
    for row, model in bare:
        findings.warn(
            row.cell("ID"),
            f"{quoted(row.values['ID'])} is given the children that it has in row {model.number}",
        )
        waiting: list[tuple[Row, Row, tuple[Row, ...]]] = [(row, model, (model,))]
        while waiting:
            target, source, path = waiting.pop()
            for child in originals.get(source, ()):
                shown = stand_ins.get(child, child)
                if shown in path or len(tree.rows) >= limits.COPIED_ROWS:
                    why = "holds itself" if shown in path else "makes the tree too large"
                    findings.error(row.cell("ID"), f"{quoted(row.values['ID'])} {why}")
                    findings.raise_errors()
                tree.rows.append(copy := child.copy())
                tree.link(copy, target)
                waiting.append((copy, shown, (*path, shown)))
    return bool(bare)


def name_places(tree: Tree, places: Places, *, lines_may_repeat: bool) -> None:
    """PN-100 in A1 becomes A1/PN-100. Two rows of one ID in one parent are left to be refused."""
    repeated = {row for rows in places.values() for row in rows}
    if not lines_may_repeat:
        for rows in places.values():
            holders = {tree.parents.get(row) for row in rows}
            if len(holders) < len(rows) or None in holders:
                repeated.difference_update(rows)
    lines: dict[str, int] = {}
    for row in tree.in_order() if repeated else ():
        if row in repeated and row in tree.parents:
            values = row.values
            values.setdefault("Name", values["ID"])
            name = f"{tree.parents[row].values['ID']}/{values['ID']}"
            line = lines[name.lower()] = lines.get(name.lower(), 0) + 1
            values["ID"] = f"{name} #{line}" if line > 1 else name


def for_each_place(table: Table, places: Places) -> Table:
    """A row of another sheet that names a repeated ID holds for each of its places."""
    rows = []
    for row in table:
        name = key(row.get("Item", ""))
        for place in places.get(name, ()):
            rows.append(copy := row.copy())
            copy.values["Item"] = place.values["ID"]
        if name not in places:
            rows.append(row)
    return replace(table, rows=rows)


def refuse_ambiguous(table: Table, places: Places, findings: RowFindings) -> None:
    """A requirement or a test is of one item, and must say which."""
    for row in table:
        name = row.get("Item", "")
        ids = [place.values["ID"] for place in places.get(key(name), ())]
        if ids and key(name) not in map(key, ids):
            listed = ", ".join(map(quoted, ids[:3])) + ", ..." * (len(ids) > 3)
            message = f"{quoted(name)} is in {len(ids):,} places. Name one: {listed}"
            findings.error(row.cell("Item"), message)
            row.values["Item"] = ids[0]


def check_repeats(tree: Tree, places: Places, rates: Rates, findings: RowFindings) -> None:
    for first, *others in places.values():
        if first.get("Type") == ItemType.SOFTWARE and not first.get("Diverse"):
            holders = Counter(row for place in (first, *others) for row in _above(tree, place))
            for holder, count in holders.items():
                if count > 1 and holder.get("Structure", Structure.SERIES) != Structure.SERIES:
                    findings.doubt(
                        first.cell("ID"),
                        f"the software {quoted(first.values['Name'])} is in {count} places within "
                        f"{quoted(holder.values['ID'])}, and they are taken to fail "
                        "independently. If it is one CSCI, list its channel once, with a Quantity "
                        "and Required. If not, give each an ID of its own",
                        first,
                    )
                    break


def _above(tree: Tree, row: Row) -> set[Row]:
    holders: set[Row] = set()
    while row in tree.parents and tree.parents[row] not in holders:
        holders.add(row := tree.parents[row])
    return holders
