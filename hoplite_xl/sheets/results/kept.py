"""A simulation's answer, kept on its sheet so that the Overview can show it without simulating again."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ...analyses.result import Result
from ...analyses.summing_up.simulated import Simulated
from ..layout import Layout, Span

KEPT_IN = Span(2, 1, 2, 64)


def _mark(made_with: str) -> str:
    return f"(Kept for the Overview of inputs {made_with})"


def keep_for_overview(layout: Layout, result: Result, made_with: str) -> None:
    """In the second row, beyond what is printed. The mark beside it stops the text from running on."""
    assert layout.printing
    column = layout.printing.area.right + 2
    layout.write(KEPT_IN.top, column, Simulated.of(result).as_text(), "caption")
    layout.write(KEPT_IN.top, column + 1, _mark(made_with), "caption")


def kept_answer(rows: Sequence[Sequence[Any]], made_with: str) -> Simulated | None:
    """From the cells of KEPT_IN. None unless they are for the inputs with this fingerprint."""
    for text, mark in pairwise(rows[0]):
        if mark == _mark(made_with):
            with suppress(ValueError, TypeError):  # the cell was typed over
                return Simulated.from_text(text)
    return None
