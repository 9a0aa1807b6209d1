"""Bookable's answer, kept on its sheet so that the Overview can show it without simulating again."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..layout import Layout, Span

if TYPE_CHECKING:
    from ...analyses.summing_up.overview import Simulated

KEPT_IN = Span(1, 1, 2, 64)


def _mark(made_with: str) -> str:
    return f"Kept, with its warnings, for the Overview of inputs {made_with}"


def keep_for_overview(layout: Layout, result: Any, made_with: str) -> None:
    """In the second row, beyond what is printed."""
    from ...analyses.summing_up.overview import Simulated

    column, kept = len(layout.widths) + 2, Simulated.of(result)
    layout.write(2, column, kept.planned_patients, "count")
    layout.write(2, column + 1, _mark(made_with), "caption")
    layout.write(
        2, column + 2, json.dumps([kept.often_cancelled, *kept.warnings], ensure_ascii=False), "caption"
    )


def kept_answer(rows: Sequence[Sequence[Any]], made_with: str) -> "Simulated | None":
    """From the cells of KEPT_IN. None unless they are for the inputs with this fingerprint."""
    from ...analyses.summing_up.overview import Simulated

    (headline, *_), second = rows
    for figure, mark, more in zip(second, second[1:], second[2:], strict=False):
        if mark == _mark(made_with) and isinstance(figure, float) and isinstance(headline, str):
            with suppress(ValueError, TypeError):  # the cell was typed over
                often_cancelled, *warnings = map(str, json.loads(more))
                return Simulated(figure, headline, often_cancelled, tuple(warnings))
    return None
