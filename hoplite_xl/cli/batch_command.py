"""`hoplite batch`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..scenario import Scenario
from .common import JsonFlag, print_json, progress_bar
from .file_commands import ResultsOption, result_names
from .what_if import takes_reader

_ON_THE_TERMINAL = {"name", "weeks", "patients", "patients_by_theatre_time", "limited_by"}
_ON_THE_TERMINAL |= {"emergency_patients", "planned_patients", "planned_by_theatre_time"}


@takes_reader
def batch(
    read: Callable[[Path], Scenario],
    sources: Annotated[
        list[str],
        typer.Argument(metavar="SCENARIO...", help='Scenarios, folders of them, or patterns ("plans/*").'),
    ],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FOLDER", help="Where the workbooks go.")],
    variations: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A CSV or .xlsx of named variations of one scenario.")
    ] = None,
    results: ResultsOption = "all",
    xlsm: Annotated[bool, typer.Option("--xlsm", help="Write workbooks with buttons and formulas.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. Usually one a core.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Also replace files that are not as a batch left them.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a workbook for each of many scenarios, and a summary of them all.

    A second run does only what is left or has changed.
    """
    from ..analyses.brief import Brief
    from ..batch.run import Batch
    from .terminal import print_report

    if variations is None and len(sources) == 2 and sources[1].lower().endswith(".csv"):
        sources, variations = sources[:1], Path(sources[1])
    if variations and len(sources) != 1:
        raise typer.BadParameter("name one scenario for the table to vary.", param_hint="--variations")
    runner = Batch(output, read, result_names(results), xlsm, force)
    try:
        with progress_bar("Workbooks") as progress:
            summary = runner.run(sources, variations, jobs, progress)
    except KeyboardInterrupt:
        typer.echo(
            "Stopped. Every workbook that was written is whole; run this again to do the rest.", err=True
        )
        raise typer.Exit(130) from None
    if as_json:
        print_json(summary.to_dict() | {"summary": str(runner.summary_path)})
    else:
        table = summary.scenarios
        columns = [
            each if each.key in _ON_THE_TERMINAL else each._replace(label="") for each in table.columns
        ]
        brief = Brief(summary.counts, notes=[f"The summary is {runner.summary_path}"])
        print_report(brief, [replace(table, columns=columns)])
    for line in summary.having("failed"):
        typer.echo(f"{line.name} failed. {line.problem}", err=True)
    if summary.having("failed"):
        raise typer.Exit(1)
