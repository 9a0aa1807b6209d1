"""Which layout a result gets: the paper's figure, the Overview, or the one that serves every other result."""

from ...analyses.result import Result
from ...catalogue.questions import BOOKABLE, OVERVIEW, QUESTIONS, Question
from ..layout import Layout, Span
from . import result_layout
from .kept_bookable import keep_for_overview

_FIGURES = ("capacity-1", "capacity-2")


def layout_of(result: Result, made_with: str) -> Layout:
    """`made_with` is the fingerprint of the workbook's inputs."""
    question = QUESTIONS[result.report.question]
    if question.key in _FIGURES:
        from .capacity_layout import capacity_layout

        return capacity_layout(question, result, made_with)  # type: ignore[arg-type]
    if question.key == OVERVIEW:
        from .overview_layout import overview_layout

        return overview_layout(question, result, made_with)  # type: ignore[arg-type]
    layout = result_layout.result_layout(question, result, made_with)
    if question.key == BOOKABLE:
        keep_for_overview(layout, result, made_with)
    return layout


def status_cell(question: Question) -> Span:
    """Where a question's sheet says that it is old."""
    if question.key in _FIGURES:
        from . import capacity_layout

        return capacity_layout.STATUS
    return result_layout.STATUS
