"""The list of commands, and how an error becomes a message and an exit status."""

import functools
import os
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ..catalogue.questions import QUESTIONS, questions_in
from ..catalogue.steps import DESCRIBE, MENUS, STEPS
from ..reading.code_pages import CODE_PAGE_VARIABLE
from ..scenario import HopliteError
from ..version import VERSION
from . import file_commands
from .batch_command import batch
from .import_command import CodePageOption, import_command
from .machine_commands import doctor, setup
from .question_commands import question_commands

_DESCRIBING = ("new", "import", "validate", "export")


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"HOPLITE {VERSION}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
    code_page: CodePageOption = None,
) -> None:
    """Plan a hospital's capacity: describe the hospital, see how it stands, and find what to change.

    SCENARIO is a .project file, a folder that holds one, or a HOPLITE .xlsx or .xlsm.
    """
    if code_page:  # where a batch's processes find it too
        os.environ[CODE_PAGE_VARIABLE] = code_page


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
        except HopliteError as error:
            typer.echo(str(error), err=True)
            raise typer.Exit(1) from None
        except (typer.Exit, typer.Abort, typer.BadParameter, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("HOPLITE_DEBUG"):
                raise
            typer.echo(
                f"HOPLITE failed unexpectedly ({type(error).__name__}: {error}). Run `hoplite doctor`. "
                "To report it, set HOPLITE_DEBUG=1 and run the command again.",
                err=True,
            )
            raise typer.Exit(1) from None

    return run


def _sections(commands: Collection[str]) -> dict[str, list[str]]:
    """The commands under each heading: the main questions step by step, then the ribbon's menus."""
    questions = {step.label: [QUESTIONS[key] for key in step.in_view] for step in STEPS}
    questions |= {menu.label: questions_in(menu) for menu in MENUS}
    sections = {
        heading: [
            name for each in own if (name := each.command.name if each.command else each.key) in commands
        ]
        for heading, own in questions.items()
    }
    sections[DESCRIBE.label] = list(_DESCRIBING)
    placed = {name for names in sections.values() for name in names}
    return sections | {"Workbook": [name for name in commands if name not in placed]}


class _GroupedAsTheRibbon(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, names in _sections(self.commands).items():
            rows = [
                (name.ljust(width), self.commands[name].get_short_help_str(2 * formatter.width))
                for name in names
            ]
            with formatter.section(heading):
                formatter.write_dl(rows)


def make_app(first_word: str = "") -> typer.Typer:
    """Only the command that `first_word` names, if it names one, as preparing each takes time."""
    commands: dict[str, Callable[..., None]] = {
        **file_commands.COMMANDS,
        **question_commands(),
        "import": import_command,
        "batch": batch,
        "setup": setup,
        "doctor": doctor,
    }
    made = typer.Typer(
        cls=_GroupedAsTheRibbon,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    made.callback()(_about)
    for name in [first_word] if first_word in commands else commands:
        made.command(name)(_guarded(commands[name]))
    return made
