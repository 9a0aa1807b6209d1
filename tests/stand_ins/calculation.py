"""Excel's order of calculation, for cells that hold a workbook's VBA functions, as the interpreter's cannot.

A formula that was entered last is calculated first, before cells that it reads but does not name. Excel is
documented to show such a cell as empty and to call the function again later, and to keep the new order. That
is said of arguments and of the C API, so `calls_again=False` tries the worst reading too: the cell's old
value, and no second call.
"""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch

from pyopenvba.apps.excel import _calc, _events
from pyopenvba.apps.excel._model import Range, Workbook
from pyopenvba.formula._calc.nodes import Call, walk
from pyopenvba.interpreter._objects import member
from pyopenvba.interpreter._values import EMPTY

# The interpreter would draw RAND at every reading, and raise Calculate by rules of its own.
_is_volatile = _calc.volatile
_calc.volatile = lambda node: (
    _is_volatile(node) and not any(isinstance(each, Call) and each.function == "RAND" for each in walk(node))
)
_events.recalculated = _events.calculated_all = lambda book: None


class FormulaCell(Range):
    """A cell that holds one of the workbook's VBA functions."""

    vba_type_name = "Range"
    typed, result = "", EMPTY
    entered: tuple[str, tuple[object, ...], str]
    work_out: Callable[[], None]

    @member
    def Formula(self) -> object:
        return self.typed

    @member
    def Value2(self) -> object:
        return self.result

    @member
    def Cells(self, row: int, column: int) -> object:
        assert (row, column) == (1, 1)
        return self


class Chain:
    """One workbook's volatile cells in their order. None stands for those with RAND."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.cells: list[FormulaCell | None] = [None]
        self.calls_again = True

    def calculate(self, *, ends: bool = True) -> None:
        """Without `ends`, as one of a data table's rounds, which raise no event."""
        random = [
            (sheet.name, *at, cell)
            for sheet in self.book.sheets_
            for at, cell in sheet.cells_.items()
            if "RAND()" in (cell.formula or "")
        ]
        for *_, cell in random:
            cell.stale = True
        # Every other cell is calculated as late as Excel could leave it.
        unfinished, put_off = [], []
        for cell in list(self.cells):
            if cell is None:
                self._settle([place[:3] for place in random])
            elif early := self._call(cell):
                unfinished += early
                put_off += [cell] if self.calls_again else []
        self._settle(unfinished)
        self.cells = [cell for cell in self.cells if not any(cell is each for each in put_off)] + put_off
        with patch.object(_calc.Calculator, "automatic", True):
            for cell in put_off:
                cell.work_out()
        if ends:
            self.raise_event("Calculate", self.book.sheets_[0])

    def _settle(self, places: list[Any]) -> None:
        with patch.object(_calc.Calculator, "automatic", True):
            for place in places:
                self.book.calculator.value_of(*place)

    def _call(self, cell: FormulaCell) -> list[Any]:
        """Returns the places that it read before they were calculated."""
        calculator, early = self.book.calculator, []
        value_of = calculator.value_of

        def value_so_far(title: str, row: int, column: int, **named: Any) -> object:
            found = self.book.sheet_named(title).cells_.get((row, column))
            if not (found and found.formula and found.stale):
                return value_of(title, row, column, **named)
            early.append((title, row, column))
            return EMPTY if self.calls_again else found.value

        with patch.object(calculator, "value_of", value_so_far):
            cell.work_out()
        return early

    def raise_event(self, name: str, sheet: Any, *arguments: Any) -> None:
        _events._both(sheet, name, list(arguments))
