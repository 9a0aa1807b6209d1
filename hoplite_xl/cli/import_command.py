"""`hoplite import`: a scenario from episode records, or a proposed mapping for them."""

from __future__ import annotations

import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..reading.code_pages import code_page_complaint
from .common import (
    BedsOption,
    ForceFlag,
    IcuBedsOption,
    JsonFlag,
    TheatresOption,
    parse_beds,
    print_json,
    progress_bar,
    show,
)

if TYPE_CHECKING:
    from ..records import Imported, RecordMapping


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"
    YEAR_FIRST = "year-first"


def _code_page(typed: str) -> str:
    if complaint := code_page_complaint(typed):
        raise typer.BadParameter(complaint)
    return typed


CodePageOption = Annotated[
    str | None,
    typer.Option(
        "--code-page",
        "--encoding",
        parser=_code_page,
        metavar="NUMBER",
        help="Of text that is not UTF-8, such as 1250. Without it, this computer's.",
    ),
]

_OUTPUT_HELP = "A .xlsx or .xlsm, or a folder for the text files. Without --map, a .toml for the proposal."


def import_command(
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="A CSV, .xlsx, .xlsb, .xls or .ods.")],
    mapping_file: Annotated[
        Path | None, typer.Option("--map", help="The TOML mapping. Without it, one is proposed.")
    ] = None,
    output: Annotated[Path | None, typer.Option("-o", "--output", help=_OUTPUT_HELP)] = None,
    second: Annotated[
        Path | None, typer.Option(help="The second table, if not where the mapping says.")
    ] = None,
    dates: Annotated[DateOrder | None, typer.Option(help="How to read a date such as 03/04/2025.")] = None,
    code_page: CodePageOption = None,
    theatres: TheatresOption = None,
    icu_beds: IcuBedsOption = None,
    beds: BedsOption = None,
    as_json: JsonFlag = False,
    force: ForceFlag = False,
) -> None:
    """Build a scenario from a hospital's episode records."""
    from ..output import check_targets
    from ..records import propose_mapping, read_mapping
    from ..storage import WORKBOOK_SUFFIXES

    hospital: dict[str, Any] = {"theatres": theatres, "icu_beds": icu_beds, "beds": parse_beds(beds)}
    if mapping_file is None:
        proposal = replace(
            propose_mapping(records, code_page=code_page), date_order=dates and dates.value, **hospital
        )
        _offer(proposal, records, output, as_json, force)
        return
    mapping = read_mapping(mapping_file)
    if dates:
        mapping = replace(mapping, date_order=dates.value)
    if code_page:
        mapping = replace(mapping, code_page=code_page)
    is_workbook = output is not None and output.suffix.lower() in WORKBOOK_SUFFIXES
    if output and is_workbook:  # before the long wait, not after it
        check_targets([output], force=force, inputs=[records, mapping_file])
    imported = _import_asking(records, mapping, second=second, **hospital)
    remarks = _save(imported, output, is_workbook, force) if output else ["Nothing was saved: add -o OUT."]
    show(imported, as_json)
    for remark in remarks:
        typer.echo(remark, err=as_json)


def _import_asking(records: Path, mapping: RecordMapping, **given: Any) -> Imported:
    """Import, and on a terminal ask for the order of day and month if the dates leave it open."""
    from ..records import DateOrderError, import_records

    while True:
        try:
            with progress_bar("Importing") as progress:
                return import_records(records, mapping, progress=progress, **given)
        except DateOrderError as error:
            if mapping.date_order or not _can_ask():
                raise
            typer.echo(str(error), err=True)
            answer = ""
            while answer not in list(DateOrder):
                answer = typer.prompt("Type day-first, month-first or year-first", err=True).strip().lower()
            mapping = replace(mapping, date_order=answer)


def _can_ask() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def _save(imported: Imported, output: Path, is_workbook: bool, force: bool) -> list[str]:
    from .. import storage

    if not is_workbook:
        return [f"Wrote {storage.export(imported.scenario, output, force=force)[0]} and its files."]
    left_out = storage.write_workbook(imported.scenario, output, results=[imported, "all"], force=force)
    return [f"Wrote {output}.", *(f"Left out: {reason}" for reason in left_out)]


def _offer(proposal: RecordMapping, records: Path, output: Path | None, as_json: bool, force: bool) -> None:
    """Show the proposal, and save it if there is an output to put it beside. Nothing is imported."""
    from ..output import safe_stem, write_files

    text = proposal.to_toml()
    saved = output
    if output and output.suffix.lower() != ".toml":
        saved = output.parent / f"{safe_stem(records.stem)}_mapping.toml"
    if saved:
        write_files({saved: text.encode()}, force=force, inputs=[records])
    to_fill_in = [message for _, message in proposal.lacking]
    guesses = [f"{key}: {doubt}" for key, doubt in proposal.guesses.items()]
    if as_json:  # a program must not take a guess for a finished mapping either
        print_json({"mapping": text, "saved": saved and str(saved), "to_fill_in": [*to_fill_in, *guesses]})
        return
    typer.echo(text)
    where = f"It is saved as {saved}" if saved else "To save it, add -o MAPPING.toml"
    lines = [
        f"Nothing was imported. This mapping is a proposal from the headers and values. {where}.",
        *(f"  To fill in: {each}" for each in to_fill_in),
        *(f"  To check: {each}" for each in guesses),
        f"Check every line, then run the command again with --map {saved or 'MAPPING.toml'}",
    ]
    typer.echo("\n".join(lines), err=True)
