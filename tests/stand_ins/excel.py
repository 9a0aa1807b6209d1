"""A stand-in for Excel: a workbook's own VBA in pyOpenVBA's interpreter, with a person at the dialogs.

It rests on pyOpenVBA's private modules, which is one reason why that version is pinned.
"""

import re
import zipfile
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from xml.etree import ElementTree

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel._io import load_workbook, save_workbook
from pyopenvba.apps.excel._model import Application, Range, Worksheet
from pyopenvba.exceptions import VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter._ast import Assign, Member
from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import Interpreter, ModuleRuntime
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAErrorValue, VBAInt, error

from hoplite_xl.excel.open_book import OpenBook

from .add_in import AddIn, Bridge, Computer
from .calculation import Chain, FormulaCell
from .com import Watcher, to_python, to_vba
from .drawings import load_looks
from .gaps import close_gaps

close_gaps()

SHIPPED = Path(__file__).parents[2] / "workbook" / "HOPLITE.xlsm"
RELEASE_1, RELEASE_2, RELEASE_3 = (
    Path(__file__).parents[1] / "fixtures" / f"release_{number}" / "HOPLITE.xlsm" for number in (1, 2, 3)
)
YES, NO, CANCEL = 6, 7, False
AUTOMATIC, MANUAL = -4105, -4135
LEFT_OUT = MISSING
REF, VALUE, NUM, NOT_AVAILABLE = map(VBAErrorValue, (2023, 2015, 2036, 2042))

# The only error that On Error Resume Next may pass over: a Collection without the key.
_EXPECTED_ERRORS = {("ItemOf", 5), ("KeptReason", 5)}
_MACRO = re.compile(r"(?:'((?:[^']|'')+)'|([\w.]+))!(\w+)")
_YES_NO, _KINDS = 4, {16: "problem", 32: "question", 48: "problem", 64: "news"}


class Dialog(NamedTuple):
    kind: str
    text: str


def ribbon_of(path: Path) -> ElementTree.Element:
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read("customUI/customUI.xml"))


def modules_of(path: Path) -> dict[str, str]:
    with ExcelFile(path) as file:
        found = file.vba_project().modules
        return {
            each.name: each.source
            for each in found
            if each.kind is VBAModuleKind.standard or "Option Explicit" in each.source
        }


@cache
def parsed(name: str, source: str, mac: bool) -> Any:
    kind = "document" if name == "ThisWorkbook" else "standard"
    return parse_module(strip_directives(source, constants={"Mac": int(mac)}), name=name, kind=kind)


class _Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, key: str) -> None:
        self.key = key

    @member
    def ID(self) -> str:
        return self.key


class _Toolbar(VBAObject):
    """Its first control is disabled while Insert Function is open, and while a workbook opens."""

    def __init__(self, enabled: bool) -> None:
        self.enabled = enabled

    @member
    def Controls(self, index: int) -> object:
        return self

    @member
    def Enabled(self) -> bool:
        return self.enabled


class _Ended(Exception):
    """An error in a macro that Application.Run started. No On Error of the caller's sees it."""


class _Project(Interpreter):
    def __init__(self, excel: "Excel") -> None:
        super().__init__(Bridge(excel.computer))
        self.excel, self.show_message = excel, excel.show
        self.ask_for_input = lambda prompt, title, default: excel.ask("input", prompt) or ""
        self._intrinsics = {**self._intrinsics, "dir": lambda _, given, __: excel.computer.find_file(*given)}

    def call(self, procedure: Any, *arguments: Any, **named: Any) -> object:
        """ThisWorkbook is the workbook of the code that runs, in an event's handler too."""
        application = self.excel.application
        former = application._this_workbook, application.excel
        application._this_workbook, application.excel = self.excel.book, self.excel
        self.excel.procedures_run[procedure.name] += 1
        try:
            return super().call(procedure, *arguments, **named)
        finally:
            application._this_workbook, application.excel = former

    def _execute(self, statement: Any, frame: Any) -> None:
        """VBA hands a series the Range itself, where the interpreter would hand over its values."""
        target = statement.target if isinstance(statement, Assign) else None
        if isinstance(target, Member) and target.name in ("Values", "XValues"):
            cells = self.evaluate(statement.value, frame, want_object=True)
            return self.resolve_target(target, frame).put(cells, False)
        return super()._execute(statement, frame)

    def _handle(self, failure: VBARuntimeError, frame: Any, statement: Any) -> str:
        is_passed_over = frame.handler == "resume_next"
        is_expected = (frame.procedure.name, failure.number) in _EXPECTED_ERRORS
        if failure.number == 438 or (is_passed_over and not is_expected):
            self.excel.faults.append(f"{frame.procedure.name}, line {statement.line}: {failure}")
        return super()._handle(failure, frame, statement)


