"""The installed xlwings add-in's own VBA, and the computer beneath it: files, the shell and the DLL."""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from pyopenvba import ExcelFile
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.apps.excel._model import Workbook
from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._runtime import Interpreter, ModuleRuntime
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAInt, error

from hoplite_xl.machine import computer, library

from .com import Watcher, to_python, to_vba
from .windows import udf_server, xlwings, xlwings_book

PYTHON = r"C:\Planning Tools\.venv\Scripts\python.exe"

_MODULES = ("Main", "Config", "Utils")
_COMMAND = re.compile(r'cmd\.exe /C .*? -B -c "(?P<code>(?:\\"|[^"])*)" +--wb="(?P<book>[^"]*)" --from_xl=1 ')
_OWN_COMMAND = re.compile(r'cmd\.exe /C exit 0|"(?P<python>[^"]*)" -B -c "(?P<code>[^"]*)"')
# What touches files or the DLL.
_BODIES = {
    "FileExistsOnWindows": "FileExistsOnWindows = Computer.HasFile(FileSpec)",
    "GetConfigFromFile": 'sValue = Computer.Setting(sName): GetConfigFromFile = (sValue <> "")',
    "ReadFile": "ReadFile = Computer.Log()",
    "XLPy": "Set XLPy = Computer.StartServer(XLPyCommand)",
}


@cache
def _parsed_modules() -> list[Any]:
    with ExcelFile(Path(xlwings.__file__).parent / "addin" / "xlwings.xlam") as file:
        sources = {each.name: each.source for each in file.vba_project().modules if each.name in _MODULES}
    return [parse_module(_runnable(sources[name]), name=name) for name in _MODULES]


def _runnable(source: str) -> str:
    for name, body in _BODIES.items():
        source = re.sub(
            rf"(?ms)^(Function {name}\([^\n]*\n).*?^End Function", rf"\1{body}\nEnd Function", source
        )
    # The interpreter lacks Kill, comments after a directive, and the comparison of "False" with True.
    source = source.replace("Kill LOG_FILE", "")
    source = re.sub(r"(?m)^([ \t]*#[^'\r\n]*)'[^\r\n]*", r"\1", source)
    return re.sub(r'(GetConfig\("[A-Z ]+", False\)) = True', r"CBool(\1)", source)


class _Environment(VBAObject):
    """Excel's own environment variables, which outlast a reset of its VBA."""

    def __init__(self) -> None:
        self.values: dict[str, str] = {}

    @member(default=True)
    def Item(self, name: str) -> str:
        return self.values.get(name, "")

    @setter("Item")
    def _set_item(self, name: str, value: str) -> None:
        self.values[name] = value


class Hung(BaseException):
    """Excel waits for good."""


