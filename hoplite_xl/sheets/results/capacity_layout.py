"""Capacity 1 and Capacity 2: columns A to H are the paper's Figures 7 and 8, growing with the hospital."""

import math
from collections.abc import Iterator, Sequence

from ...analyses.columns import percent
from ...analyses.how_many.capacity import Capacity
from ...analyses.result import Value
from ...catalogue.questions import Question
from ...placement.plan import InWard, Plan
from ...scenario.findings import flagged
from ...scenario.units import THEATRES
from ..layout import Layout, Span, width_for
from ..styles import STYLES
from .charts import Drawing, add_charts, drawings_of
from .pages import Pages
from .tables import flag_style, style_each

_NAMES, _BESIDE, _PANEL = 9, 10, 12
STATUS = Span(2, _NAMES, 2, _PANEL)
# In characters. On a wider sheet the answer stands over the figure, or it would be off a laptop's screen.
_NARROW = 204
_MOST_CHART = 315
_CIRCULATE = "This is the paper's layout, for checking. To circulate, use Overview or Bottlenecks."

# A heading and the style of the cells under it.
Heading = tuple[str, str]
Rows = list[list[Value]]


def capacity_layout(question: Question, result: Capacity) -> Layout:
    plan, scenario = result.plan, result.scenario
    by_theatre = scenario.options.view == "theatre"
    group = ("GROUP" if by_theatre else "TYPE", "index")
    types = [each.name for each in scenario.types]
    layout = Layout(question.sheet, widths=_widths(result))
    _answer(layout, result)

    headings, rows = _theatre_shares(plan) if by_theatre else _patient_shares(plan)
    if scenario.emergency_patients:
        headings += _numbers("#EMERGENCY", "#ALL")
        for row, planned, more in zip(
            rows, plan.by_type, scenario.by_type(scenario.emergencies), strict=True
        ):
            row += [more, planned + more]
    by_type = _block(layout, 3, [group, *headings], rows, [[name, None] for name in types], "PATIENT TYPE")
    sub_types = _sub_types(layout, by_type.bottom + 2, plan, group)
    indices = [group, ("PATH" if by_theatre else "SUB", "whole")]
    own, outliers = _own_and_outliers(plan)
    allocation = _allocation(layout, sub_types.bottom + 2, plan, indices, own)
    blocks = [by_type, sub_types, allocation, resources := _resources(layout, allocation.bottom + 2, result)]
    if outliers:  # last, as their number depends on the answer
        blocks.append(_allocation(layout, resources.bottom + 2, plan, indices, outliers, "OUTLIERS IN"))
    pages = Pages(layout, _PANEL)
    printed = _paginate(layout, pages, blocks)
    texts = [
        "\n".join(lines) for lines in (_key(result), _notes(result, resources, printed, blocks[-1].bottom))
    ]
    last, placed = _panel(layout, pages, question, result, texts)
    pages.finish(max(printed, last))
    add_charts(layout, placed, 3)
    return layout


def _widths(result: Capacity) -> dict[int, float]:
    scenario = result.scenario
    wards, types = [unit.name for unit in scenario.units], [each.name for each in scenario.types]
    # A number that is too wide for its column shows as ###.
    hours = [f"{sum(unit.available_hours for unit in scenario.units):,.2f}"]
    by_theatre, least = scenario.options.view == "theatre", 15 if scenario.emergency_patients else 0
    return {
        1: width_for(wards, 13),
        2: max(14, 1.35 * len(f"{result.planned_patients:,.4f}") + 3.5),
        3: width_for(hours, 14),
        4: width_for([*wards, *hours], 16 if by_theatre or least else 12),
        5: width_for(hours, max(least, 12)),
        6: width_for(hours, max(least, 14 if by_theatre else 12)),
        7: max(least, 10),
        8: max(least, 14),
        _NAMES: width_for([*types, *wards, *(p.sub_type.name for p in scenario.profiles)], 16),
        _BESIDE: width_for([*types, *(result.status_of(unit.id) for unit in scenario.units)], 16),
        _PANEL - 1: 1,
        _PANEL: 50,
    }


def _answer(layout: Layout, result: Capacity) -> None:
    layout.style(Span(1, 1, 1, _PANEL), "headline")
    layout.put(1, 1, [["PLANNED" if result.emergency_patients else "CAPACITY"]])
    layout.write(1, 2, result.plan.planned, "answer")
    place = Span(1, _NAMES, 1, _PANEL) if _is_narrow(layout) else Span(1, 3, 1, _NAMES)
    layout.paragraph(place, result.headline, "headline", padding=12)
    if not _is_narrow(layout):
        layout.merged(Span(2, 1, 2, _NAMES - 1), _CIRCULATE, "note")


