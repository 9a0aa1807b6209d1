"""Layouts into the bytes of a .xlsx or .xlsm."""

# openpyxl has no public way to a style's number, or to a column's named style.
# ruff: noqa: SLF001

import io
import re
from collections.abc import Sequence
from typing import Any

import openpyxl
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from ..scenario import OutputError
from ..sheets.inputs.input_sheets import INPUT_SHEETS
from ..sheets.layout import RESULT_MARK, Layout, Printing, Span, column_letters
from ..sheets.styles import PREFIX, RED, STYLES, TAB_COLOURS, Style
from . import package
from .charts import add_chart

_MOST_ROWS = 1_048_576
_CODE_NAMES = {sheet.name: sheet.code_name for sheet in INPUT_SHEETS}


def workbook_bytes(layouts: Sequence[Layout], *, macros: bool, opens_on: str = "") -> bytes:
    """The same layouts always give the same bytes. Without `opens_on`, it opens on the first sheet."""
    if macros:
        from .macros import settings_layout, with_macros

        layouts = [*layouts, settings_layout()]
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.code_name = "ThisWorkbook"
    book.properties.creator = "HOPLITE"
    book.views[0].tabRatio = 850
    styles = {}
    for name, style in STYLES.items():
        named = _named_style(PREFIX + name, style)
        book.add_named_style(named)
        styles[name] = named.as_tuple()
    for layout in layouts:
        if len(layout.cells) > _MOST_ROWS:
            raise OutputError(f"{layout.name} has more rows than a sheet can hold. Leave it out (--results).")
        sheet = book.create_sheet(layout.name)
        _set_up(sheet, layout, styles)
        for chart in layout.charts:
            add_chart(sheet, layout, chart)
    book.active = book.sheetnames.index(opens_on) if opens_on else 0
    for sheet in book:  # with two tabs selected, Excel would type into both
        sheet.sheet_view.tabSelected = sheet is book.active
    numbers = {name: book._cell_styles.add(style) for name, style in styles.items()}
    saved = io.BytesIO()
    try:
        book.save(saved)
        parts = package.finished(saved.getvalue(), layouts, numbers)
        return package.packed(with_macros(parts) if macros else parts)
    except OSError as error:
        raise OutputError(
            f"The workbook could not be put together in the temporary folder ({error.strerror or error}). "
            "If the disk is full, free some space. Nothing was changed."
        ) from None


def _named_style(name: str, style: Style) -> Any:
    line = Side("thin", f"FF{style.rule}") if style.rule else Side()
    around = line if style.boxed else Side()
    underline = "single" if style.underlined else None
    return NamedStyle(
        name,
        font=Font("Calibri", style.size, b=style.bold, u=underline, color=f"FF{style.colour}"),
        fill=PatternFill("solid", f"FF{style.fill}") if style.fill else PatternFill(),
        border=Border(left=around, right=around, top=Side(), bottom=line),
        alignment=Alignment(style.align, style.vertical, wrap_text=style.wrap or None, indent=style.indent),
        number_format=style.number_format,
    )


def _set_up(sheet: Any, layout: Layout, styles: dict[str, Any]) -> None:
    usual_name = "Sheet" + re.sub(r"[^A-Za-z0-9]", "", layout.name)
    sheet.sheet_properties.codeName = _CODE_NAMES.get(layout.name, usual_name)
    sheet.sheet_properties.tabColor = f"FF{TAB_COLOURS[layout.kind]}"
    sheet.sheet_state = "hidden" if layout.hidden else "visible"
    sheet.sheet_view.showGridLines = False
    if layout.kind == "result":
        mark = DefinedName(RESULT_MARK, hidden=True, attr_text=f'"{layout.name}"')
        sheet.defined_names[RESULT_MARK] = mark
    for column, width in layout.widths.items():
        sheet.column_dimensions[column_letters(column)].width = round(width, 1)
    for column, name in layout.column_styles.items():
        sheet.column_dimensions[column_letters(column)]._style = styles[name]
    for span in layout.merges:
        sheet.merged_cells.add(span.address())
    if layout.header_row:
        sheet.freeze_panes = f"A{layout.header_row + 1}"
        sheet.print_title_rows = f"{layout.header_row}:{layout.header_row}"
    _guide_entries(sheet, layout)
    _fold(sheet, layout)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "portrait" if layout.is_upright else "landscape"
    sheet.page_setup.fitToHeight = 0
    if layout.printing:
        _set_pages(sheet, layout.printing)
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = sheet.page_margins.bottom = 0.7
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"


def _fold(sheet: Any, layout: Layout) -> None:
    """Each group has its + after its columns, or before its rows."""
    for column in layout.folded_columns:
        folded = sheet.column_dimensions[column_letters(column)]
        folded.outlineLevel, folded.hidden = 1, True
        sheet.column_dimensions.max_outline = 1
        if column + 1 not in layout.folded_columns:
            sheet.column_dimensions[column_letters(column + 1)].collapsed = True
    if layout.row_groups:
        sheet.sheet_format.outlineLevelRow, sheet.sheet_properties.outlinePr.summaryBelow = 1, False


def _set_pages(sheet: Any, printing: Printing) -> None:
    sheet.print_area = printing.area.address()
    for row in printing.breaks:
        sheet.row_breaks.append(Break(row - 1))
    if printing.title_row:
        sheet.print_title_rows = f"{printing.title_row}:{printing.title_row}"
    sheet.page_setup.fitToHeight = int(printing.is_one_page)


def _guide_entries(sheet: Any, layout: Layout) -> None:
    for rule in layout.rules:
        validation = DataValidation(
            rule.kind,
            rule.first,
            rule.second,
            sqref=rule.span.address(),
            allow_blank=True,
            showErrorMessage=bool(rule.message),
            errorStyle="stop" if rule.strict else "warning",
            errorTitle="HOPLITE",
            error=rule.message[:255],
        )
        sheet.add_data_validation(validation)
    for span, hint in layout.hints:
        sheet.add_data_validation(DataValidation(sqref=span.address(), prompt=hint, showInputMessage=True))
    for span in layout.mix_totals:
        first = Span.cell(span.top, span.left).address()
        is_off = f"IF(ISNUMBER({first}),AND({first}<>0,ABS({first}-100)>0.1),FALSE)"
        sheet.conditional_formatting.add(
            span.address(), FormulaRule([is_off], font=Font(b=True, color=f"FF{RED}"))
        )
