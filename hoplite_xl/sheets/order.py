"""The order of the tabs: the paper for the board, Start, the other results, and then the inputs."""

from collections.abc import Sequence
from typing import Literal

from ..catalogue.questions import OVERVIEW, QUESTIONS
from .start import START

# Printed together, these say how the hospital stands, what the options would do, and which to choose.
_FOR_THE_BOARD = (OVERVIEW, "compare", "cheapest-package")

Neighbour = tuple[Literal["after", "before"], str]


def result_titles() -> list[str]:
    """Of every result sheet that a workbook can have, and Start."""
    first = [QUESTIONS[key].sheet for key in _FOR_THE_BOARD]
    return [*first, START, *(each.sheet for each in QUESTIONS.values() if each.sheet not in first)]


def opening_sheet(named: Sequence[str], results: Sequence[str]) -> str:
    """The one result that was asked for by name, or else the first of those that the workbook has."""
    return named[0] if len(set(named)) == 1 else min(results, key=result_titles().index, default=START)


def neighbour_of(title: str, present: Sequence[str]) -> Neighbour | None:
    """Where a new result sheet goes among those that are `present`, which the user may have rearranged."""
    order = [each.lower() for each in result_titles()]
    if title.lower() not in order:
        return None
    known = [each for each in present if each.lower() in order]
    earlier = [each for each in known if order.index(each.lower()) < order.index(title.lower())]
    if earlier:
        return "after", earlier[-1]
    return ("before", known[0]) if known else None
