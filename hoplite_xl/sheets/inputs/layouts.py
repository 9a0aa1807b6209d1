"""A scenario as the input sheets."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import MISSING
from dataclasses import fields as dataclass_fields
from textwrap import shorten, wrap

from ...analyses.result import Value
from ...changes.vocabulary import WORDS
from ...reading.runs import runs
from ...reading.values import as_typed
from ...scenario import Options, Scenario
from ...scenario.fields import FORMAT_VERSION, Field
from ...scenario.options import FOR_A_NEW_HOSPITAL
from ...scenario.words import figure
from ..layout import Formula, Layout, Rule, Span, column_letters, sheet_prefix, width_for
from . import input_sheets as sheets
from .input_sheets import FORMAT, INPUT_SHEETS, SUB_MIX_TOTAL, InputSheet, Record, columns_for

HEADER_ROW = 4
LAST_ROW = 1_048_576
# A formula that shows nothing is still printed, so the sub mix totals go little beyond the types.
_LEAST_TOTALS, _SPARE_TOTALS = 24, 2
_LEAST_WIDTH, _PURPOSE_WIDTH = 60, 100

_FEW_COLUMNS = 8
# A number with endless decimals fills a narrower cell, and runs into the next one.
_FOR_ENDLESS_DECIMALS = 14
_AS_TEXT = ("text", "weights")
_USUAL = {
    sheets.HOSPITAL: {
        each.name: each.default for each in dataclass_fields(Scenario) if each.default is not MISSING
    }
    | {"name": "My hospital"},
    sheets.OPTIONS: vars(FOR_A_NEW_HOSPITAL),
}
# Judge by simulation has taken its place.
_SUPERSEDED = ("compare_simulates",)
_NAME_LISTS = {"type": sheets.TYPES, "ward": sheets.WARDS, "resource": sheets.RESOURCES}


def records_of(sheet: InputSheet, scenario: Scenario | None) -> list[Record]:
    if scenario is None:
        return [_USUAL[sheet]] if sheet.groups else []
    return list(sheet.records(scenario))


def cell_value(value: Value) -> Value:
    typed: Value = as_typed(value)
    return typed


def is_usual_option(option: Field, value: object) -> bool:
    """A new workbook and a text file that says nothing differ in some options, and both are usual."""
    return any(value == cell_value(usual[option.key]) for usual in (_USUAL[sheets.OPTIONS], vars(Options())))


def is_left_out(setting: Field, values: Record) -> bool:
    """A superseded option gets a row only while a hospital still uses it."""
    return setting.key in _SUPERSEDED and is_usual_option(setting, cell_value(values.get(setting.key)))


def input_style(described: Field) -> str:
    return "input text" if described.kind in _AS_TEXT else "input"


def rounded_cells(column: int, values: Mapping[int, Value]) -> list[tuple[Span, str]]:
    """Styles for the rows whose numbers have endless decimals, unless two would hide most of one."""
    rows = [row for row, n in values.items() if isinstance(n, float) and round(n, 6) != n and abs(n) >= 0.05]
    return [(Span(top, column, end, column), "input rounded") for top, end in runs(rows)]


def input_layouts(scenario: Scenario | None) -> dict[InputSheet, Layout]:
    """Empty, with the usual settings, if there is no scenario."""
    records = {sheet: records_of(sheet, scenario) for sheet in INPUT_SHEETS}
    counts = {sheet: len(rows) for sheet, rows in records.items()}
    layouts = {
        sheet: _settings(sheet, rows[0], counts) if sheet.groups else _table(sheet, rows, counts)
        for sheet, rows in records.items()
    }
    layouts[sheets.USES].hidden = layouts[sheets.RESOURCES].hidden
    _running_totals(layouts[sheets.TYPES], scenario)
    return layouts


def _titled(
    sheet: InputSheet, widths: Sequence[float], folded: Collection[int] = (), more: str = ""
) -> Layout:
    layout = Layout(sheet.name, "input", widths=dict(enumerate(widths, 1)), heights={1: 28})
    layout.folded_columns = set(folded)
    layout.widths[1] += max(0, _LEAST_WIDTH - layout.width_of(1, len(widths)))
    right = next((at for at in layout.widths if layout.width_of(1, at) >= _PURPOSE_WIDTH), len(widths))
    layout.style(Span(1, 1, HEADER_ROW - 1, len(widths)), "note")  # or the columns' yellow would show
    layout.write(1, 1, sheet.name, "title")
    layout.paragraph(Span(2, 1, 2, right), f"{sheet.purpose} {more}".strip(), "note")
    layout.header_row = HEADER_ROW
    return layout


def _table(sheet: InputSheet, records: list[Record], counts: dict[InputSheet, int]) -> Layout:
    columns = columns_for(sheet, records)
    rows = [[cell_value(record.get(each.key)) for each in columns] for record in records]
    widths = [_width_of(each, [row[at] for row in rows], len(columns)) for at, each in enumerate(columns)]
    folded = {
        at
        for at, each in enumerate(columns, 1)
        if sheet.essential and not each.basic and all(row[at - 1] is None for row in rows)
    }
    more = "Press + above the column letters for the optional columns." if sheet.essential else ""
    layout = _titled(sheet, widths, folded, more)
    layout.hidden = sheet.advanced and not (records or sheet.is_shown)
    lines = max(len(wrap(each.label, int(width) - 2)) for each, width in zip(columns, widths, strict=True))
    layout.heights[HEADER_ROW] = 15 * max(2, lines) + 4
    layout.put(HEADER_ROW + 1, 1, rows)
    layout.grow_rows(HEADER_ROW + 1, HEADER_ROW + len(rows))
    for at, each in enumerate(columns, 1):
        # Paler headings mark what a first answer does not need.
        header = f"{'' if each.basic else 'optional '}header{'' if each.kind in _AS_TEXT else ' right'}"
        layout.write(HEADER_ROW, at, each.label, header)
        if each.help:
            layout.hints.append((Span.cell(HEADER_ROW, at), each.help))
        layout.column_styles[at] = input_style(each)
        layout.style(Span(HEADER_ROW + 1, at, HEADER_ROW + len(rows) + 3, at), input_style(each))
        layout.styles += rounded_cells(at, dict(enumerate((row[at - 1] for row in rows), HEADER_ROW + 1)))
        layout.rules += _rule(Span(HEADER_ROW + 1, at, LAST_ROW, at), each, counts)
    return layout


def _width_of(described: Field, cells: Sequence[Value], columns: int) -> float:
    """Where there are many, as narrow as a heading of three lines allows, so that they print legibly."""
    least = max(15 if columns <= _FEW_COLUMNS else 11, max(map(len, described.label.split())) + 3)
    if described.kind in _AS_TEXT:
        return width_for(
            (str(cell or "") for cell in cells), least if any(cells) and not described.basic else 18
        )
    if described.kind == "switch" and columns <= _FEW_COLUMNS:  # or "(yes or no)" would be cut in two
        return len(described.label) + 2
    if any(isinstance(cell, float) and round(cell, 6) != cell for cell in cells):
        least = max(least, _FOR_ENDLESS_DECIMALS)
    return next((width for width in range(least, 20) if len(wrap(described.label, width - 2)) <= 3), 20)


def settings_frame(sheet: InputSheet) -> Layout:
    more = "Press + in the left margin to open a group." if sheet is sheets.OPTIONS else ""
    layout = _titled(sheet, (38, 38, 76), more=more)
    layout.put(HEADER_ROW, 1, [["Setting", "Value", "Notes"]])
    layout.style(Span(HEADER_ROW, 1, HEADER_ROW, 3), "header")
    layout.heights[HEADER_ROW] = 22
    return layout


def _settings(sheet: InputSheet, values: Record, counts: dict[InputSheet, int]) -> Layout:
    layout, row = settings_frame(sheet), HEADER_ROW
    for heading, settings in sheet.groups.items():
        group = [each for each in settings if not is_left_out(each, values)]
        layout.write(row := row + 1, 1, heading, "section")
        layout.heights[row] = 26
        if sheet is sheets.OPTIONS:
            layout.write(
                row, 3, shorten("; ".join(each.label for each in group), 84, placeholder=" ..."), "aside"
            )
            is_usual = all(is_usual_option(each, cell_value(values.get(each.key))) for each in group)
            layout.row_groups.append(
                (range(row + 1, row + 1 + len(group)), is_usual and row > HEADER_ROW + 1)
            )
        for each in group:
            layout.put(row := row + 1, 1, [[each.label, cell_value(values.get(each.key)), each.help]])
            setting_styles(layout, row, "input text" if each.kind in _AS_TEXT else "input setting")
            layout.styles += rounded_cells(2, {row: layout.cells[row - 1][1]})
            layout.rules += _rule(Span.cell(row, 2), each, counts)
    if sheet is sheets.HOSPITAL:
        layout.put(row + 2, 1, [[FORMAT.label, FORMAT_VERSION, FORMAT.help]])
        layout.style(Span(row + 2, 1, row + 2, 3), "note")
    return layout


def setting_styles(layout: Layout, row: int, value_style: str) -> None:
    for column, style in enumerate(("text", value_style, "note"), 1):
        layout.style(Span.cell(row, column), style)
    layout.grow_rows(row, row)


def _rule(span: Span, described: Field, counts: dict[InputSheet, int]) -> list[Rule]:
    if described.kind in ("choice", "switch"):
        choices = described.choices or ("yes", "no")
        return [Rule(span, "list", f'"{",".join(choices)}"', None, f"Choose one of: {', '.join(choices)}.")]
    if described.kind in ("weights", "date", "week", "hours"):  # Excel's checks would refuse 5 d, or a date
        return []
    if described.kind != "text":
        # 85% is stored as a fraction, and is just as right.
        low = min(0, described.low) if described.kind == "percent" else described.low
        what = "a whole number" if described.kind == "whole" else "a number"
        message = f"Type {what} from {figure(low, 6)} to {figure(described.high)}. {described.help}".strip()
        kind = "whole" if described.kind == "whole" else "decimal"
        return [Rule(span, kind, f"{low:f}", f"{described.high:f}", message)]  # type: ignore[arg-type]
    if described.key == "what":  # with no message, as a ward's name is just as right
        return [Rule(span, "list", f'"{",".join(WORDS)}"', None, "", False)]
    source = _NAME_LISTS.get(described.key.removeprefix("adjust_").split(" ")[0])
    if described.key == "sub_type":
        source = sheets.SUB_TYPES
    if source is None:
        return []
    column = 2 if source is sheets.SUB_TYPES else 1
    names = Span(HEADER_ROW + 1, column, HEADER_ROW + counts[source] + 400, column)
    return [
        Rule(span, "list", names.on(source.name), None, f"That is not on the {source.name} sheet.", False)
    ]


def rows_of_totals(types: int) -> int:
    return max(_LEAST_TOTALS, types + _SPARE_TOTALS)


def sub_mix_formula(name_cell: str, sub_types_title: str, type_column: int, mix_column: int) -> str:
    types, mixes = (
        f"{sheet_prefix(sub_types_title)}${letters}:${letters}"
        for letters in map(column_letters, (type_column, mix_column))
    )
    return f'=IF({name_cell}="","",ROUND(SUMIF({types},"="&{name_cell},{mixes}),4))'


def _running_totals(layout: Layout, scenario: Scenario | None) -> None:
    """The case mix, sessions and targets add up above their headings; each sub mix beside its type."""
    types, above = scenario.types if scenario else (), HEADER_ROW - 1
    layout.write(above, 1, "Running total", "total text")
    for column, key in enumerate(("mix", "sessions", "target"), 2):
        names, values = (Span(HEADER_ROW, at, 20_000, at).address("$") for at in (1, column))
        total = round(math.fsum(getattr(each, key) or 0 for each in types), 4)
        text = f'=ROUND(SUMIF({names},"<>Total",{values}),4)'
        layout.formulas.append(Formula(Span.cell(above, column), text, [total]))
        layout.style(Span.cell(above, column), "total value")
    column = len(sheets.TYPES.columns) + 1
    span = Span(HEADER_ROW + 1, column, HEADER_ROW + rows_of_totals(len(types)), column)
    totals = [round(math.fsum(sub.mix or 0 for sub in each.sub_types), 4) for each in types]
    layout.write(HEADER_ROW, column, SUB_MIX_TOTAL.label, "optional header right")
    layout.widths[column] = 15
    layout.formulas.append(
        Formula(span, sub_mix_formula(f"A{span.top}", sheets.SUB_TYPES.name, 1, 3), totals)
    )
    layout.style(span, "calculated")
    layout.mix_totals += [Span.cell(above, 2), span._replace(bottom=LAST_ROW)]