def _is_narrow(layout: Layout) -> bool:
    return layout.width_of(1, _PANEL) <= _NARROW


def _block(
    layout: Layout, top: int, headings: Sequence[Heading], rows: Rows, names: Rows, *beside: str
) -> Span:
    """One of the figure's blocks, with names beside it. Returns the cells under its header."""
    gap = [("", "text")] * (_NAMES - 1 - len(headings))
    columns = [*headings, *gap, (beside[0], "text"), (beside[1] if beside[1:] else "", "text")]
    layout.put(top, 1, [[heading for heading, _ in columns], *rows])
    layout.put(top + 1, _NAMES, names)
    layout.heights[top] = 20
    layout.grow_rows(top + 1, top + len(rows))
    for at, (_, style) in enumerate(columns, 1):
        layout.style(Span.cell(top, at), "header" if style in ("text", "index") else "header right")
        layout.style(Span(top + 1, at, top + len(rows), at), style)
    return Span(top + 1, 1, top + len(rows), _BESIDE)


def _count(plan: Plan) -> str:
    return "#PLANNED" if plan.scenario.emergency_patients else "#OF"


def _numbers(*headings: str) -> list[Heading]:
    return [(heading, "number") for heading in headings]


def _share(fraction: float) -> float:
    return round(100 * fraction, 10)


def _patient_shares(plan: Plan) -> tuple[list[Heading], Rows]:
    pairs = enumerate(zip(plan.by_type, plan.scenario.case_shares, strict=True), 1)
    return _numbers(_count(plan), "CASEMIX(%)"), [
        [number, count, _share(share)] for number, (count, share) in pairs
    ]


def _theatre_shares(plan: Plan) -> tuple[list[Heading], Rows]:
    total = plan.scenario.units[THEATRES].available_hours - plan.scenario.emergency_session_hours
    types = enumerate(
        zip(plan.by_type, plan.theatre_hours_by_type, plan.scenario.case_shares, strict=True), 1
    )
    rows: Rows = [
        [number, count, hours, share * total, percent(hours, share * total), _share(share)]
        for number, (count, hours, share) in types
    ]
    return _numbers(_count(plan), "OT HRS", "AVAIL OT HRS", "%USED", "CASEMIX(%)"), rows


def _sub_types(layout: Layout, top: int, plan: Plan, group: Heading) -> Span:
    scenario = plan.scenario
    counts = zip(scenario.profiles, plan.by_sub_type, scenario.emergencies, scenario.sub_shares, strict=True)
    rows: Rows = [
        [
            p.type_index + 1,
            p.sub_index + 1,
            planned,
            *((planned + more) * hours for hours in (p.theatre_hours, p.bed_hours, p.icu_hours)),
            _share(share),
            more if scenario.emergency_patients else planned,
        ]
        for p, planned, more, share in counts
    ]
    last = "#EMERGENCY" if scenario.emergency_patients else "#ALLOCATED"
    headings = [
        group,
        ("PATH", "whole"),
        *_numbers(_count(plan), "OT HRS", "WARD HRS", "ICU HRS", "MIX(%)", last),
    ]
    names: Rows = [[p.sub_type.name, scenario.types[p.type_index].name] for p in scenario.profiles]
    return _block(layout, top, headings, rows, names, "SUB TYPE", "PATIENT TYPE")


def _own_and_outliers(plan: Plan) -> tuple[list[InWard], list[InWard]]:
    """The plan lists every ward option first."""
    options = sum(len(each.wards) or 1 for each in plan.scenario.profiles)
    return list(plan.in_wards[:options]), list(plan.in_wards[options:])


def _allocation(
    layout: Layout, top: int, plan: Plan, indices: list[Heading], placed: list[InWard], where: str = "WARD"
) -> Span:
    headings = [*indices, (_count(plan), "number"), (where, "text"), ("WARD HRS", "number")]
    if plan.scenario.emergency_patients:
        headings += _numbers("#EMERGENCY")
    rows: Rows = [
        [
            p.type_index + 1,
            p.sub_index + 1,
            planned,
            ward or ("(its pathways')" if p.named else "(no ward)"),
            (planned + more) * p.option_hours,
            more,
        ]
        for p, ward, planned, more in placed
    ]
    names: Rows = [[p.sub_type.name, plan.scenario.types[p.type_index].name] for p, *_ in placed]
    rows = [row[: len(headings)] for row in rows]
    return _block(layout, top, headings, rows, names, "SUB TYPE", "PATIENT TYPE")