class _Application(Application):
    vba_type_name = "Application"
    excel: "Excel"
    opened: list["Excel"]
    cancel_key = 1
    has_toolbar = True
    talks_to_printer = True
    printer_waits = 0

    @member
    def CommandBars(self, name: str) -> object:
        assert name == "Standard"
        return _Toolbar(self.has_toolbar)

    @member
    def PrintCommunication(self) -> object:
        return self.talks_to_printer

    @setter("PrintCommunication")
    def _set_print_communication(self, value: bool) -> None:
        self.printer_waits += value and not self.talks_to_printer
        self.talks_to_printer = value

    @member
    def EnableCancelKey(self) -> object:
        return VBAInt(self.cancel_key, "Long")

    @setter("EnableCancelKey")
    def _set_cancel_key(self, value: Any) -> None:
        self.cancel_key = int(value)

    @member
    def Calculation(self) -> object:
        return VBAInt(self.calculation, "Long")

    @setter("Calculation")
    def _set_calculation(self, value: Any) -> None:
        self.calculation = int(value)
        self.follow_edit()

    @method
    def Calculate(self) -> object:
        self.calculate_volatile()
        return super().Calculate()

    def calculate_volatile(self) -> None:
        for each in self.opened:
            each.chain.calculate()

    def follow_edit(self) -> None:
        if self.calculation != MANUAL:
            self.calculate_volatile()

    @member
    def Hwnd(self) -> object:
        return VBAInt(1, "Long")

    @member
    def Path(self) -> object:
        return r"C:\Office"

    @member
    def Caller(self) -> object:
        return self.excel.calling_cell or REF

    @method
    def Volatile(self) -> object:
        self.excel.volatile_calls += 1
        return EMPTY

    @method
    def GetOpenFilename(self, FileFilter=MISSING, FilterIndex=MISSING, Title=MISSING) -> object:
        return self.excel.ask("open", _filters(FileFilter))

    @method
    def GetSaveAsFilename(self, InitialFilename, FileFilter=MISSING, FilterIndex=MISSING, Title=MISSING):
        return self.excel.ask("save", f"{InitialFilename} {_filters(FileFilter)}")

    @method
    def MacroOptions(self, Macro, Description, Category, ArgumentDescriptions) -> object:
        self.excel.descriptions[Macro] = (Description, to_python(ArgumentDescriptions))
        return EMPTY

    @method
    def Run(self, Macro: str, *args: object) -> object:
        excel, found = self.excel, _MACRO.fullmatch(Macro)
        book = found and (found[2] or found[1].replace("''", "'"))
        for each in self.opened:
            if book == each.book.name:
                return each.run_in(each.project, each.book, found[3], args)
        if book == "xlwings.xlam" and excel.computer.has_add_in:
            try:
                return excel.run_in(excel.add_in, excel.add_in.book, found[3], args)
            except VBARuntimeError as failure:
                # The user can only press End, which empties the variables of every project.
                excel.dialogs.append(Dialog("VBA error", str(failure)))
                for module in (module for each in self.opened for module in each.project.modules.values()):
                    module._initialised = False
                raise _Ended from None
        raise error(1004, f"Cannot run the macro '{Macro}'.")


def _filters(given: Any) -> str:
    if given is MISSING:
        return ""
    patterns = given.split(",")[1::2]
    assert len(given.split(",")) % 2 == 0 and all(each.startswith("*.") for each in patterns), given
    return ";".join(patterns)


