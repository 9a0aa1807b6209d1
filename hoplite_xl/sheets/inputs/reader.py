"""The input sheets' grids into a scenario. Buttons, formulas and files all come through here."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...reading.draft import Draft, SubTypeDraft, TypeDraft, Values, columns_for
from ...reading.values import Unreadable, decimal_mark_of, value_from
from ...scenario import Placement, Scenario
from ...scenario.checks import over_limit
from ...scenario.fields import Field, by_key
from ...scenario.origin import Key
from ...scenario.words import did_you_mean, fold, fold_heading, quoted, tidy
from ..layout import Span
from . import input_sheets as sheets
from .grids import Grid, Row
from .headers import holds_number
from .headings import near_miss, other_unit, spellings
from .input_sheets import FORMAT, INPUT_SHEETS, InputSheet, ward_option
from .tables import FoundTable, find_table

Tables = Mapping[InputSheet, FoundTable]

_WARD_OPTION = ward_option(1)
_KINDS = {
    sheets.WARDS: "ward",
    sheets.TYPES: "type",
    sheets.SUB_TYPES: "sub_type",
    sheets.RESOURCES: "resource",
    sheets.ALLOCATION: "allocation",
    sheets.CALENDAR: "calendar",
    sheets.WHAT_IFS: "what_if",
}


class RowPlace(NamedTuple):
    """The row of one record. It names the cell of any of the record's fields."""

    table: FoundTable
    row: int
    usual_key: str

    def place(self, rest: Key) -> str:
        table, key = self.table, str(rest[0]) if rest else self.usual_key
        column = table.columns.get(key)
        if key == "wards" and table.ward_columns:
            filled = [at for at in table.ward_columns if at in table.body[self.row]] or table.ward_columns
            column = filled[min(int(rest[1]) if rest[1:] else 0, len(filled) - 1)]
        return table.grid.place(self.row, column) if column else f"{table.grid.title}, row {self.row}"


def find_tables(grids: Mapping[InputSheet, Grid]) -> dict[InputSheet, FoundTable]:
    """In an older workbook, a sheet with a later one's name is the user's own unless it has our header."""
    version = _version_of(grids.get(sheets.HOSPITAL))
    tables = {sheet: find_table(sheet, grids[sheet], version) for sheet in INPUT_SHEETS if sheet in grids}
    return {sheet: table for sheet, table in tables.items() if sheet.since <= version or _is_ours(table)}


def _is_ours(table: FoundTable) -> bool:
    headings = {fold(str(cell)) for cell in table.grid.rows.get(table.header_row, {}).values()}
    return headings >= {fold(each.label) for each in table.sheet.columns if each.since <= table.sheet.since}


def format_cell(table: FoundTable) -> tuple[int, int] | None:
    """The row and column of the Hospital sheet's format version."""
    rows = setting_rows(table) if table.columns else ()
    return next(((number, table.columns["value"]) for number, _, each in rows if each is FORMAT), None)


def _version_of(hospital: Grid | None) -> int:
    cell = hospital and format_cell(find_table(sheets.HOSPITAL, hospital))
    with suppress(Unreadable):
        if (
            hospital
            and cell
            and isinstance(found := value_from(hospital.rows[cell[0]].get(cell[1]), FORMAT), int)
        ):
            return max(1, found)
    return 1


def read_scenario(tables: Tables, source: str) -> Scenario:
    """The scenario, which may be unfinished, or an InputError with every problem at its cell."""
    return _Reader(tables, Draft(source)).read()


def setting_rows(table: FoundTable) -> Iterator[tuple[int, str, Field | None]]:
    """Each row with a label, and the setting that the label means, if any."""
    known = spellings([*table.settings, FORMAT])
    for number, row in table.body.items():
        label = row.get(table.columns["setting"])
        if isinstance(label, str):
            yield number, tidy(label), known.get(fold_heading(label))


