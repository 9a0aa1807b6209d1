"""Commands that check a scenario, or write it in another form."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..files.examples import EXAMPLES
from ..scenario import Scenario
from ..scenario.checks import doubts
from ..scenario.words import counted
from .common import ForceFlag, JsonFlag, print_json
from .what_if import takes_scenario

WorkbookPath = Annotated[
    Path,
    typer.Option("-o", "--output", metavar="FILE", help="A .xlsm (with buttons and formulas) or a .xlsx."),
]


UnfinishedFlag = Annotated[
    bool, typer.Option("--unfinished", help="Write it even with blank beds or a mix that does not add up.")
]
ExampleOption = Annotated[
    Literal["district", "general", "paper", "large"] | None,
    typer.Option(help="An example hospital, with its results."),
]
ResultsOption = Annotated[
    str, typer.Option(metavar="NAMES", help='all, none, or sheets, such as "Capacity 1,Risk".')
]


def result_names(text: str) -> list[str]:
    return [name for each in text.lower().split(",") if (name := each.strip()) not in ("", "none")]


def _report(written: list[Path], left_out: list[str], as_json: bool) -> None:
    if as_json:
        print_json({"written": [str(path) for path in written], "left_out": left_out})
        return
    for line in (*(f"Wrote {path}" for path in written), *(f"Left out: {why}" for why in left_out)):
        typer.echo(line)


@takes_scenario
def workbook(
    scenario: Scenario,
    output: WorkbookPath,
    results: ResultsOption = "all",
    unfinished: UnfinishedFlag = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a workbook with the inputs and results.

    It gets every result that the inputs allow.
    """
    from ..storage import write_workbook

    if not unfinished:
        scenario.require_complete()
    _report([output], write_workbook(scenario, output, results=result_names(results), force=force), as_json)


def new(
    output: WorkbookPath,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    example: ExampleOption = None,
) -> None:
    """Write an empty workbook to fill in, or an example."""
    from ..storage import load, write_workbook

    scenario = load(EXAMPLES[example].path) if example else None
    _report([output], write_workbook(scenario, output, force=force), as_json)


@takes_scenario
def export(
    scenario: Scenario,
    output: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="FOLDER", help="A folder, or one .mix, .session, .target or .alloc."
        ),
    ],
    unfinished: UnfinishedFlag = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a scenario as the paper's text files."""
    from ..storage import export as write_text_files

    if not unfinished:
        scenario.require_complete()
    _report(write_text_files(scenario, output, force=force), [], as_json)


@takes_scenario
def validate(scenario: Scenario, as_json: JsonFlag = False) -> None:
    """List every problem in a scenario."""
    scenario.require_complete()
    counts = {"ward": len(scenario.wards), "type": len(scenario.types), "sub type": len(scenario.profiles)}
    if as_json:
        sizes = {f"{noun.replace(' ', '_')}s": count for noun, count in counts.items()}
        print_json(
            {"scenario": scenario.name, "valid": True, "notes": list(map(str, doubts(scenario)))} | sizes
        )
    else:
        typer.echo(f"{scenario.name} is valid: {', '.join(counted(n, noun) for noun, n in counts.items())}.")
        for doubt in doubts(scenario):
            typer.echo(str(doubt))


COMMANDS: dict[str, Callable[..., None]] = {each.__name__: each for each in (workbook, new, export, validate)}
