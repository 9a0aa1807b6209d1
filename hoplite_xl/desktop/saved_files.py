"""Reading what the user has saved, and writing a new workbook beside it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..output import lock_of, write_files
from ..reading.open_files import FileRefused
from ..scenario import OutputError
from .screen import PROGRAM, Outcome, Say, Screen


def read_saved(screen: Screen, paths: Sequence[Path], read: Callable[[Path], Outcome]) -> list[Outcome]:
    for path in filter(lock_of, paths):
        screen.choose(
            f"{path.name} is open, and HOPLITE sees only what has been saved. If you have changed it, save "
            "it now.",
            ["It is saved"],
        )

    def read_one(say: Say, path: Path) -> Outcome:
        say(f"Reading {path.name}")
        return read(path)

    return until_read(screen, lambda: screen.working(lambda say: [read_one(say, path) for path in paths]))


def until_read(screen: Screen, read: Callable[[], Outcome]) -> Outcome:
    while True:
        try:
            return read()
        except FileRefused as error:
            screen.choose(str(error), ["Try again"])


def write_beside(source: Path, what: str, data: bytes, inputs: list[Path]) -> Path:
    """Over an earlier one only if that is closed and nobody has saved it: it holds inputs too."""
    from ..workbook.package import is_as_written

    names = (f"{source.stem} {what}{f' {number}' if number > 1 else ''}.xlsx" for number in count(1))
    while (path := source.absolute().with_name(next(names))).exists():
        with suppress(OutputError):
            if is_as_written(path):
                write_files({path: data}, force=True, inputs=inputs)
                return path
    try:
        write_files({path: data}, force=False)
    except OutputError as error:
        remedy = f"Copy {source.name} to a folder of your own, and drop the copy on {PROGRAM}."
        raise OutputError(f"{error}\n\n{remedy}") from None
    return path


def show(screen: Screen, path: Path) -> None:
    try:
        screen.open(path)
    except OSError:
        screen.tell(f"HOPLITE wrote {path}, but no program would open it. Open it in Excel yourself.")
