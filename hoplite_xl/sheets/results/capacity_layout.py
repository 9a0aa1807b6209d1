"""Capacity 1 and Capacity 2: columns A to H are the paper's Figures 7 and 8, growing with the hospital."""

import math
from collections.abc import Sequence

from ...analyses.how_many.capacity import Capacity
from ...analyses.plan_result import percent
from ...analyses.result import Value
from ...catalogue.questions import Question
from ...scenario.units import THEATRES
from ...scenario.words import figure
from ...solving.plan import Plan
from ..freshness import add_status
from ..layout import ROW_HEIGHT, Layout, Span, width_for
from .charts import CHART_WIDTH, add_chart

_NAMES, _BESIDE, _CHARTS = 9, 10, 12
STATUS = Span.cell(2, _NAMES)

# A heading and the style of the cells under it.
Heading = tuple[str, str]
Rows = list[list[Value]]


def capacity_layout(question: Question, result: Capacity, made_with: str) -> Layout:
    plan, scenario = result.plan, result.scenario
    by_theatre = scenario.options.view == "theatre"
    group = ("GROUP" if by_theatre else "TYPE", "index")
    wards = [unit.name for unit in scenario.units]
    types = [each.name for each in scenario.types]
    layout = Layout(question.sheet, widths=dict.fromkeys(range(1, _NAMES), 13.0))
    layout.widths |= {
        1: width_for(wards, 14),
        2: 15.5,
        3: 14,
        4: width_for(wards, 16 if by_theatre else 13),
        8: 15.5,
        11: 2,
        _CHARTS: CHART_WIDTH,
    }
    layout.widths[_NAMES] = width_for([*types, *wards, *(p.sub_type.name for p in scenario.profiles)], 16)
    layout.widths[_BESIDE] = width_for([*types, *map(result.status_of, range(len(wards)))], 16)
    layout.style(Span(1, 1, 1, _CHARTS), "headline")
    layout.put(1, 1, [["CAPACITY"]])
    layout.write(1, 2, plan.planned, "answer")
    layout.paragraph(Span(1, _NAMES, 1, _CHARTS), result.headline, "headline", padding=12)
    add_status(layout, STATUS._replace(right=_CHARTS), made_with, f"Press {question.sheet} again.")

    headings, rows = _theatre_shares(plan) if by_theatre else _patient_shares(plan)
    by_type = _block(layout, 3, [group, *headings], rows, [[name, None] for name in types], "PATIENT TYPE")
    sub_types = _sub_types(layout, by_type.bottom + 2, plan, group)
    allocation = _allocation(
        layout, sub_types.bottom + 2, plan, [group, ("PATH" if by_theatre else "SUB", "whole")]
    )
    resources = _resources(layout, allocation.bottom + 2, result)

    row = _notes(layout, result, resources.top - 1)
    for title, block, column in (("Patients by type", by_type, 2), ("Use of resources (%)", resources, 5)):
        names, values = (block._replace(left=at, right=at) for at in (_NAMES, column))
        row = add_chart(layout, row, _CHARTS, title, names, [values])
    return layout


def _block(
    layout: Layout, top: int, headings: Sequence[Heading], rows: Rows, names: Rows, *beside: str
) -> Span:
    """One of the figure's blocks, with names beside it. Returns the cells under its header."""
    gap = [("", "text")] * (_NAMES - 1 - len(headings))
    last = (beside[1] if beside[1:] else "", "flag" if beside[1:] == ("STATUS",) else "text")
    columns = [*headings, *gap, (beside[0], "text"), last]
    layout.put(top, 1, [[heading for heading, _ in columns], *rows])
    layout.put(top + 1, _NAMES, names)
    layout.heights[top] = 20
    layout.grow_rows(top + 1, top + len(rows))
    for at, (_, style) in enumerate(columns, 1):
        layout.style(Span.cell(top, at), "header" if style in ("text", "index", "flag") else "header right")
        layout.style(Span(top + 1, at, top + len(rows), at), style)
    return Span(top + 1, 1, top + len(rows), _BESIDE)


def _numbers(*headings: str) -> list[Heading]:
    return [(heading, "number") for heading in headings]


def _share(fraction: float) -> float:
    return round(100 * fraction, 10)


def _patient_shares(plan: Plan) -> tuple[list[Heading], Rows]:
    pairs = enumerate(zip(plan.by_type, plan.scenario.case_shares, strict=True), 1)
    return _numbers("#OF", "CASEMIX(%)"), [[number, count, _share(share)] for number, (count, share) in pairs]


