"""Which layout a result gets: the paper's figure, the Overview, or the one that serves every other result."""

from ...analyses.result import Result
from ...catalogue.questions import KEPT_FOR_OVERVIEW, OVERVIEW, QUESTIONS, Question
from ..freshness import add_status
from ..layout import Layout, Span
from . import capacity_layout, grid
from .kept import keep_for_overview
from .overview_layout import overview_layout
from .result_layout import result_layout

_FIGURES = ("capacity-1", "capacity-2")


def layout_of(result: Result, made_with: str, *, has_buttons: bool = True) -> Layout:
    """`made_with` is the fingerprint of the workbook's inputs."""
    question = QUESTIONS[result.report.question]
    if question.key in _FIGURES:
        layout = capacity_layout.capacity_layout(question, result)  # type: ignore[arg-type]
    else:
        layout = (overview_layout if question.key == OVERVIEW else result_layout)(question, result)
    button = question.label if question.button else "its button"
    add_status(layout, _status(question), made_with, f"Press {button} again." if has_buttons else "")
    if question.key in KEPT_FOR_OVERVIEW:
        keep_for_overview(layout, result, made_with)
    return layout


def status_cell(question: Question) -> Span:
    """Where a question's sheet says that it is old."""
    return Span.cell(*_status(question)[:2])


def _status(question: Question) -> Span:
    return capacity_layout.STATUS if question.key in _FIGURES else grid.STATUS
