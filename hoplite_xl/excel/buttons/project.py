"""Buttons that open, save and compare projects."""

from contextlib import suppress
from pathlib import Path

from ...files import formats
from ...files.examples import EXAMPLES
from ...files.writer import project_files, single_file
from ...output import safe_stem, write_files
from ...scenario import HopliteError, InputError, Scenario
from ...scenario.words import listed, quoted
from ...sheets.inputs import input_sheets as sheets
from ...sheets.inputs.edits import format_edits
from ...sheets.inputs.layouts import records_of
from ...sheets.start import START
from ...storage import TABLE_SUFFIXES, load, with_files
from ..hospital_book import HospitalBook
from ..open_book import shortened
from .inputs import apply

_SCENARIOS = {"HOPLITE project or workbook": "*.project;*.xlsx;*.xlsm"}
_PARTS = {formats.PROJECT_ENTRIES[suffix]: f"*{suffix}" for suffix in formats.SINGLE_FILES}
_MOST_RECENT = 8


def _recent_file() -> Path:
    """With the user, not in the workbook: paths mean nothing on a colleague's machine."""
    return Path.home() / ".hoplite" / "recent.txt"


def _recent() -> list[Path]:
    try:
        return [Path(line) for line in _recent_file().read_text("utf-8").splitlines() if Path(line).is_file()]
    except (OSError, ValueError):
        return []


def _remember(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *_recent()]))[:_MOST_RECENT]
    with suppress(HopliteError, ValueError):  # the list is only a convenience
        write_files({_recent_file(): "\n".join(map(str, paths)).encode()}, force=True)


def take_over(book: HospitalBook, scenario: Scenario | None) -> HospitalBook:
    """Replace all of the inputs, and bring the results up to date with them."""
    after = book.replace_inputs(scenario)
    after.refresh()
    return after


def new(book: HospitalBook) -> None:
    book.excel.confirm_new_hospital("Start a new, empty hospital?")
    after = take_over(book, None)
    after.show(after.tables[sheets.HOSPITAL].grid.title)


def _open(book: HospitalBook, path: Path) -> None:
    scenario = load(path, unfinished=True)
    book.require_sheets_for(scenario)
    book.excel.confirm_new_hospital(f"Open {scenario.name} from {path.name}?")
    after = take_over(book, scenario)
    _remember(path)
    if after.description.has_result(START):
        after.show(START)


def open_project(book: HospitalBook) -> None:
    _open(book, Path(book.excel.choose_file("Open a project", _SCENARIOS)))


def open_example(key: str, book: HospitalBook) -> None:
    example = EXAMPLES[key]
    scenario = load(example.path)
    book.excel.confirm_new_hospital(f"Load the example, {example.label}?")
    after = take_over(book, scenario)
    if after.description.has_result(START):
        after.show(START)


def recent(book: HospitalBook) -> None:
    paths = {str(number): path for number, path in enumerate(_recent(), 1)}
    if not paths:
        book.excel.tell("No project has been opened or saved yet. Press Open to choose one.")
        return
    lines = [f"{number}  {path.name[:50]} in {path.parent.name[:40]}" for number, path in paths.items()]
    chosen = book.excel.ask_text("\n".join(["Type the number of the project to open:", "", *lines]))
    if chosen not in paths:
        raise InputError(f"{quoted(chosen)} is not on the list. Type a number from 1 to {len(paths)}.")
    _open(book, paths[chosen])


def _save(book: HospitalBook, files: dict[Path, bytes]) -> None:
    if existing := [path.name for path in files if path.exists()]:
        book.excel.confirm(f"Replace {listed(existing, 8)}?")
    write_files(files, force=bool(existing))
    book.excel.tell(f"Saved {listed([path.name for path in files], 8)} in {next(iter(files)).parent}.")


def save(book: HospitalBook) -> None:
    suggested = f"{safe_stem(book.scenario.name)}.project"
    path = Path(book.excel.choose_file("Save the project", {"HOPLITE project": "*.project"}, suggested))
    files = project_files(
        book.scenario, path.parent, path.stem if path.suffix.lower() == ".project" else path.name
    )
    _save(book, files)
    _remember(next(iter(files)))


def save_part(book: HospitalBook) -> None:
    path = book.excel.choose_file("Save one file: choose its type", _PARTS, safe_stem(book.scenario.name))
    _save(book, single_file(book.scenario, Path(path)))


def _sheets_that_differ(one: Scenario, other: Scenario) -> list[sheets.InputSheet]:
    return [each for each in sheets.INPUT_SHEETS if records_of(each, one) != records_of(each, other)]


def load_part(book: HospitalBook) -> None:
    scenario, tables = book.scenario, ";".join(f"*{suffix}" for suffix in TABLE_SUFFIXES)
    kinds = {"Part of a project": ";".join(_PARTS.values()), "Waits by band": tables}
    path = Path(book.excel.choose_file("Load one file", kinds))
    loaded = with_files(scenario, [path])
    book.require_sheets_for(loaded)
    is_table = path.suffix.lower() in TABLE_SUFFIXES
    what = "waiting list" if is_table else formats.PROJECT_ENTRIES[path.suffix.lower()].lower()
    taken = "".join(f"\n\n{each}" for each in (*loaded.origin.notes[:1], loaded.notes) if is_table)
    book.excel.confirm_rewriting(
        f"Replace the {what} inputs with those of {path.name}? This cannot be undone.{taken}"
    )
    changed = _sheets_that_differ(loaded, scenario)
    if not {*changed} <= {sheets.TYPES, sheets.SUB_TYPES}:
        after = book.replace_inputs(loaded, changed)
        after.publish([])
        after.show(after.tables[changed[-1]].grid.title)
    else:
        apply(book, loaded)


def apply_package(book: HospitalBook) -> None:
    scenario, found = book.scenario, book.answers.ask("cheapest-package")
    if found.changes_nothing:
        return book.excel.tell(f"Nothing was changed. {found.headline}")
    applied = found.with_package()
    changed = _sheets_that_differ(applied, scenario)
    book.excel.confirm_rewriting(
        f"{shortened(found.report.brief.first_part, 600)}\n\nPut it in the inputs? That writes "
        f"{listed([each.name for each in changed], 9)} anew, and takes these options off What-ifs. This "
        "cannot be undone."
    )
    after = book.replace_inputs(applied, changed)
    if edits := format_edits(after.tables, applied):
        after.edit(edits)
        after = HospitalBook(book.excel)
    after.refresh()
    return after.show(after.tables[changed[0]].grid.title)


def compare(book: HospitalBook) -> None:
    from ...analyses.what_to_change.compare import compare as compared

    book.scenario.require_complete()
    if book.scenario.what_ifs:
        layout = book.layout(book.answers.result("compare"))
    else:
        layout = book.layout(
            compared([book.scenario, load(book.excel.choose_file("Compare with", _SCENARIOS))])
        )
    book.publish([layout])
    book.show(layout.name)