@dataclass(repr=False, eq=False)
class Computer(VBAObject):
    """Also stands in for WScript.Shell and for the DLL's link to Python. Python runs in this process.

    `servers` has the command of each formula server that runs, and `waits` counts the DLL's waits of two
    minutes for one that never came.
    """

    application: Any
    watcher: Watcher
    show: Any
    has_add_in: bool = True
    has_python: bool = True
    has_package: bool = True
    has_dll: bool = True
    may_load_dll: bool = True
    has_matching_add_in: bool = True
    disable_cmd: int | None = None  # the policy's value in the registry
    runs_scripts_on_2: bool = True  # as the policy's own text says, though one old page disagrees
    has_shell: bool = True
    has_xlwings: bool = True
    shows_servers: bool = True  # the Store's Python and Excel each have a registry of their own
    is_mac: bool = False
    log: str = ""
    waits: int = 0
    servers: set[str] = field(default_factory=set)
    commands: list[str] = field(default_factory=list)
    functions_called: list[str] = field(default_factory=list)
    in_background: list[Any] = field(default_factory=list)
    environment: _Environment = field(default_factory=_Environment)

    def find_file(self, pattern: str) -> str:
        """VBA's Dir. Release 2 looks for the DLLs, which are in the folder above Python's."""
        if pattern == PYTHON.rsplit("\\", 2)[0] + "\\xlwings*.dll":
            return "xlwings64.dll" if self.has_python and self.has_dll else ""
        return pattern.rpartition("\\")[2] if self.HasFile(pattern) else ""

    @member
    def Environment(self, kind: str) -> _Environment:
        assert kind == "Process"
        return self.environment

    @method
    def RegRead(self, name: str) -> VBAInt:
        if name != r"HKCU\Software\Policies\Microsoft\Windows\System\DisableCMD" or self.disable_cmd is None:
            raise error(-2147024894, f'Unable to open registry key "{name}" for reading.')
        return VBAInt(self.disable_cmd, "Long")

    def _as_python_finds_it(self, folder: Path) -> computer.Computer:
        def load(path: Path, bits: int) -> None:
            if not self.may_load_dll:
                raise OSError(22, "This program is blocked by group policy")

        package = Path(xlwings.__file__).parent
        if self.has_dll:
            (folder / f"xlwings64-{xlwings.__version__}.dll").touch()
        add_in = (package / "addin" / "xlwings.xlam").read_bytes()
        (folder / "xlwings.xlam").write_bytes(add_in if self.has_matching_add_in else b"another")
        known = "Windows", folder, folder / "Scripts" / "python.exe", package, xlwings.__version__, "cp1252"
        return computer.Computer(*known, chosen_startup_folder=folder, load_library=load)

    @method
    def HasFile(self, path: str) -> bool:
        return path.endswith(r"\.xlwings\xlwings.conf") or (path == PYTHON and self.has_python)

    @method
    def Setting(self, name: str) -> str:
        return PYTHON if name == "INTERPRETER_WIN" else ""

    @method
    def Log(self) -> str:
        return self.log

    @method
    def ExpandEnvironmentStrings(self, text: str) -> str:
        return text

    @method
    def Popup(self, text: str, seconds: object, title: str, style: int) -> object:
        return self.show(text, style, title)

    @method
    def Run(self, command: str, style: object, wait: bool) -> VBAInt:
        if not self.has_shell:
            raise error(70, "Permission denied")
        if command.startswith("cmd.exe") and wait:
            self._pass_the_policy(command, None)
        self.commands.append(command)
        if own := _OWN_COMMAND.fullmatch(command):
            assert own["python"] in (None, PYTHON), command
            return VBAInt(self._python(own["code"], None) if own["code"] else 0, "Long")
        found, book = _COMMAND.match(command), self.application.active_book
        assert found and found["book"] == book.name, command
        run = partial(self._python, found["code"].replace('\\"', '"'), book)
        if self.is_mac:
            self.in_background.append(run)
        return VBAInt(0 if self.is_mac else run(), "Long")

    def _pass_the_policy(self, command: str, timeout: float | None) -> None:
        if self.disable_cmd == 1 or (self.disable_cmd == 2 and not self.runs_scripts_on_2):
            if timeout is None:
                raise Hung("The command prompt has been disabled by your administrator. Press any key")
            raise subprocess.TimeoutExpired(command, timeout)

    def _call(self, command: str, timeout: float | None = None) -> int:
        """subprocess.call, for a cmd.exe that only exits."""
        self._pass_the_policy(command, timeout)
        return int(command.removeprefix("cmd.exe /C exit "))

    def _python(self, code: str, book: Any) -> int:
        caller = xlwings_book(to_python(book, self.watcher))
        missing = ["hoplite_xl", "hoplite_xl.excel"] * (not self.has_package)
        missing += ["xlwings"] * (not self.has_xlwings)
        hidden = {name: sys.modules[name] for name in missing}
        with (
            patch.object(xlwings.Book, "_mock_caller", caller, create=True),
            patch.object(xlwings, "serve", None, create=True),
            patch.object(subprocess, "call", self._call),
            patch.object(sys, "path", list(sys.path)),
            tempfile.TemporaryDirectory() as folder,
            patch.object(library, "this_computer", lambda: self._as_python_finds_it(Path(folder))),
        ):
            sys.modules.update(dict.fromkeys(hidden))
            try:
                exec(code, {})
            except (SystemExit, ImportError, subprocess.TimeoutExpired) as stop:
                self.log = str(stop)
                return stop.code if isinstance(getattr(stop, "code", None), int) else 1
            finally:
                sys.modules.update(hidden)
        return 0

    @method
    def StartServer(self, command: str) -> "Computer":
        """The DLL keeps a server for each command, and remembers no failure."""
        assert PYTHON in command, command
        if not (self.has_python and self.has_dll and self.may_load_dll and self.has_matching_add_in):
            raise error(1, "Could not load the xlwings DLL")
        # xlwings looks for the local folder of a workbook on SharePoint, and most often fails.
        is_lost = re.search(r'"true;https:', command)
        if command not in self.servers and (is_lost or not (self.has_xlwings and self.shows_servers)):
            self.waits += 1
            raise error(1000, "Could not activate Python COM server, hr = -2147221164")
        self.servers.add(command)
        return self

    @method
    def CallUDF(self, module: str, function: str, arguments: Any, book: Any = MISSING, caller: Any = MISSING):
        if not self.servers:
            raise error(-2147023174, "The RPC server is unavailable.")
        if not self.has_package:
            raise error(-2147467259, "Unexpected Python Error: No module named 'hoplite_xl'")
        self.functions_called.append(function)
        passed = (to_python(each, self.watcher) for each in (arguments, book, caller) if each is not MISSING)
        return to_vba(udf_server().CallUDF(module, function, *passed))


class Bridge(ExcelBridge):
    def __init__(self, computer: Computer) -> None:
        super().__init__(computer.application)
        self.computer = computer

    def global_object(self, name: str) -> object:
        return self.computer if name == "computer" else super().global_object(name)

    def create(self, type_name_: str) -> object:
        return self.computer if type_name_ == "WScript.Shell" else super().create(type_name_)


class AddIn(Interpreter):
    """A project of its own, so that the workbook reaches it only through `xlwings.xlam!`."""

    def __init__(self, computer: Computer) -> None:
        super().__init__(Bridge(computer))
        self.book = Workbook(computer.application, "xlwings.xlam", "C:/XLSTART")
        self.show_message = computer.show
        self.modules = {each.name.lower(): ModuleRuntime(each, self) for each in _parsed_modules()}
        self._intrinsics = {**self._intrinsics, "environ": lambda *_: r"C:\Users\planner"}
        self._intrinsics["randomize"] = lambda *_: EMPTY