def _resources(layout: Layout, top: int, result: Capacity) -> Span:
    plan, units = result.plan, result.scenario.units
    figures = [(u.spaces, plan.used_hours[u.id], u.available_hours, plan.treated[u.id]) for u in units]
    labels = [(unit.name, unit.title, result.status_of(unit.id)) for unit in units]
    wards = [each for each, unit in zip(figures, units, strict=True) if unit.kind == "ward"]
    after_wards = sum(unit.kind != "resource" for unit in units)
    totals = (*(math.fsum(ward[at] for ward in wards) for at in range(3)), plan.ward_patients)
    figures.insert(after_wards, totals)  # type: ignore[arg-type]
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
    style_each(layout, block.top, _BESIDE, [flag_style(status) for *_, status in labels])
    for at, style in enumerate([*(style for _, style in headings), *["text"] * 4], 1):
        layout.style(Span.cell(block.top + after_wards, at), f"total {style}")
    return block


def _paginate(layout: Layout, pages: Pages, blocks: Sequence[Span]) -> int:
    """Returns the last row to print.

    Users' formulas refer to these rows, so no headings may be put in between, and Excel repeats only one row.
    So printing ends with the first block that is longer than a page.
    """
    for block in blocks:
        height = layout.height_of(block.top - 1, block.bottom)
        pages.keep_together(block.top - 1, height)
        if height > pages.room_from(block.top - 1):
            pages.repeat(block.top - 1)
            for row in range(block.top, block.bottom + 1):
                pages.keep_together(row, layout.height_of(row, row))
            return block.bottom
    return blocks[-1].bottom


def _notes(result: Capacity, resources: Span, printed: int, last: int) -> Iterator[str]:
    brief = result.report.brief
    yield from [brief.about] * bool(result.scenario.notes)
    yield from brief.last_notes
    yield (
        f"The theatres and wards begin at row {resources.top - 1:,}. One is marked as limiting if an extra "
        "theatre or bed there would add patients."
    )
    if printed < last:
        yield f"Printing stops at row {printed:,}. For later rows, select them and choose Print Selection."


def _key(result: Capacity) -> Iterator[str]:
    """The paper's headings in plain words."""
    if result.emergency_patients:
        yield "#PLANNED, #EMERGENCY, #ALL: patients. Mixes are of planned patients."
        yield "Below the first block, hours and #TREATED include emergencies."
    else:
        yield "#OF, #ALLOCATED, #TREATED: patients."
    yield "TYPE or GROUP, and PATH or SUB: the numbers of the patient type and sub type that column I names."
    yield "OT: operating theatres. HRS: hours. AVAIL: available. #BEDS: beds, or theatres."


def _panel(
    layout: Layout, pages: Pages, question: Question, result: Capacity, texts: list[str]
) -> tuple[int, list[tuple[Drawing, Span]]]:
    """Beside the figure: the key figures and warnings, the charts, and the texts.

    Returns its last row too.
    """
    last, brief = STATUS, result.report.brief

    def place(height: float) -> Span:
        top, bottom = pages.rows_for(last.bottom + 1, height)
        return Span(top, _PANEL, bottom, _PANEL)

    def write(text: str, style: str) -> Span:
        """In one cell, so that the figure's rows keep their height."""
        lines = layout.lines_of(text, Span.cell(3, _PANEL), style)
        layout.merged(span := place(lines * STYLES[style].size * 1.36 + 4), text, style)
        return span

    opening = (
        (_CIRCULATE * _is_narrow(layout), "notes"),
        ("\n".join(map(str, brief.key_figures[1:])), "prose"),
        ("\n".join(map(flagged, brief.first_warnings)), "warning"),
        ("\n".join(brief.first_context), "prose"),
    )
    for text, style in opening:
        last = write(text, style) if text else last
    drawings = [
        each.within(_MOST_CHART) for each in drawings_of(question.plots, result.report.tables, result)
    ]
    placed = [(each, last := place(each.height)) for each in drawings[:1]]
    last = last._replace(bottom=last.bottom + bool(placed))
    for text in texts:
        last = write(text, "notes")
    placed += [(each, last := place(each.height)) for each in drawings[1:]]
    return last.bottom, placed