class Excel:
    """With `mac`, the workbook's VBA and our Python take their Mac branches. All else is as on Windows,
    except that Python starts only after the button's macro has ended.

    With `beside`, the workbook opens in that one's Excel, and comes to the front. `loaded` is called before
    its Auto_Open.
    """

    def __init__(
        self,
        path: Path = SHIPPED,
        *,
        mac: bool = False,
        beside: "Excel | None" = None,
        loaded: Callable[["Excel"], None] = lambda _: None,
    ) -> None:
        self.path, self.mac = path, mac
        self.dialogs: list[Dialog] = []
        self.faults: list[str] = []
        self.descriptions: dict[str, tuple[str, tuple[str, ...]]] = {}
        self.calling_cell: FormulaCell | None = None
        self.volatile_calls = 0
        self.on_call: Watcher = lambda name, arguments: None
        self._answers: list[object] = []
        self.procedures_run: Counter[str] = Counter()
        self.application = application = beside.application if beside else _Application()
        application.excel, application.opened = self, [*(application.opened if beside else ()), self]
        self.book = load_workbook(application, path)
        application.workbooks_.books.append(self.book)
        application.activate_book(self.book)
        load_looks(path, self.book.sheets_)
        self.chain = Chain(self.book)
        if beside:
            self.computer, self.add_in = beside.computer, beside.add_in
        else:
            self.computer = Computer(application, lambda *call: self.on_call(*call), self.show, is_mac=mac)
            self.add_in = AddIn(self.computer)
        self.project = application.interpreter = _Project(self)
        for name, source in modules_of(path).items() if path.suffix == ".xlsm" else ():
            self.project.modules[name.lower()] = ModuleRuntime(parsed(name, source, mac), self.project)
        if "thisworkbook" in self.project.modules:
            self.project.bind_document("ThisWorkbook", self.book)
        loaded(self)
        if self.project.modules:
            self.run("Auto_Open")

    def reopened(self, path: Path, *, in_front: bool = True, events: bool = True) -> "Excel":
        """Saved, and opened in a new Excel, which calculates volatile formulas with its toolbar disabled.

        No source says whether the workbook is in front by then, or is told of events, so a test can choose.
        """

        def calculate(new: Excel) -> None:
            application = new.application
            new.chain.cells = [cell and new._cell(*cell.entered) for cell in self.chain.cells]
            front = new.book if in_front else None
            with patch.multiple(application, has_toolbar=False, enable_events=events, active_book=front):
                application.calculate_volatile()
            if events:
                new.activate()

        save_workbook(self.book, path)
        return Excel(path, mac=self.mac, loaded=calculate)

    @property
    def results(self) -> list[Any]:
        """Of the formulas that `fill` entered, from the top."""
        return [cell.result for cell in sorted(filter(None, self.chain.cells), key=lambda each: each.Row())]

    def run_in(self, project: Interpreter, book: Any, macro: str, arguments: Any) -> Any:
        former, self.application._this_workbook = self.application._this_workbook, book
        try:
            return project.run(macro, arguments)
        except (VBARuntimeError, VBAUnsupportedError) as failure:
            # Our Python would turn it into a message, where Excel would stop in the debugger.
            if project is self.project or isinstance(failure, VBAUnsupportedError):
                self.faults.append(str(failure))
            raise
        finally:
            self.application._this_workbook = former

    def run(self, macro: str, *arguments: object) -> Any:
        with patch.object(OpenBook, "on_mac", self.mac):
            try:
                answer = self.run_in(self.project, self.book, macro, arguments)
            except _Ended:
                answer = VALUE
            while self.computer.in_background and not self.project.frames and not self.calling_cell:
                self.computer.in_background.pop()()
        assert not self.faults, self.faults
        return answer

    def ask(self, kind: str, text: str) -> object:
        self.dialogs.append(Dialog(kind, text))
        if not self._answers:
            self.faults.append(f"nobody expected the {kind} dialog: {text}")
            return CANCEL
        answer = self._answers.pop(0)
        return str(answer) if isinstance(answer, Path) else answer

    def show(self, prompt: str, style: int, title: str) -> object:
        if len(prompt) > 1024 or "Traceback" in prompt or not self.application.screen_updating:
            self.faults.append(f"this cannot be read in a message box: {prompt}")
        if style & 7 == _YES_NO:
            return VBAInt(self.ask("question", prompt), "Long")
        self.dialogs.append(Dialog(_KINDS[style & 112], prompt))
        return VBAInt(1, "Long")

    def press(self, button: str, *answers: object) -> list[Dialog]:
        """Click a ribbon button, give these answers to its dialogs, and return all that it showed."""
        (control,) = (each for each in ribbon_of(self.path).iter() if each.get("id") == button)
        self.dialogs, self._answers = [], list(answers)
        settings = self._settings()
        self.run(control.attrib["onAction"], _Control(button))
        assert not self._answers, f"it never asked for {self._answers}, but showed {self.dialogs}"
        assert settings == self._settings() or any(each.kind == "VBA error" for each in self.dialogs)
        return self.dialogs

    def _settings(self) -> tuple[object, ...]:
        application = self.application
        switches = application.screen_updating, application.talks_to_printer, application.display_alerts
        return application.calculation, application.status_bar, *switches

    def activate(self) -> None:
        self.application.activate_book(self.book)
        if "thisworkbook" in self.project.modules and self.application.enable_events:
            self.run("ThisWorkbook.Workbook_Activate")

    def _cell(self, function: str, arguments: tuple[object, ...], at: str) -> FormulaCell:
        place = self.range(at)
        cell = FormulaCell(place.sheet, place.areas)
        cell.typed, cell.entered = f"={function}{arguments}", (function, arguments, at)
        given = [
            each if each is LEFT_OUT or isinstance(each, VBAObject) else _typed(each) for each in arguments
        ]
        cell.work_out = partial(self._work_out, cell, function, given)
        return cell

    def _work_out(self, cell: FormulaCell, function: str, given: list[object]) -> None:
        self.calling_cell = cell
        try:
            cell.result = self.run(function, *given)
        finally:
            self.calling_cell = None

    def enter(self, function: str, *arguments: object, at: str = "Formulas!F5") -> FormulaCell:
        """Calculate one of the workbook's functions in a cell, this once."""
        cell = self._cell(function, arguments, at)
        if self.application.calculation == MANUAL:
            cell.work_out()
        else:
            self.chain.cells.append(cell)
            self.chain.calculate()
            self.chain.cells = [each for each in self.chain.cells if each is not cell]
        self.chain.raise_event("Change", cell.sheet, cell)
        return cell

    def fill(self, *formulas: tuple[object, ...], settled: bool = False) -> list[FormulaCell]:
        """Enter formulas that stay, each as a function's name and its arguments, down a column.

        With `settled`, they are already where a first calculation would move them in the order.
        """
        first = 30 + len(self.chain.cells)
        cells = [
            self._cell(function, tuple(arguments), f"Formulas!F{row}")
            for row, (function, *arguments) in enumerate(formulas, first)
        ]
        at = len(self.chain.cells) if settled else 0
        self.chain.cells[at:at] = cells
        self.application.calculate_volatile()
        return cells

    def formula(self, function: str, *arguments: object) -> Any:
        result = self.enter(function, *arguments).result
        return result if isinstance(result, VBAErrorValue) else to_python(result)

    def why(self, cell: Range) -> str:
        return self.enter("HOPLITE_WHY", cell, at="Formulas!G5").result

    def sheet(self, title: str) -> Worksheet:
        return self.book.sheet_named(title)

    @property
    def titles(self) -> list[str]:
        return [sheet.name for sheet in self.book.sheets_]

    @property
    def active_title(self) -> str:
        return self.book.active_sheet.name

    def range(self, place: str) -> Range:
        title, _, address = place.rpartition("!")
        return self.sheet(title).vba_get("Range", [address])

    def __getitem__(self, place: str) -> Any:
        return to_python(self.range(place).vba_get("Value2"))

    def __setitem__(self, place: str, typed: object) -> None:
        """As if typed, so "43%" is a percentage and "=1+1" a formula."""
        cells = self.range(place)
        with patch.object(self.application, "enable_events", False):
            cells.vba_set("Value", to_vba(typed))
        # Excel calculates first, and only then tells of the change.
        if any(len(each.chain.cells) > 1 for each in self.application.opened):
            self.application.follow_edit()
        self.chain.raise_event("Change", cells.sheet, cells)

    def do(self, *statements: str) -> None:
        """What a user would do by hand, as VBA."""
        self.project.add_module("\n".join(["Sub ByHand()", *statements, "End Sub"]), name="User")
        self.run("ByHand")

    def shift(self, title: str, edit: str) -> None:
        """Insert or delete rows or columns, which the interpreter does only where nothing is merged."""
        self.do(f'Sheets("{title}").UsedRange.UnMerge', f'Sheets("{title}").{edit}')


def _typed(argument: object) -> object:
    """A formula's numbers are all doubles."""
    if isinstance(argument, VBAErrorValue):
        return argument
    return float(argument) if type(argument) is int else to_vba(argument)
