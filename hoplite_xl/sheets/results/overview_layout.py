"""The Overview as one upright page: the verdict, four large figures, the findings, charts and assumptions."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...analyses.phrases import beside, period, planned_noun
from ...analyses.result import Value
from ...analyses.summing_up.overview import Overview
from ...analyses.what_to_change.bottlenecks import Bottlenecks
from ...catalogue.questions import Question
from ...scenario.findings import is_flagged
from ...scenario.words import figure, listed, sentence
from ..freshness import add_status
from ..layout import ROW_HEIGHT, Layout, Printing, Span
from .charts import add_chart, drawings_of
from .result_layout import STATUS

# Four tiles of two columns each, with a narrow column between one and the next.
_WIDTHS = dict(enumerate([*(19, 12, 1) * 3, 19, 12], 1))
_RIGHT, _MIDDLE = len(_WIDTHS), 6
_CHART_HEIGHT, _MOST_CHART_HEIGHT = 195, 240


class _Tile(NamedTuple):
    label: str
    value: Value
    caption: str = ""
    needs_action: bool = False


def overview_layout(question: Question, result: Overview, made_with: str) -> Layout:
    layout = Layout(question.sheet, widths=dict(_WIDTHS))
    layout.paragraph(Span(1, 1, 1, _RIGHT), f"{result.scenario.name}: overview", "banner", padding=14)
    add_status(layout, STATUS._replace(right=_RIGHT), made_with, f"Press {question.label} again.")
    layout.paragraph(Span(3, 1, 3, _RIGHT), result.headline, "verdict", padding=8)
    for left, tile in zip(range(1, _RIGHT, 3), _tiles(result), strict=True):
        _add_tile(layout, 4, left, tile)
    layout.heights[7] = 8
    row = 8
    for topic, finding, is_answered in result.findings:
        layout.write(row, 1, topic, "topic")
        style = "flag" if is_flagged(finding) else "text" if is_answered else "unanswered"
        layout.paragraph(Span(row, 2, row, _RIGHT), finding, style, padding=5)
        row += 1
    if result.warnings:
        layout.write(row, 1, "Warnings", "topic")
        layout.paragraph(Span(row, 2, row, _RIGHT), "\n".join(map(str, result.warnings)), "flag", padding=5)
        row += 1
    layout.heights[row] = 8
    drawings = drawings_of(question.plots, result.report.tables, result)
    placed, row = [], row + 1
    for start in range(0, len(drawings), 2):
        pair = [each.within(_MOST_CHART_HEIGHT) for each in drawings[start : start + 2]]
        height = max([_CHART_HEIGHT, *(each.height for each in pair if each.plot.kind == "bar")])
        bottom = row + math.ceil(height / ROW_HEIGHT) - 1
        sides = [(1, _MIDDLE - 1), (_MIDDLE + 1, _RIGHT)] if pair[1:] else [(1, _RIGHT)]
        placed += [(each, Span(row, a, bottom, b)) for each, (a, b) in zip(pair, sides, strict=True)]
        layout.heights[bottom + 1], row = 6, bottom + 2
    layout.write(row, 1, "Assumptions", "section")
    layout.paragraph(Span(row + 1, 1, row + 1, _RIGHT), " ".join(result.assumptions), "notes", padding=6)
    layout.printing = Printing(Span(1, 1, row + 1, _RIGHT), is_one_page=True, is_upright=True)
    row, beyond = 8, _RIGHT + 2
    for drawing, place in placed:
        row = add_chart(layout, drawing, place, row, beyond)
    layout.widths |= {beyond: 34, beyond + 1: 20, beyond + 2: 14}
    return layout


def _tiles(result: Overview) -> Iterator[_Tile]:
    scenario, most, targets = result.scenario, result.capacity, result.targets
    patients = f"{planned_noun(scenario)}s {period(scenario)}"
    if not scenario.planned_types:
        yield _Tile("Emergencies", scenario.emergency_patients, period(scenario))
    elif most:
        yield _Tile("Ceiling", most.planned_patients, patients + beside(scenario), not most.planned_patients)
    elif result.is_overloaded:
        yield _Tile("Ceiling", "None", "the emergencies alone do not fit", needs_action=True)
    else:
        yield _Tile("Ceiling", "Not known", "See below")
    if result.bookable:
        cancelled = f"with at most {figure(scenario.options.cancelled_percent)}% cancelled"
        yield _Tile("Bookable", sentence(result.bookable_in_words), f"{patients}, {cancelled}")
    elif result.week:
        day = result.week.fullest_day
        is_level = all(day.mean - each.mean < 0.05 for each in result.week.all_wards)
        wanted = f"{figure(day.mean, 0)} of {day.beds:,} ward beds wanted, on average"
        yield _Tile("Fullest day", "All alike" if is_level else day.day_name, wanted, day.mean > day.beds)
    else:
        yield _Tile("Fullest day", "Not known", "See below")
    if targets:
        asked = f"{figure(targets.planned_patients, 1)} {patients}"
        fits = not targets.plan.planned_shortage
        yield _Tile("Targets", "Fit on average" if fits else "Do not fit", asked, not fits)
    else:
        yield _Tile("Targets", "None")
    if result.limits:
        first, *others = result.limits.limiting or ["No resource"]
        yield _Tile("Limited by", first, f"also {listed(others, 2)}" if others else _gain_of(result.limits))
    else:
        yield _Tile("Limited by", "Emergencies" if result.is_overloaded else "Not known")


def _gain_of(limits: Bottlenecks) -> str:
    scenario = limits.scenario
    for at, gain in limits.limits.gains.items():
        return f"one more {scenario.units[at].space_noun} adds {figure(gain, 1)} {period(scenario)}"
    return ""


def _add_tile(layout: Layout, top: int, left: int, tile: _Tile) -> None:
    label, value, caption = (Span(row, left, row, left + 1) for row in range(top, top + 3))
    layout.paragraph(label, tile.label, "tile label", padding=6)
    text = str(tile.value) if isinstance(tile.value, str) else ""
    size = "figure" if layout.lines_of(text, value, "figure") == 1 else "long figure"
    layout.paragraph(value, text, f"{size} flag" if tile.needs_action else size, padding=4)
    layout.put(value.top, left, [[tile.value]])
    layout.paragraph(caption, tile.caption, "tile caption", padding=6)