@dataclass
class _Reader:
    tables: Tables
    draft: Draft

    def read(self) -> Scenario:
        self._check_format()
        self._check_sheets()
        self.mark = decimal_mark_of(self._numbers_as_text())
        self.types: dict[str, TypeDraft] = {}
        self.sub_types: dict[tuple[str, str], SubTypeDraft] = {}
        draft = self.draft
        self._settings(sheets.HOSPITAL, "hospital", draft.hospital)
        self._settings(sheets.OPTIONS, "option", draft.options)
        for sheet, kind, parts in (
            (sheets.WARDS, "ward", draft.wards),
            (sheets.RESOURCES, "resource", draft.resources),
        ):
            for place, values in self._records(sheet, "name"):
                draft.locate((kind, len(parts)), place)
                parts.append(values)
        self._locate_tables()
        self._types()
        self._sub_types()
        for place, sub, values in self._owned(sheets.USES, "resource"):
            draft.add_use(sub, values, place)
        for place, sub, values in self._owned(sheets.PATHWAYS, "area"):
            draft.add_step(sub, values, place)
        self._allocation()
        self._times()
        return draft.build()

    def _check_format(self) -> None:
        """First of all: a newer workbook may differ in ways that would only confuse as problems."""
        table = self.tables.get(sheets.HOSPITAL)
        if table and (at := format_cell(table)) and (cell := table.body[at[0]].get(at[1])) is not None:
            self.draft.check_format(cell, table.grid.place(*at))

    def _check_sheets(self) -> None:
        draft, tables = self.draft, self.tables
        if not any(sheet.essential for sheet in tables):
            draft.report(
                draft.origin.source,
                "this is not a HOPLITE workbook. Make one with `hoplite new -o NAME.xlsm`.",
            )
            draft.stop_if_faulty()
        has_resources = sheets.RESOURCES in tables and bool(tables[sheets.RESOURCES].body)
        for sheet in INPUT_SHEETS:
            table = tables.get(sheet)
            if table is None and (sheet.essential or (sheet is sheets.USES and has_resources)):
                remedy = "Give it that name again, or copy it from another HOPLITE workbook."
                draft.report("", f'there is no sheet "{sheet.name}". {remedy}')
            elif table is not None and (sheet.essential or table.grid.rows):
                draft.problems += [*table.problems, *table.merged_numbers()]
                if len(table.body) > sheet.most + 100:
                    draft.report(table.grid.title, over_limit("rows", sheet.most))
        draft.stop_if_faulty()

    def _numbers_as_text(self) -> Iterator[str]:
        for sheet, table in self.tables.items():
            numeric = [
                table.columns[each.key]
                for each in sheet.columns
                if each.kind != "text" and each.key in table.columns
            ]
            cells = (row.get(column) for row in table.body.values() for column in numeric)
            yield from (tidy(cell) for cell in cells if isinstance(cell, str))
            if sheet.groups and table.columns:
                rows = (table.body[n] for n, _, each in setting_rows(table) if each and each.kind != "text")
                yield from (
                    tidy(cell) for row in rows if isinstance(cell := row.get(table.columns["value"]), str)
                )

    def _value(self, table: FoundTable, number: int, row: Row, column: int | None, described: Field) -> Any:
        if column not in row:
            return None
        try:
            return value_from(row[column], described, self.mark)
        except Unreadable:  # a cell's address is worked out only when it is needed
            return self.draft.value(row[column], described, table.grid.place(number, column), self.mark)

    def _settings(self, sheet: InputSheet, kind: str, values: Values) -> None:
        table = self.tables.get(sheet)
        if table is None or not table.columns:
            return
        rows, column = list(setting_rows(table)), table.columns["value"]
        found = {described for _, _, described in rows}
        absent = [each for each in table.settings if each not in found]
        self._check_strays(table, {number for number, _, described in rows if described}, absent)
        seen = set()
        for number, label, described in rows:
            row, label_place = table.body[number], table.grid.place(number, table.columns["setting"])
            if described in seen:
                self.draft.report(label_place, f"{quoted(label)} is given twice. Remove one of the rows.")
            elif described and described is not FORMAT:
                if complaint := other_unit(label, described):
                    self.draft.report(label_place, complaint)
                seen.add(described)
                values[described.key] = self._value(table, number, row, column, described)
                self.draft.locate((kind, described.key), table.grid.place(number, column))
        for each in absent if kind == "hospital" else ():
            self.draft.locate((kind, each.key), table.grid.title)
            if each.required:
                values[each.key] = None
                self.draft.report(
                    table.grid.title, f'the row "{each.label}" is missing. Add it, with its value.'
                )

    def _check_strays(self, table: FoundTable, known: set[int], absent: list[Field]) -> None:
        """A value without one of our labels is the user's own, unless it may be an absent setting's."""
        numeric = next((each for each in absent if each.kind not in ("text", "choice", "switch")), None)
        for number, row in table.body.items() if absent else ():
            label, cell = row.get(table.columns["setting"]), row.get(table.columns["value"])
            if number in known or cell is None:
                continue
            place = table.grid.place(number, table.columns["setting"])
            if not isinstance(label, str):
                self.draft.report(place, f'this value has no label. Type "{absent[0].label}", or your own.')
            elif meant := near_miss(label, absent) or (numeric if holds_number(cell) else None):
                advice = f'Did you mean "{meant.label}"? If not, add a row with that label.'
                self.draft.report(place, f"{quoted(label)} is not a setting. {advice}")

    def _records(self, sheet: InputSheet, usual_key: str) -> Iterator[tuple[RowPlace, Values]]:
        table = self.tables.get(sheet)
        if table is None or not table.columns:
            return
        columns = [(each, table.columns.get(each.key)) for each in sheet.columns]
        for number, row in table.records():
            if sheet in (sheets.CALENDAR, sheets.WHAT_IFS):
                own = columns_for(by_key(*sheet.columns), row.get(table.columns["what"]))
                columns = [(each, table.columns.get(each.key)) for each in own]
            values = {each.key: self._value(table, number, row, column, each) for each, column in columns}
            yield RowPlace(table, number, usual_key), values

    def _locate_tables(self) -> None:
        for sheet, kind in _KINDS.items():
            if sheet in self.tables:
                self.draft.locate((kind,), self.tables[sheet].grid.title)

    def _types(self) -> None:
        table, rows = self.tables[sheets.TYPES], []
        for place, values in self._records(sheets.TYPES, "name"):
            added = self.draft.add_type(values)
            self.types.setdefault(fold(values["name"] or ""), added)
            self.draft.locate(added.key, place)
            rows.append(place.row)
        self.draft.locate(("case_mix",), _mix_place(table, rows))

    def _sub_types(self) -> None:
        table = self.tables[sheets.SUB_TYPES]
        rows: dict[Key, list[int]] = {}
        for place, values in self._records(sheets.SUB_TYPES, "name"):
            owner = self._type_named(values.pop("type"), place)
            if owner is None:
                continue
            sub, row = self.draft.add_sub_type(owner, values), table.body[place.row]
            sub.wards = [
                self._value(table, place.row, row, at, _WARD_OPTION) for at in table.ward_columns if at in row
            ]
            self.sub_types.setdefault((fold(owner.values["name"]), fold(values["name"] or "")), sub)
            self.draft.locate(sub.key, place)
            rows.setdefault(owner.key[1:], []).append(place.row)
        for index, numbers in rows.items():
            self.draft.locate(("sub_mix", *index), _mix_place(table, numbers))

    def _type_named(self, name: str | None, place: RowPlace) -> TypeDraft | None:
        if name and fold(name) in self.types:
            return self.types[fold(name)]
        if name is None:
            self._report(place, "type", "the patient type is blank. Fill it in on every row.")
        else:
            known = (
                (each.values["name"] or "" for each in self.types.values())
                if len(self.draft.problems) < 50
                else ()
            )
            advice = did_you_mean(name, known, "Add it to the Patient Types sheet, or correct it.")
            self._report(place, "type", f"there is no patient type {quoted(name)}. {advice}")
        return None

    def _report(self, place: RowPlace, key: str, message: str) -> None:
        cell = place.place((key,))
        if not any(problem.place == cell for problem in self.draft.problems[-20:]):
            self.draft.report(cell, message)

    def _owned(self, sheet: InputSheet, usual_key: str) -> Iterator[tuple[RowPlace, SubTypeDraft, Values]]:
        """Records that each belong to a sub type."""
        for place, values in self._records(sheet, usual_key):
            owner, name = self._type_named(values["type"], place), values["sub_type"]
            if owner is None:
                continue
            sub = self.sub_types.get((fold(owner.values["name"]), fold(name))) if name else None
            if sub is not None:
                yield place, sub, values | {"type": owner.values["name"], "sub_type": sub.values["name"]}
            elif name is None:
                self._report(place, "sub_type", "the sub type is blank. Fill it in on every row.")
            else:
                known = (
                    (each.values["name"] or "" for each in owner.sub_types)
                    if len(self.draft.problems) < 50
                    else ()
                )
                advice = did_you_mean(name, known, "Correct it, or remove the row.")
                self._report(
                    place,
                    "sub_type",
                    f"{quoted(owner.values['name'])} has no sub type {quoted(name)}. {advice}",
                )

    def _allocation(self) -> None:
        for place, _, values in self._owned(sheets.ALLOCATION, "patients"):
            self.draft.locate(("allocation", len(self.draft.allocation)), place)
            self.draft.allocation.append(Placement(**values | {"ward": values["ward"] or ""}))

    def _times(self) -> None:
        for place, values in self._records(sheets.TIMETABLE, "type"):
            if owner := self._type_named(values["type"], place):
                self.draft.add_timetable_week(owner, values, place)
        for place, values in self._records(sheets.CALENDAR, "what"):
            self.draft.add_calendar_row(values, place)
        for place, values in self._records(sheets.WAITS, "waiting"):
            if owner := self._type_named(values["type"], place):
                self.draft.add_band(owner, values, place)
        for place, values in self._records(sheets.WHAT_IFS, "what"):
            self.draft.add_what_if(values, place)


def _mix_place(table: FoundTable, rows: list[int]) -> str:
    column = table.columns.get("mix")
    if not rows or column is None:
        return table.grid.title
    return f"{table.grid.title}!{Span(rows[0], column, rows[-1], column).address()}"
