"""A workbook to start from."""

from ..files.examples import EXAMPLES
from ..scenario import OutputError
from ..storage import load, write_workbook
from .saved_files import show
from .screen import PROGRAM, Say, Screen


def new_workbook(screen: Screen, example: str | None, suffix: str = ".xlsx") -> None:
    """Empty, without the key of an example."""
    name = EXAMPLES[example].label if example else "My hospital"
    path = screen.file_to_write("Save the new workbook", name + suffix)
    if path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
    if path.exists():
        raise OutputError(
            f"{path} already exists, and was left as it is. Start {PROGRAM} again, and give another name."
        )

    def write(say: Say) -> None:
        say(f"Writing {path.name}")
        # Without buttons, results here would only grow old beside those of the results workbook.
        results: list[str] | None = None if suffix == ".xlsm" else []
        write_workbook(load(EXAMPLES[example].path) if example else None, path, results=results)

    screen.working(write)
    show(screen, path)


def example_workbook(screen: Screen) -> None:
    keys = {each.label: key for key, each in EXAMPLES.items()}
    about = "\n\n".join(f"{each.label}: {each.about}" for each in EXAMPLES.values())
    new_workbook(screen, keys[screen.choose(about, list(keys))])
