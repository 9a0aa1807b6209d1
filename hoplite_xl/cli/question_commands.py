"""A command for each question of the catalogue. A flag that is left out follows the scenario's options."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..analyses.result import Result
from ..catalogue.questions import QUESTIONS, Analysis, Command, Flag, WrongFlags
from ..catalogue.shared import SIMULATE, VIEW
from ..progress import shown_by
from ..scenario import InputError, Scenario
from ..scenario.options import OPTION, View
from .common import ForceFlag, JsonFlag, flag, progress_bar, show
from .what_if import AS_TODAY, signed, takes_reader, takes_scenario

OutputOption = Annotated[
    Path | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Also write a .xlsx or .xlsm, the allocation as .alloc, or a timetable in a .project.",
    ),
]


def _deliver(
    answer: Callable[[], Result],
    output: OutputOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    with progress_bar("Working") as show_done, shown_by(show_done):
        result = answer()
    if output is not None:
        from ..analyses.plan_result import PlanResult
        from ..storage import export, write_workbook

        if output.suffix.lower() == ".project":
            from ..analyses.the_week.timetable import with_timetable_of

            export(with_timetable_of(result), output, force=force)
        elif output.suffix.lower() != ".alloc":
            write_workbook(result.report.asked_of, output, results=[result], force=force)
        elif isinstance(result, PlanResult):
            export(result.with_allocation(), output, force=force)
        else:
            raise InputError(f"{output}: this answer has no allocation to save. Write a .xlsx instead.")
    show(result, as_json)
    if output is not None:
        typer.echo(f"Wrote {output}", err=as_json)


def _parameter(described: Flag) -> inspect.Parameter:
    name, field, help, metavar, default, repeated = described
    kinds: dict[str, Any] = {"text": list[str] if repeated else str, "switch": bool}
    kind = Literal[field.choices] if field.kind == "choice" else kinds.get(field.kind)
    option = (
        typer.Option(name, help=help, metavar=metavar)
        if kind
        else flag(name, field, help, metavar or "NUMBER")
    )
    annotation = Annotated[(kind or float) | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(
        field.key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _command(command: Command, analysis: Analysis) -> Callable[..., None]:
    delivery = list(inspect.signature(_deliver).parameters.values())[1:]

    def ask(scenario: Scenario, given: dict[str, Any]) -> Result:
        options = {key: given.pop(key) for key in list(given) if key in OPTION}
        return analysis(scenario.with_options(**options), **given)

    def run(scenario: Scenario, **flags: Any) -> None:
        how = {each.name: flags.pop(each.name) for each in delivery}
        given = {key: value for key, value in flags.items() if value is not None}
        scenario.require_complete()
        try:
            _deliver(lambda: (command.run or ask)(scenario.keeping_answers(), given), **how)
        except WrongFlags as error:
            raise typer.BadParameter(error.args[1], param_hint=error.args[0]) from None

    run.__doc__ = command.help
    scenario = inspect.signature(run).parameters["scenario"]
    return takes_scenario(signed(run, [scenario, *map(_parameter, command.flags), *delivery]))


def _compare(
    read: Callable[..., Scenario],
    paths: Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help="The first is the base.")],
    view: Annotated[View | None, typer.Option(help=VIEW.help)] = None,
    simulate: Annotated[bool | None, typer.Option(SIMULATE.name, help=SIMULATE.help)] = None,
    output: OutputOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Show what each option would gain and cost, or set several scenarios side by side.

    A single scenario is compared with the changes that you give as flags, or else with each of its What-ifs.
    With several scenarios, flags such as --weeks apply to all of them.
    """
    from ..analyses.what_to_change.compare import compare

    scenarios = [read(path) for path in paths]
    scenarios[0].origin.paths += [path for each in scenarios[1:] for path in each.origin.paths]
    both = {"Today": read(paths[0], **AS_TODAY), "What if": scenarios[0]} if len(paths) == 1 else {}
    is_alone = bool(both) and both["Today"] == scenarios[0]
    if is_alone and not scenarios[0].what_ifs:
        message = (
            "name at least two scenarios, or one with a What-ifs sheet or a what-if such as --stay -10%."
        )
        raise typer.BadParameter(message, param_hint="SCENARIO...")
    _deliver(
        lambda: compare(scenarios[0] if is_alone else both or scenarios, view=view, simulate=simulate),
        output,
        force,
        as_json,
    )


def question_commands() -> dict[str, Callable[..., None]]:
    found = {
        each.command.name: _command(each.command, each.ask)
        for each in QUESTIONS.values()
        if each.command and each.ask
    }
    return found | {"compare": takes_reader(_compare)}
