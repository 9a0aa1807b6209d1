"""What a button writes to the input sheets, under the headings as the user has arranged them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...analyses.result import Value
from ...files.writer import format_of
from ...reading.runs import runs
from ...scenario import Scenario
from ...scenario.fields import SUB_TYPE, TYPE, Field
from ...scenario.origin import Key
from ..layout import Formula, Span
from . import input_sheets as sheets
from .input_sheets import InputSheet, columns_for
from .layouts import (
    cell_value,
    input_style,
    is_left_out,
    records_of,
    rounded_cells,
    rows_of_totals,
    sub_mix_formula,
)
from .reader import RowPlace, Tables, format_cell, setting_rows
from .tables import FoundTable


class ColumnEdit(NamedTuple):
    """New values for some rows of one column. The rows between them stay as they are."""

    column: int
    values: Mapping[int, Value]

    @property
    def span(self) -> Span:
        return Span(min(self.values), self.column, max(self.values), self.column)


@dataclass
class SheetEdit:
    title: str
    columns: list[ColumnEdit] = field(default_factory=list)
    styles: list[tuple[Span, str]] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    unhide: bool = False


def _column_of(table: FoundTable, described: Field, edit: SheetEdit) -> int:
    """A field's column. One that the user removed comes back at the right. Either way it has a heading."""
    known = table.columns | {f"ward {n}": at for n, at in enumerate(table.ward_columns, 1)}
    if described.key in known:
        column = known[described.key]
        if column in table.grid.rows[table.header_row]:
            return column
    else:
        used = (max(row) for number, row in table.grid.rows.items() if number >= table.header_row)
        column = max([*used, *(each.column for each in edit.columns)]) + 1
    edit.columns.append(ColumnEdit(column, {table.header_row: described.label}))
    edit.styles.append((Span.cell(table.header_row, column), "optional header"))
    return column


def changed_values(tables: Tables, old: Scenario, new: Scenario) -> list[SheetEdit]:
    """For a scenario with the same types and sub types: only the cells that differ."""
    types = [(("type", at), *pair) for at, pair in enumerate(zip(old.types, new.types, strict=True))]
    sub_types = [
        (("sub_type", was.type_index, was.sub_index), was.sub_type, now.sub_type)
        for was, now in zip(old.profiles, new.profiles, strict=True)
    ]
    edits = [
        _changed_cells(tables[sheets.TYPES], old, types, list(TYPE.values())),
        _changed_cells(tables[sheets.SUB_TYPES], old, sub_types, list(SUB_TYPE.values())),
    ]
    return [edit for edit in edits if edit.columns]


def _changed_cells(
    table: FoundTable, old: Scenario, parts: Sequence[tuple[Key, object, object]], described: list[Field]
) -> SheetEdit:
    edit = SheetEdit(table.grid.title)
    for each in described:
        changes = {
            place.row: getattr(now, each.key)
            for key, was, now in parts
            if getattr(was, each.key) != getattr(now, each.key)
            and isinstance(place := old.origin.places[key], RowPlace)
        }
        if changes:
            column = _column_of(table, each, edit)
            edit.columns.append(ColumnEdit(column, changes))
            # In a cell that is formatted as a percentage, 43 would mean 4300%.
            edit.styles += [(Span(top, column, end, column), input_style(each)) for top, end in runs(changes)]
    return edit


def _raised_format(table: FoundTable, scenario: Scenario) -> list[ColumnEdit]:
    """An older HOPLITE must refuse these inputs, not ignore some of them."""
    needed, at = format_of(scenario), format_cell(table)
    return [ColumnEdit(at[1], {at[0]: needed})] if at and needed > table.version else []


def format_edits(tables: Tables, scenario: Scenario) -> list[SheetEdit]:
    """For a button that leaves the rest of the Hospital sheet as it is."""
    table = tables[sheets.HOSPITAL]
    return [SheetEdit(table.grid.title, columns)] if (columns := _raised_format(table, scenario)) else []


def replaced(tables: Tables, sheet: InputSheet, scenario: Scenario | None) -> SheetEdit:
    """One sheet with all of its inputs replaced. Columns of the user's own are left alone."""
    table, records = tables[sheet], records_of(sheet, scenario)
    edit = SheetEdit(table.grid.title, unhide=sheet.advanced and bool(records))
    if sheet.groups:
        _replace_settings(table, records[0], edit)
        edit.columns += _raised_format(table, scenario) if scenario else []
        return edit
    top = table.header_row + 1
    rows = range(top, max(top + len(records), max(table.body, default=top) + 1))
    wanted = columns_for(sheet, records)
    wanted += map(
        sheets.ward_option, range(len(wanted) - len(sheet.columns) + 1, len(table.ward_columns) + 1)
    )
    for each in wanted:
        is_there = each.key in table.columns or each in map(
            sheets.ward_option, range(1, len(table.ward_columns) + 1)
        )
        if is_there or any(record.get(each.key) is not None for record in records):
            values = dict.fromkeys(rows) | {
                row: cell_value(r.get(each.key)) for row, r in enumerate(records, top)
            }
            edit.columns.append(ColumnEdit(_column_of(table, each, edit), values))
            edit.styles.append((edit.columns[-1].span, input_style(each)))
            edit.styles += rounded_cells(*edit.columns[-1])
    if sheet is sheets.TYPES:
        edit.formulas += _sub_mix_totals(tables, len(records))
        edit.styles += [(formula.span, "calculated") for formula in edit.formulas]
    return edit


def _replace_settings(table: FoundTable, values: Mapping[str, Value], edit: SheetEdit) -> None:
    rows = {each: number for number, _, each in setting_rows(table)}
    labels = {}
    settings = [each for each in table.sheet.settings if each in rows or not is_left_out(each, values)]
    for each in settings:
        if each not in rows:
            rows[each] = max(*table.grid.rows, *rows.values()) + 1
            labels[rows[each]] = each.label
        span = Span.cell(rows[each], table.columns["value"])
        edit.styles.append((span, "input text" if each.kind == "text" else "input setting"))
    new = {rows[each]: cell_value(values.get(each.key)) for each in settings}
    edit.columns.append(ColumnEdit(table.columns["value"], new))
    edit.styles += rounded_cells(table.columns["value"], dict(sorted(new.items())))
    if labels:
        edit.columns.append(ColumnEdit(table.columns["setting"], labels))


def _sub_mix_totals(tables: Tables, count: int) -> Iterator[Formula]:
    types, subs = tables[sheets.TYPES], tables.get(sheets.SUB_TYPES)
    if types.total_column and subs and "mix" in subs.columns:
        top = types.header_row + 1
        name = Span.cell(top, types.columns["name"]).address()
        text = sub_mix_formula(name, subs.grid.title, subs.columns["type"], subs.columns["mix"])
        yield Formula(
            Span(top, types.total_column, top + rows_of_totals(count) - 1, types.total_column), text
        )
