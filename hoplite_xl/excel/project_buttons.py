"""Buttons that open, save and compare projects."""

from contextlib import suppress
from pathlib import Path

from ..files import formats
from ..files.reader import load_into
from ..files.writer import project_files, single_file
from ..output import safe_stem, write_files
from ..scenario import HopliteError, InputError, Scenario
from ..scenario.words import listed, quoted
from ..sheets.inputs import input_sheets as sheets
from ..sheets.start import START
from ..storage import load
from .desk import Desk
from .input_buttons import apply

_SCENARIOS = {"HOPLITE project or workbook": "*.project;*.xlsx;*.xlsm"}
_PARTS = {formats.PROJECT_ENTRIES[suffix]: f"*{suffix}" for suffix in formats.SINGLE_FILES}
_MOST_RECENT = 8
REPLACE = "This replaces everything on the input sheets, and cannot be undone."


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


def take_over(desk: Desk, scenario: Scenario | None) -> Desk:
    """Replace all of the inputs, and bring the results up to date with them."""
    after = desk.replace_inputs(scenario)
    after.refresh()
    return after


def new(desk: Desk) -> None:
    desk.book.confirm(f"Start a new, empty hospital? {REPLACE}")
    after = take_over(desk, None)
    after.show(after.tables[sheets.HOSPITAL].grid.title)


def _open(desk: Desk, path: Path) -> None:
    scenario = load(path, unfinished=True)
    desk.book.confirm(f"Open {scenario.name} from {path.name}? {REPLACE}")
    after = take_over(desk, scenario)
    _remember(path)
    if after.description.has_result(START):
        after.show(START)


def open_project(desk: Desk) -> None:
    _open(desk, Path(desk.book.choose_file("Open a project", _SCENARIOS)))


def recent(desk: Desk) -> None:
    paths = {str(number): path for number, path in enumerate(_recent(), 1)}
    if not paths:
        desk.book.tell("No project has been opened or saved yet. Press Open to choose one.")
        return
    lines = [f"{number}  {path.name[:50]} in {path.parent.name[:40]}" for number, path in paths.items()]
    chosen = desk.book.ask_text("\n".join(["Type the number of the project to open:", "", *lines]))
    if chosen not in paths:
        raise InputError(f"{quoted(chosen)} is not on the list. Type a number from 1 to {len(paths)}.")
    _open(desk, paths[chosen])


def _save(desk: Desk, files: dict[Path, bytes]) -> None:
    if existing := [path.name for path in files if path.exists()]:
        desk.book.confirm(f"Replace {listed(existing, 8)}?")
    write_files(files, force=bool(existing))
    desk.book.tell(f"Saved {listed([path.name for path in files], 8)} in {next(iter(files)).parent}.")


def save(desk: Desk) -> None:
    suggested = f"{safe_stem(desk.scenario.name)}.project"
    path = Path(desk.book.choose_file("Save the project", {"HOPLITE project": "*.project"}, suggested))
    files = project_files(
        desk.scenario, path.parent, path.stem if path.suffix.lower() == ".project" else path.name
    )
    _save(desk, files)
    _remember(next(iter(files)))


def save_part(desk: Desk) -> None:
    path = desk.book.choose_file("Save one file: choose its type", _PARTS, safe_stem(desk.scenario.name))
    _save(desk, single_file(desk.scenario, Path(path)))


def load_part(desk: Desk) -> None:
    scenario = desk.scenario
    path = Path(desk.book.choose_file("Load one file", {"Part of a project": ";".join(_PARTS.values())}))
    loaded = load_into(scenario, path)
    what = formats.PROJECT_ENTRIES[path.suffix.lower()].lower()
    desk.book.confirm(f"Replace the {what} inputs with those of {path.name}? This cannot be undone.")
    if path.suffix.lower() == ".alloc":
        after = desk.replace_inputs(loaded, [sheets.ALLOCATION])
        after.publish([])
        after.show(after.tables[sheets.ALLOCATION].grid.title)
    else:
        apply(desk, loaded)


def compare(desk: Desk) -> None:
    from ..analyses.what_to_change.compare import compare as compared

    desk.scenario.require_complete()
    other = load(desk.book.choose_file("Compare with", _SCENARIOS))
    layout = desk.layout(compared([desk.scenario, other]))
    desk.publish([layout])
    desk.show(layout.name)
