"""Which layout a result gets: the paper's figure, or the one that serves every other result."""

from ...analyses.result import Result
from ...catalogue.questions import QUESTIONS, Question
from ..layout import Layout, Span
from . import result_layout

_FIGURES = ("capacity-1", "capacity-2")


def layout_of(result: Result, made_with: str) -> Layout:
    """`made_with` is the fingerprint of the workbook's inputs."""
    question = QUESTIONS[result.report.question]
    if question.key in _FIGURES:
        from .capacity_layout import capacity_layout

        return capacity_layout(question, result, made_with)  # type: ignore[arg-type]
    return result_layout.result_layout(question, result, made_with)


def status_cell(question: Question) -> Span:
    """Where a question's sheet says that it is old."""
    if question.key in _FIGURES:
        from . import capacity_layout

        return capacity_layout.STATUS
    return result_layout.STATUS
