"""A light Excel that only holds input cells and counts the calls that xlwings makes to it.

No VBA runs, so it suits hospitals that would take the interpreter minutes.
"""

from dataclasses import dataclass, field
from typing import Any

from hoplite_xl.excel.buttons import press_in
from hoplite_xl.excel.open_book import OpenBook
from hoplite_xl.scenario import Scenario
from hoplite_xl.sheets.inputs.layouts import input_layouts
from hoplite_xl.sheets.styles import STYLES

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
                sheets = "".join(f"sheet\t{title}\t0\n" for title in self.values)
                ours = "".join(f"sheet\t{title}\t1\n" for title in ("Start", "HOPLITE State"))
                knows = f"knows\t{'|'.join(self.values)}\t{'|'.join(STYLES)}\n"
                return knows + input_lines(self.values) + sheets + ours
            case "HopliteRead" if arguments[2]:
                from openpyxl.utils import range_boundaries

                left, top, right, bottom = range_boundaries(arguments[1])
                return (("",) * (right - left + 1),) * (bottom - top + 1)
            case "HopliteRead":
                return self.values[arguments[0]]
            case "HopliteWrite":
                self.cells_written += sum(map(len, arguments[2]))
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
    """The application or the workbook: whichever it is taken for."""

    def __init__(self, excel: CountingExcel) -> None:
        self._excel = excel

    def __getattr__(self, name: str) -> Any:
        self._excel.calls += 1
        return {"Name": "HOPLITE.xlsm", "Hwnd": 1, "Run": self._excel.run, "Application": self}[name]


def calls_for(button: str, scenario: Scenario) -> int:
    excel = CountingExcel(input_values(scenario))
    excel.press(button)
    return excel.calls
