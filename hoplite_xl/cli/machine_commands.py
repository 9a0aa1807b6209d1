"""The commands that prepare this computer for Excel, and check it."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..scenario.words import counted
from .common import JsonFlag, print_json

if TYPE_CHECKING:
    from ..machine.computer import Computer

StartupFolder = Annotated[
    Path | None,
    typer.Option(help="Excel's start-up folder (XLSTART), if it is not in the usual place.", file_okay=False),
]

_WITHOUT_EXCEL = (
    "Excel does not run on this system, so there are no buttons or formulas to set up.\n"
    "All else works: every command, the Python package, and workbooks with their results and charts.\n"
    "Edit a workbook in any spreadsheet program, then: hoplite workbook EDITED.xlsx -o RESULTS.xlsx"
)


def setup(
    force: Annotated[
        bool, typer.Option("--force", help="Switch Excel from another Python to this one without asking.")
    ] = False,
    startup_folder: StartupFolder = None,
) -> None:
    """Prepare Excel on this computer for HOPLITE's buttons and formulas, and compile the simulation."""
    from ..machine.compiler import COMPILING, compile_ahead
    from ..machine.computer import this_computer
    from ..machine.setup import set_up

    typer.echo(f"{COMPILING}.")
    problem = compile_ahead()
    typer.echo(
        f"It could not be compiled ({problem}), and will run slowly.\n" if problem else "It is ready.\n"
    )
    computer = this_computer(startup_folder)
    if computer:
        changes = set_up(computer, lambda reason: force or _user_agrees(reason))
        lines = [*changes, "Restart Excel if it is open."] if changes else ["Nothing needed changing."]
        typer.echo("\n".join(lines) + "\n")
    _report(computer)


def doctor(startup_folder: StartupFolder = None, as_json: JsonFlag = False) -> None:
    """Check the solvers, Numba and the link to Excel, and say how to mend what is wrong."""
    from ..machine.computer import this_computer
    from ..machine.doctor import all_findings

    computer = this_computer(startup_folder)
    if not as_json:
        _report(computer)
        return
    findings = all_findings(computer)
    print_json({"findings": [each._asdict() for each in findings]})
    raise typer.Exit(int(any(each.level == "problem" for each in findings)))


def _on_a_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _user_agrees(reason: str) -> bool:
    question = f"{reason}\nOther workbooks may rely on it. Switch to this Python, keeping a backup?"
    return _on_a_terminal() and typer.confirm(question)


def _report(computer: "Computer | None") -> None:
    from ..machine.doctor import all_findings

    findings = all_findings(computer)
    colours = {"ok": "green", "warning": "yellow", "problem": "red"}
    for finding in findings:
        level = typer.style(f"{finding.level.upper():8}", fg=colours[finding.level])
        typer.echo(f"{level} {finding.subject}: {finding.text}")
        if finding.remedy:
            typer.echo(f"{'':8} {finding.remedy}")
    typer.echo()
    if computer is None:
        typer.echo(_WITHOUT_EXCEL)
    elif not computer.is_windows:
        typer.echo("On macOS there are buttons, but no HOPLITE formulas: xlwings has those only on Windows.")
    if problems := sum(finding.level == "problem" for finding in findings):
        typer.echo(f"{counted(problems, 'problem')} to mend. Then check again with: hoplite doctor")
        raise typer.Exit(1)
    if computer:
        warnings = sum(finding.level == "warning" for finding in findings)
        caveat = f", but see the {counted(warnings, 'warning')} above" if warnings else ""
        typer.echo(
            f"No problems found{caveat}. To try it in Excel, open a HOPLITE workbook and press Self-test."
        )
