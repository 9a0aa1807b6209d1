"""Checks all that lies between a button and an answer. It changes nothing."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

from .compiler import numba_problem
from .computer import START_AGAIN, Computer, reinstall
from .library import library_problem
from .policies import blocks
from .settings import read_settings

_SET_UP = 'Quit Excel and run: hoplite setup (or "Set up the buttons" in Run HOPLITE)'
ROUTE = "Route"
_FROM_THE_STORE = "from the Microsoft Store, with which HOPLITE's formulas do not work"
_SOLVER_PACKAGES = {"CBC": '"pulp<4"', "HiGHS": "highspy", "Clarabel": "clarabel"}


class Finding(NamedTuple):
    """A problem stops something from working. With a warning, it may work all the same."""

    level: Literal["ok", "warning", "problem"]
    subject: str
    text: str
    remedy: str = ""


def solver_findings(problems: Mapping[str, str | None]) -> Iterator[Finding]:
    """`problems` holds, for each solver, why it failed on a test model, or None."""
    for name, problem in problems.items():
        if problem is None:
            yield Finding("ok", name, "solved a test model")
        elif name == "CBC" and problems["HiGHS"] is None:
            yield Finding("warning", name, problem, "Nothing to do: HOPLITE uses HiGHS instead.")
        else:
            yield Finding("problem", name, problem, reinstall(_SOLVER_PACKAGES[name]))


def numba_finding(problem: str | None) -> Finding:
    if problem is None:
        return Finding("ok", "Numba", "loads, to compile the simulation")
    text = f"cannot load ({problem}), so the simulation gives the same figures far more slowly"
    remedy = "On Windows, install Microsoft's Visual C++ Redistributable. If that does not help: "
    return Finding("warning", "Numba", text, remedy * (sys.platform == "win32") + reinstall("numba llvmlite"))


def excel_findings(computer: Computer) -> Iterator[Finding]:
    checks: dict[str, Callable[[Computer], Iterator[Finding]]] = {
        "Excel": _excel,
        "Python": _python,
        "Add-in": _copies,
        "Settings": _settings,
    }
    if computer.is_windows:
        checks |= {"Formulas": _formulas, "Policies": _policies}
    else:
        checks |= {"Folder": _mac_folder}
    found: list[Finding] = []
    for subject, check in checks.items():
        try:
            found += check(computer)
        except OSError as error:
            text = f"{error.filename} could not be read: {error.strerror}"
            found.append(Finding("problem", subject, text, "Allow access to it, or install HOPLITE again."))
    yield from found
    if computer.is_windows:
        yield Finding("ok", ROUTE, _route(computer, found))


def _route(computer: Computer, found: list[Finding]) -> str:
    """Which way to results works on this PC. What stands in the way is already among the findings."""
    by_dropping, stopped = "drop a saved workbook on Run HOPLITE", {each.stops for each in blocks(computer)}
    if "programs" in stopped:
        by_dropping += ", if it is let run"
    to_mend = {each.subject for each in found if each.level == "problem"}
    if "buttons" in stopped:
        return f"{by_dropping}. The buttons and formulas are blocked on this PC"
    if not computer.has_excel:
        return f"{by_dropping}. The buttons and formulas need Excel"
    if to_mend - {"Formulas"}:
        return f"{by_dropping}. No policy was found against the buttons, but their set-up is not complete"
    if to_mend or computer.has_store_excel or computer.has_store_python:
        return f"use the buttons, or {by_dropping}. Formulas do not work"
    return f"use the buttons and formulas, or {by_dropping}"


def all_findings(computer: Computer | None) -> list[Finding]:
    from ..solving import solver_problems

    found = [*solver_findings(solver_problems()), numba_finding(numba_problem())]
    return [*found, *(excel_findings(computer) if computer else ())]


def _excel(computer: Computer) -> Iterator[Finding]:
    if computer.is_windows and computer.has_store_excel:
        remedy = (
            "Uninstall Office and install it from office.com, or ask your IT service for the Click-to-Run "
            "version. Until then, use the buttons or the commands."
        )
        yield Finding("warning", "Excel", f"is {_FROM_THE_STORE}", remedy)
    elif computer.has_excel:
        yield Finding("ok", "Excel", "is installed")
    else:
        remedy = "Install desktop Excel and open it once. The other commands work without it."
        yield Finding("warning" if computer.is_windows else "problem", "Excel", "was not found", remedy)


def _python(computer: Computer) -> Iterator[Finding]:
    if computer.has_store_python:
        remedy = f"Install Python from python.org, and {START_AGAIN}."
        yield Finding("warning", "Python", f"is {_FROM_THE_STORE}", remedy)
    # xlwings itself imports without these, and then finds no Excel.
    bridge, packages = ("win32com.client", "pywin32") if computer.is_windows else ("appscript", "appscript")
    # A plain import of xlwings would end other Excels as that Python exits.
    imports = f"from hoplite_xl.excel import import_xlwings; import_xlwings(); import {bridge}"
    problem = computer.import_problem(computer.interpreter, imports)
    if problem is None:
        yield Finding("ok", "Python", f"{computer.interpreter} loads HOPLITE and xlwings")
    else:
        remedy = reinstall(f"xlwings=={computer.xlwings_version} {packages}", computer.interpreter)
        if "'hoplite_xl" in problem:
            remedy = f"Install HOPLITE in this Python: {START_AGAIN}."
        yield Finding("problem", "Python", f"{computer.interpreter} fails to load: {problem}", remedy)


def _copies(computer: Computer) -> Iterator[Finding]:
    version = f"xlwings {computer.xlwings_version}"
    for copy in computer.copies:
        if copy.is_current:
            yield Finding("ok", copy.subject, f"{copy.target} matches {version}")
        elif copy.target.exists():
            yield Finding("problem", copy.subject, f"{copy.target} is not the one from {version}", _SET_UP)
        else:
            remedy = f"{_SET_UP}. If it goes again, antivirus software is removing it: ask your IT service."
            yield Finding("problem", copy.subject, f"{copy.target} is missing", remedy)


def _settings(computer: Computer) -> Iterator[Finding]:
    settings, path = read_settings(computer), computer.settings_file
    if settings.other_python:
        remedy = "Install HOPLITE in that Python, or switch to this one with: hoplite setup --force"
        yield Finding("problem", "Settings", f"{path} names another Python: {settings.other_python}", remedy)
    elif settings.damaged:
        yield Finding("problem", "Settings", f'{path} holds more than plain "NAME","value" lines', _SET_UP)
    elif not settings.choose_our_python:
        fault = "names no Python" if path.exists() else "is missing"
        yield Finding("problem", "Settings", f"{path} {fault}", _SET_UP)
    else:
        yield Finding("ok", "Settings", f"{path} names this Python")
    if computer.is_windows and settings.get("DEBUG UDFS").lower() == "true":
        remedy = "Untick Debug UDFs on Excel's xlwings tab."
        yield Finding("warning", "Settings", "formulas are sent to a debugger", remedy)


def _formulas(computer: Computer) -> Iterator[Finding]:
    # Which one is needed depends on Excel, not on Python.
    if problem := library_problem(computer, 64) or library_problem(computer, 32):
        remedy = reinstall(f"--no-deps xlwings=={computer.xlwings_version}", computer.interpreter)
        yield Finding("problem", "Formulas", problem, f"If nothing blocks it: {remedy}")
    else:
        yield Finding("ok", "Formulas", "the xlwings DLLs are beside this Python")


def _policies(computer: Computer) -> Iterator[Finding]:
    return (Finding("warning", each.subject, each.text, each.remedy) for each in blocks(computer))


def _mac_folder(computer: Computer) -> Iterator[Finding]:
    # The button script hands the path to the shell without quotes.
    path = str(computer.interpreter)
    remedy = "Move HOPLITE to a folder whose path has only plain letters and digits, and run start.py again."
    if found := re.search(r"""[\s'"`$&;|<>()\\*?]""", path):
        character = "a space" if found[0].isspace() else found[0]
        yield Finding("problem", "Folder", f"buttons cannot start {path}, as it holds {character}", remedy)
    elif not path.isascii():
        yield Finding("warning", "Folder", f"Excel may misread the accented letters in {path}", remedy)
