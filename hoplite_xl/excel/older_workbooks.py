"""A saved workbook has only the macros, input sheets and styles of its day."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from functools import partial

from ..scenario import OutputError
from ..sheets.styles import PREFIX, STYLES

RELEASE_1_SHEETS = (
    *("Hospital", "Wards", "Patient Types", "Sub Types", "Allocation", "Options"),
    *("Pathways", "Resources", "Resource Use", "Import Mapping"),
)
_KINDS = ("text", "flag", "index", "value", "number", "whole", "percent", "money")
RELEASE_1_STYLES = (
    *_KINDS,
    *(f"total {kind}" for kind in _KINDS),
    *("mixed", "banner", "headline", "answer", "finding", "title", "section", "prose", "note", "notes"),
    *("warning", "header", "header right", "optional header", "optional header right"),
    *("input", "input text", "input setting", "calculated"),
)


def too_old(problem: str, remedy: str) -> OutputError:
    return OutputError(
        f"{problem}, which this workbook's macros are too old to read. Nothing was changed. Make a copy of "
        f"the HOPLITE.xlsm that came with this version, and there {remedy}"
    )


def with_known_styles(steps: Sequence[Sequence[object]], known: Sequence[str]) -> Iterator[Sequence[object]]:
    """A style that the workbook lacks becomes the most like it that it has, with its own number format."""
    for step in steps:
        if step[0] != "style" or (name := str(step[2]).removeprefix(PREFIX)) in known:
            yield step
        else:
            nearest = max((each for each in known if each in STYLES), key=partial(_likeness, name))
            yield "style", step[1], PREFIX + nearest
            yield "format", step[1], STYLES[name].number_format


def _likeness(first: str, second: str) -> tuple[int, ...]:
    one, other = STYLES[first], STYLES[second]
    alike = sum(mine == its for mine, its in zip(astuple(one), astuple(other), strict=True))
    return (one.colour == other.colour) + (one.fill == other.fill), alike