def _theatre_shares(plan: Plan) -> tuple[list[Heading], Rows]:
    total = plan.scenario.units[THEATRES].available_hours
    types = enumerate(
        zip(plan.by_type, plan.theatre_hours_by_type, plan.scenario.case_shares, strict=True), 1
    )
    rows: Rows = [
        [number, count, hours, share * total, percent(hours, share * total), _share(share)]
        for number, (count, hours, share) in types
    ]
    return _numbers("#OF", "OT HRS", "AVAIL OT HRS", "%USED", "CASEMIX(%)"), rows


def _sub_types(layout: Layout, top: int, plan: Plan, group: Heading) -> Span:
    scenario = plan.scenario
    rows: Rows = [
        [
            p.type_index + 1,
            p.sub_index + 1,
            n,
            n * p.theatre_hours,
            n * p.bed_hours,
            n * p.icu_hours,
            _share(share),
            n,
        ]
        for p, n, share in zip(scenario.profiles, plan.by_sub_type, scenario.sub_shares, strict=True)
    ]
    headings = [
        group,
        ("PATH", "whole"),
        *_numbers("#OF", "OT HRS", "WARD HRS", "ICU HRS", "MIX(%)", "#ALLOCATED"),
    ]
    names: Rows = [[p.sub_type.name, scenario.types[p.type_index].name] for p in scenario.profiles]
    return _block(layout, top, headings, rows, names, "SUB TYPE", "PATIENT TYPE")


def _allocation(layout: Layout, top: int, plan: Plan, indices: list[Heading]) -> Span:
    rows: Rows = [
        [profile.type_index + 1, profile.sub_index + 1, count, ward, count * profile.bed_hours]
        for profile, counts in zip(plan.scenario.profiles, plan.placed, strict=True)
        for ward, count in zip(profile.sub_type.wards or ("(no ward)",), counts, strict=True)
    ]
    headings = [*indices, ("#OF", "number"), ("WARD", "text"), ("WARD HRS", "number")]
    names: Rows = [[each.sub_type, each.type] for each in plan.allocation]
    return _block(layout, top, headings, rows, names, "SUB TYPE", "PATIENT TYPE")


def _resources(layout: Layout, top: int, result: Capacity) -> Span:
    plan, units = result.plan, result.scenario.units
    figures = [
        (u.spaces, plan.used_hours[at], u.available_hours, plan.treated[at]) for at, u in enumerate(units)
    ]
    labels = [(unit.name, unit.title, result.status_of(at)) for at, unit in enumerate(units)]
    wards = [each for each, unit in zip(figures, units, strict=True) if unit.kind == "ward"]
    after_wards = 2 + len(wards)
    figures.insert(after_wards, tuple(math.fsum(ward[at] for ward in wards) for at in range(4)))  # type: ignore[arg-type]
    labels.insert(after_wards, ("ALL WARDS", "All wards", ""))
    rows: Rows = [
        [label[0], spaces, used, available, percent(used, available), treated]
        for label, (spaces, used, available, treated) in zip(labels, figures, strict=True)
    ]
    headings = [
        ("RESOURCE", "text"),
        ("#BEDS", "whole"),
        *_numbers("USED HRS", "AVAIL HRS", "%USED", "#TREATED"),
    ]
    block = _block(layout, top, headings, rows, [list(label[1:]) for label in labels], "RESOURCE", "STATUS")
    for at, style in enumerate([*(style for _, style in headings), *["text"] * 4], 1):
        layout.style(Span.cell(block.top + after_wards, at), f"total {style}")
    return block


def _notes(layout: Layout, result: Capacity, resources_row: int) -> int:
    """In one cell, so that the figure's rows keep their height. Returns the next free row."""
    lines = list(result.report.remarks)
    if result.has_revenue:
        lines.insert(1, f"Revenue: {figure(result.revenue, 0)}.")
    lines.append(
        f"From row {resources_row:,}, [!] marks each full resource. It is limiting only if a space more "
        "there would add patients."
    )
    text = "\n".join(lines)
    bottom = 3 + math.ceil(layout.lines_of(text, Span.cell(3, _CHARTS), "notes") * 13.6 / ROW_HEIGHT) - 1
    layout.merged(Span(3, _CHARTS, bottom, _CHARTS), text, "notes")
    return bottom + 2
