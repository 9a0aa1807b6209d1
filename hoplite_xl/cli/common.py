"""Flags and output that several commands share."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..scenario import fields
from ..scenario.fields import Field

if TYPE_CHECKING:
    from ..analyses.result import Result


def _number(typed: str, field: Field, if_unreadable: str, option: str | None = None) -> float:
    try:
        value = float(typed.strip().removesuffix("%" if field.kind == "percent" else ""))
    except ValueError:
        raise typer.BadParameter(if_unreadable, param_hint=option) from None
    if complaint := field.sign_complaint(typed) or field.complaint(value):
        raise typer.BadParameter(complaint, param_hint=option)
    return int(value) if field.kind == "whole" else value


def flag(name: str, field: Field, help: str = "", metavar: str = "NUMBER") -> Any:
    """A flag for an input, which refuses what the input's cell would."""

    def number(typed: str) -> float:
        return _number(typed, field, f'"{typed}" is not a number.')

    text = help or f"{field.label}."
    return typer.Option(name, parser=number, help=text, metavar=metavar, show_default=False)


JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object, unrounded.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]
TheatresOption = Annotated[int | None, flag("--theatres", fields.HOSPITAL["theatres"])]
IcuBedsOption = Annotated[int | None, flag("--icu-beds", fields.HOSPITAL["icu_beds"])]
BedsOption = Annotated[
    list[str] | None, typer.Option("--beds", metavar='"WARD=BEDS"', help="A ward's beds. May be repeated.")
]


def named_number(text: str, field: Field, option: str) -> tuple[str, float]:
    """The two halves of "Ward 2=8". The name is empty if there is only a number."""
    name, _, number = text.rpartition("=")
    return name.strip(), _number(number, field, f'write it as "Ward 2=8", not "{text}".', option)


def parse_beds(entries: list[str] | None) -> dict[str, int]:
    beds = {}
    for entry in entries or ():
        name, count = named_number(entry, fields.WARD["beds"], "--beds")
        if not name:
            raise typer.BadParameter('name the ward too, as in "Ward 2=8".', param_hint="--beds")
        beds[name] = int(count)
    return beds


def print_json(data: object) -> None:
    typer.echo(json.dumps(data, indent=2, allow_nan=False))


def show(result: "Result", as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        from .terminal import print_result

        print_result(result)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done. The bar is drawn on a terminal, once there is news."""
    with ExitStack() as drawn:

        @cache
        def bar() -> Any:
            from rich.console import Console
            from rich.progress import Progress

            progress = drawn.enter_context(Progress(console=Console(stderr=True), transient=True))
            return partial(progress.update, progress.add_task(description, total=1))

        yield lambda done: bar()(completed=done) if sys.stderr.isatty() else None
