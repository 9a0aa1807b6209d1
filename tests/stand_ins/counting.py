"""A light Excel that only holds input cells and counts the calls that xlwings makes to it.

No VBA runs, so it suits hospitals that would take the interpreter minutes.
"""

from dataclasses import dataclass, field
from typing import Any

from hoplite_xl.excel.buttons import press_in
from hoplite_xl.excel.open_book import OpenBook
from hoplite_xl.scenario import Scenario
from hoplite_xl.sheets.inputs.layouts import input_layouts

from .windows import xlwings_book

Values = tuple[tuple[Any, ...], ...]


def input_values(scenario: Scenario) -> dict[str, Values]:
    """By sheet, as COM gives them: new tuples, new strings and new floats each time."""
    found = {}
    for layout in input_layouts(scenario).values():
        width = max(map(len, layout.cells))
        found[layout.name] = tuple((*map(_fresh, row), *[None] * (width - len(row))) for row in layout.cells)
    return found


def _fresh(value: Any) -> Any:
    return value.encode().decode() if isinstance(value, str) else None if value is None else value + 0.0


def input_lines(values: dict[str, Values]) -> str:
    return "".join(
        f"input\t{title}\t{title}\t{len(rows)}\t{len(rows[0])}\n" for title, rows in values.items()
    )


@dataclass
class CountingExcel:
    values: dict[str, Values]
    calls: int = 0
    problems: list[str] = field(default_factory=list)
    cells_written: int = 0

    def run(self, macro: str, *arguments: Any) -> Any:
        match macro.rpartition("!")[2]:
            case "HopliteDescribe":
                ours = "".join(f"sheet\t{title}\t1\n" for title in ("Start", "HOPLITE State"))
                return input_lines(self.values) + ours
            case "HopliteTell" if arguments[1]:
                self.problems.append(arguments[0])
            case "HopliteConfirm":
                return True
        return "done"

    def press(self, button: str) -> None:
        book = OpenBook(xlwings_book(_Object(self)))
        book.on_mac = False
        press_in(book, button)
        if self.problems or not self.cells_written:
            raise RuntimeError(f"{button} did not do its work, so its count means nothing: {self.problems}")


class _Object:
    """The application, the workbook, a sheet or a range: whichever it is taken for."""

    def __init__(self, excel: CountingExcel, title: str = "", box: tuple[int, ...] = (1, 1, 1, 1)) -> None:
        vars(self).update(_excel=excel, _title=title, _box=box)

    def _at(self, *box: int) -> "_Object":
        return _Object(self._excel, self._title, box)

    def __call__(self, first: Any, column: int = 0) -> "_Object":
        self._excel.calls += 1
        if isinstance(first, str):
            return _Object(self._excel, first)
        return self._at(*(self._box[0] + first - 1, self._box[1] + column - 1) * 2)

    def __setattr__(self, name: str, rows: Any) -> None:
        self._excel.calls += 1
        self._excel.cells_written += sum(map(len, rows))

    def __getattr__(self, name: str) -> Any:
        self._excel.calls += 1
        top, left, bottom, right = self._box
        if name == "Value2":
            return self._excel.values[self._title]
        if name == "Formula":
            return (("",),) * (bottom - top + 1)
        return {
            "Name": self._title or "HOPLITE.xlsm",
            "Hwnd": 1,
            "Run": self._excel.run,
            "Range": lambda first, last: self._at(*first._box[:2], *last._box[2:]),
            **dict.fromkeys(("Application", "Worksheets", "Worksheet", "Cells"), self._at(1, 1, 1, 1)),
            "Parent": _Object(self._excel),
            "Row": top,
            "Column": left,
            "Rows": self._at(top, 1, bottom, 1),
            "Columns": self._at(1, left, 1, right),
            "Count": (bottom - top + 1) * (right - left + 1),
        }[name]


def calls_for(button: str, scenario: Scenario) -> int:
    excel = CountingExcel(input_values(scenario))
    excel.press(button)
    return excel.calls
