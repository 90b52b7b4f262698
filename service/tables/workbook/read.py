"""Read a request from a workbook."""

from collections.abc import Callable
from typing import Any

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, pointer, quote, suggest
from demoflux.schemas.registry import ACTIONS, find_action
from demoflux.schemas.studies.pointers import split_pointer, value_at
from demoflux.service.tables.files.load import load_sheets
from demoflux.service.tables.types import Sheet
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.front import Front, Node
from demoflux.service.tables.workbook.notation import CellError, Place, is_position
from demoflux.service.tables.workbook.shapes import RequestLabels, Shape, base_action, shape_of
from demoflux.service.tables.workbook.sheets import ArrayTable, ListTable, ScheduleTable, SheetTable


def read_request(
    data: bytes, action: str, limits: Limits
) -> tuple[dict[str, Any], Callable[[str], str | None]]:
    """The request as plain JSON, and a function that names the cell at a JSON Pointer."""
    find_action(action)
    reader = _Reader(load_sheets(data, limits), action, limits)
    return reader.request(), reader.locate


class _Reader:
    def __init__(self, sheets: list[Sheet], action: str, limits: Limits):
        self._front = Front(sheets, action, limits)
        self._sheets = {
            (sheet.name or "").strip().casefold(): sheet
            for sheet in sheets
            if sheet is not self._front.sheet
        }
        self._action, self._is_study, self._limits = action, action not in ACTIONS, limits
        studied = self._front.root.parts.get("action")
        self._base = base_action(action, studied and studied.cell)
        self._cells = 0
        self._used: set[str] = set()
        self._arrays: list[tuple[Place, str, ArrayTable]] = []

    def request(self) -> dict[str, Any]:
        body = self._object(self._front.root, shape_of(self._action), (), "")
        self._refuse_forgotten_sheets()
        labels = RequestLabels(self._base, body.get("base") if self._is_study else body)
        for place, path, table in self._arrays:
            parent = value_at(body, place[:-1])
            array = table.as_written(parent[place[-1]], labels.of(path))
            coords = self._node_at(place).parts.get("coords")
            if coords and coords.filled and isinstance(array, dict):
                array.setdefault("coords", {})
            parent[place[-1]] = array
        return body

    def locate(self, path: str) -> str | None:
        node, parts = self._front.root, split_pointer(path, "") if path.startswith("/") else []
        while parts and (below := (node.items or node.parts).get(parts[0])):
            node, parts = below, parts[1:]
        if node.table:
            return node.table.locate(parts)
        if node is self._front.root:
            return None
        return self._front.sheet.cell_name(node.row, self._front.column + 1)

    def _node_at(self, place: Place) -> Node:
        node = self._front.root
        for part in place:
            node = (node.items or node.parts)[str(part)]
        return node

    def _value(self, node: Node, shape: Shape, place: Place, path: str) -> Any:
        """`path` points to the field of the ordinary request that the value is for.

        A node that is not filled is only checked for its names.
        """
        if (name := notation.sheet_named(node.cell)) is not None:
            return self._from_sheet(node, name, shape, place, path)
        parts: Any = None
        if node.parts:
            counted = all(is_position(key) and not one.quoted for key, one in node.parts.items())
            is_list = counted and not shape.takes_names
            read = self._list if is_list or shape.is_only_list else self._object
            parts = read(node, shape, place, path)
        if node.cell is None:
            return parts
        single = shape.is_only_list and not shape.loose
        try:
            value = notation.read_value(node.cell, shape.item.kind if single else shape.kind)
        except CellError as error:
            advice = " For a table, write 'sheet: NAME'." * (shape.is_array or shape.is_schedule)
            raise self._front.error(node.row, f"{error}{advice}") from None
        if parts and value not in ([], {}):
            raise self._both(node, next(key for key, one in node.parts.items() if one.filled))
        if single and value is not None and not isinstance(value, list | dict):
            return [value]
        return parts or value

    def _object(self, node: Node, shape: Shape, place: Place, path: str) -> dict[str, Any]:
        found = {}
        for name, part in node.parts.items():
            below, child, inner = (*place, name), shape.child(name), path + pointer(name)
            if child is None:
                hint = suggest(name, shape.fields) if shape.fields else "This field has no parts."
                raise self._front.error(part.row, f"Unknown field {quote(name)}. {hint}", 0)
            if self._is_study and below == ("base",):
                child, inner = shape_of(self._base), ""
            elif name == "set" and name in shape.fields and "path" in node.parts:
                target = self._value(node.parts["path"], shape.fields["path"], below, "")
                child, inner = shape_of(self._base).at(target), str(target)
            value = self._value(part, child, below, inner)
            if part.filled:
                found[name] = value
        return found

    def _list(self, node: Node, shape: Shape, place: Place, path: str) -> list[Any]:
        for key, part in node.parts.items():
            if not is_position(key):
                message = f"Items of a list are numbered from 0, so {quote(key)} is none."
                raise self._front.error(part.row, message, 0)
        if shape.options and not shape.takes("array") and not shape.loose:
            raise self._front.error(next(iter(node.parts.values())).row, "This is no list.", 0)
        found: list[Any] = []
        node.items = {}
        for key in sorted(node.parts, key=int):
            part, position = node.parts[key], len(found)
            value = self._value(part, shape.item, (*place, position), path + pointer(position))
            if not part.filled:
                continue
            # Closing a gap would move the items that a study's paths point to.
            if int(key) != position and place[0] == "base":
                message = f"Item {position} is missing: a study's base can have no gaps."
                raise self._front.error(part.row, message, 0)
            node.items[str(position)] = part
            found.append(value)
        return found

    def _from_sheet(self, node: Node, name: str, shape: Shape, place: Place, path: str) -> Any:
        sheet = self._sheet(node, name)
        for key, part in node.parts.items():
            if is_position(key) and part.filled:
                raise self._both(node, key)
        rest = self._object(node, shape, place, path)
        table: SheetTable
        if shape.is_array:
            table = ArrayTable(sheet, shape, has_fill="fill" in rest)
            self._arrays.append((place, path, table))
        elif shape.is_schedule:
            table = ScheduleTable(sheet)
        elif shape.takes("array") or shape.loose or not shape.options:
            table = ListTable(sheet, shape.item.kind)
        else:
            raise self._front.error(node.row, "This field takes no sheet.")
        node.table = table
        for key, value in rest.items():
            held = isinstance(table.value, list) or key in table.value
            if held and (key, value) != ("coords", {}):
                raise self._both(node, key)
        return table.value if isinstance(table.value, list) else {**rest, **table.value}

    def _sheet(self, node: Node, name: str) -> Sheet:
        if (sheet := self._sheets.get(name.casefold())) is None:
            others = [one.name for one in self._sheets.values()]
            hint = f" {suggest(name, others)}" if others else ""
            raise self._front.error(node.row, f"There is no sheet {quote(name)}.{hint}")
        self._used.add(name.casefold())
        # Many fields may name one sheet, which counts each time.
        self._cells += sum(map(len, sheet.rows))
        if self._cells > (most := self._limits.max_table_cells):
            where = self._front.sheet.cell_name(node.row, self._front.column + 1)
            message = f"The fields take over {most:,} cells (DEMOFLUX_MAX_TABLE_CELLS)."
            raise ProblemError.at("", f"In {where}: {message}", 413)
        return sheet

    def _both(self, node: Node, key: str) -> ProblemError:
        other = self._front.sheet.address(node.parts[key].row, self._front.column + 1)
        message = f"The field has a value here, and its part {quote(key)} one in {other}."
        return self._front.error(node.row, f"{message} Clear one of them.")

    def _refuse_forgotten_sheets(self) -> None:
        root = self._front.root
        for name, node in (root.parts.get("base", root) if self._is_study else root).parts.items():
            key = name.casefold()
            takes_sheet = (shape := shape_of(self._base).child(name)) and (
                shape.takes("array") or shape.is_schedule
            )
            if takes_sheet and not node.filled and key in self._sheets and key not in self._used:
                raise self._front.error(
                    node.row,
                    f"The cell is blank, but there is a sheet {quote(name)}. To use it, write "
                    f"'sheet: {name}' here. Otherwise rename or delete it.",
                )
