"""Where the interpreter's grid stops short of Excel, and what the tests put in its place."""

from dataclasses import replace
from typing import Any
from unittest.mock import patch

from pyopenvba.apps.excel import _worksheet_functions
from pyopenvba.apps.excel._calc import Calculator
from pyopenvba.apps.excel._model import Range, Sheets, Workbook, Worksheet
from pyopenvba.apps.excel._tables import ListObject
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._preprocess import _Reader
from pyopenvba.interpreter._values import MISSING, error

_calculate_all, _values, _unary = Calculator.calculate_all, Range._values, _Reader._unary
_call_function = _worksheet_functions.call


def _call_in_any_book(application: Any, name: str, given: Any, *others: Any, **named: Any) -> object:
    """A worksheet function takes cells of a workbook that is not in front too."""
    book = next((each.sheet.book for each in given if isinstance(each, Range)), application.active_book)
    with patch.object(application, "active_book", book):
        return _call_function(application, name, given, *others, **named)


def _bitwise_not(reader: _Reader) -> object:
    """Compiler constants that hold are 1, not True, so `Not Mac` is -2 on a Mac, and that counts as true."""
    if reader._peek()[1].lower() != "not":
        return _unary(reader)
    reader.at += 1
    value = reader._unary()
    return not value if isinstance(value, bool) else ~int(value or 0)


def _calculate_in_order(calculator: Calculator) -> None:
    """F9 follows dependencies in manual mode too, where the interpreter would use stale precedents."""
    with patch.object(Calculator, "automatic", True):
        _calculate_all(calculator)


def _all_values(cells: Range, *, raw: bool) -> object:
    """Excel gives the whole block, where the interpreter would stop at the last cell in use."""
    with patch.object(Range, "bounded", lambda block: block.first):
        return _values(cells, raw=raw)


def _delete_sheet(sheet: Worksheet) -> None:
    """Formulas that refer to it must be worked out again."""
    sheet.book.sheets_.remove(sheet)
    sheet.book.calculator.rebuild()


def _add_sheets(sheets: Sheets, Before: Any, After: Any, Count: Any, Type: Any) -> object:
    """Without a count, as many as there are selected tabs."""
    wanted = sheets.book.selected_tabs if Count is MISSING else int(Count)
    return [Sheets.Add(sheets, Before, After) for _ in range(wanted)][-1]


def _set_auto_save(book: Workbook, value: bool) -> None:
    if book.auto_save in ("disabled", "stuck"):
        raise error(1004, "Method 'AutoSaveOn' of object '_Workbook' failed")
    book.auto_save = "on" if value else "off"


class _TableFilter(VBAObject):
    """A table's own filter, which is on while any of its rows is hidden."""

    vba_type_name = "AutoFilter"

    def __init__(self, listing: Any) -> None:
        self.dimensions, area = listing.table.sheet.dims, listing.table.area
        self.rows = range(area.top, area.bottom + 1)

    @member
    def FilterMode(self) -> object:
        return any(map(self.dimensions.row_hidden, self.rows))

    @method
    def ShowAllData(self) -> None:
        for row in self.rows:
            self.dimensions.hide_row(row, False)


class _Outline(VBAObject):
    vba_type_name = "Outline"


def _group_rows(rows: Range) -> None:
    for row in range(rows.first.top, rows.first.bottom + 1):
        rows.sheet.dims.touch_row(row).extra["outlineLevel"] = "1"


def close_gaps() -> None:
    _Reader._unary, _worksheet_functions.call = _bitwise_not, _call_in_any_book
    Calculator.calculate_all, Range._values = _calculate_in_order, _all_values
    Worksheet._vba_members["delete"] = MemberSpec("Delete", "method", _delete_sheet)
    Sheets._vba_members["add"] = replace(Sheets._vba_members["add"], getter=_add_sheets)
    # AutoSave is "disabled" for a file that is not in the cloud. A test may make it "stuck" on.
    Workbook.selected_tabs, Workbook.auto_save = 1, "disabled"
    Workbook.vba_add_member(
        MemberSpec("AutoSaveOn", "property", lambda book: book.auto_save in ("on", "stuck"), _set_auto_save)
    )
    _Outline.vba_add_member(MemberSpec("SummaryRow", "property", lambda _: 0, lambda *_: None))
    Worksheet.vba_add_member(MemberSpec("Outline", "property", lambda _: _Outline()))
    Range.vba_add_member(MemberSpec("Group", "method", _group_rows))
    ListObject.vba_add_member(MemberSpec("AutoFilter", "property", _TableFilter))
