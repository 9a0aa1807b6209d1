"""Loading and saving a scenario, whichever form it is stored in."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from .files import formats
from .files.reader import find_project, load_into, read_project
from .files.writer import project_files, single_file
from .output import check_targets, write_files
from .reading.text import refusal, unreadable
from .scenario import OutputError, Scenario

if TYPE_CHECKING:
    from .analyses.result import Result

AnyPath = str | PathLike[str]

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES, ".xlsb", ".xls", ".ods")


def load(path: AnyPath, *, also: Iterable[AnyPath] = (), unfinished: bool = False) -> Scenario:
    """Read a .project file, a folder that holds one, or a HOPLITE workbook.

    `also` names .mix, .session, .target or .alloc files, or tables of waits by band, to read over it. With
    `unfinished`, blank
    beds and a mix that does not add up are let through, to be mended before any analysis.
    """
    scenario = with_files(_read(Path(path)), [Path(each) for each in also])
    if not unfinished:
        scenario.require_complete()
    return scenario


def with_files(scenario: Scenario, paths: Sequence[Path]) -> Scenario:
    """Tables of waits are read together, as they may be months of one list. A .toml is their mapping."""
    tables = [each for each in paths if each.suffix.lower() in TABLE_SUFFIXES]
    mappings = [each for each in paths if tables and each.suffix.lower() == ".toml"][:1]
    for each in (each for each in paths if each not in (*tables, *mappings)):
        scenario = load_into(scenario, each)
    if not tables:
        return scenario
    from .records import RecordMapping, read_mapping
    from .records.waits.loading import with_waits

    return with_waits(scenario, tables, read_mapping(mappings[0]) if mappings else RecordMapping())


def _read(path: Path) -> Scenario:
    try:
        path.stat()
    except OSError as error:
        raise unreadable(path, error) from None
    if path.is_dir():
        return read_project(find_project(path))
    if path.suffix.lower() == ".project":
        return read_project(path)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        from .workbook.reader import read_workbook

        return read_workbook(path)
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        remedy = "Open it and save it as .xlsx. If it holds records, use `hoplite import`."
        raise refusal(str(path), f"a scenario cannot be read from a {path.suffix.lower()} file. {remedy}")
    raise refusal(str(path), "this is not a scenario. Give a .project file, its folder, or a .xlsx or .xlsm.")


def export(scenario: Scenario, path: AnyPath, *, force: bool = False) -> list[Path]:
    """Write the paper's text files into a folder, and return their paths.

    A path that ends in .project names the files; one that ends in .mix, .session, .target or
    .alloc writes that file alone. Nothing is deleted: a file of an earlier export that this one
    has no need of stays, and the project no longer names it.
    """
    path = Path(path)
    if path.suffix.lower() in formats.SINGLE_FILES:
        files = single_file(scenario, path)
    elif path.suffix.lower() == ".project":
        files = project_files(scenario, path.parent, path.stem)
    elif path.suffix.lower() in (*WORKBOOK_SUFFIXES, *formats.PROJECT_ENTRIES):
        remedy = "Name a folder or a .project file. For a workbook, use `hoplite workbook`."
        raise OutputError(f"{path} is not a file that can be exported on its own. {remedy}")
    else:
        files = project_files(scenario, path)
    write_files(files, force=force, inputs=scenario.origin.paths)
    return list(files)


def write_workbook(
    scenario: Scenario | None,
    path: AnyPath,
    *,
    results: "Iterable[str | Result] | None" = None,
    force: bool = False,
) -> list[str]:
    """Write a .xlsx or .xlsm, empty if there is no scenario. Returns why any result was left out.

    `results` holds results that you have, names of result sheets, or "all". By default the
    workbook gets every result that the inputs allow. It opens on the one result that is named, or
    else on Overview.
    """
    from .sheets.book import book_of
    from .workbook.writer import workbook_bytes

    path = Path(path)
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise OutputError(f"{path}: a workbook's name must end in .xlsx, or in .xlsm for one with buttons.")
    inputs = scenario.origin.paths if scenario else []
    check_targets([path], force=force, inputs=inputs)
    macros = path.suffix.lower() == ".xlsm"
    book = book_of(scenario, results, macros=macros)
    data = workbook_bytes(book.layouts, macros=macros, opens_on=book.opens_on)
    write_files({path: data}, force=force, inputs=inputs)
    return book.left_out
