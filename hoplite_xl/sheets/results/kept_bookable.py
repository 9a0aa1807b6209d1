"""Bookable's answer, kept on its sheet so that the Overview can show it without simulating again."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..layout import Layout, Span

if TYPE_CHECKING:
    from ...analyses.summing_up.overview import Simulated

KEPT_IN = Span(1, 1, 2, 60)


def _mark(made_with: str) -> str:
    return f"Kept for the Overview of inputs {made_with}"


def keep_for_overview(layout: Layout, result: Any, made_with: str) -> None:
    """In the second row, beyond what is printed."""
    column = len(layout.widths) + 2
    layout.write(2, column, result.planned_patients, "count")
    layout.write(2, column + 1, _mark(made_with), "caption")


def kept_answer(rows: Sequence[Sequence[Any]], made_with: str) -> "Simulated | None":
    """From the cells of KEPT_IN. None unless they are for the inputs with this fingerprint."""
    from ...analyses.summing_up.overview import Simulated

    (headline, *_), second = rows
    for figure, mark in zip(second, second[1:], strict=False):
        if mark == _mark(made_with) and isinstance(figure, float) and isinstance(headline, str):
            return Simulated(figure, headline)
    return None
