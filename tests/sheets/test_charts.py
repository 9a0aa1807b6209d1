"""Charts, heat maps and printed pages of a result sheet."""

import io
import random

import openpyxl
import pytest

from hoplite_xl.analyses.brief import Brief
from hoplite_xl.analyses.result import Column, Table
from hoplite_xl.catalogue.questions import Plot
from hoplite_xl.sheets.results.charts import drawings_of
from hoplite_xl.sheets.results.result_layout import report_layout
from hoplite_xl.workbook.writer import workbook_bytes

NAME = Column("name", "Ward", "text")
BEDS = (NAME, Column("wanted", "Beds wanted", "count"), Column("beds", "Beds", "whole"))
WEEKS = (
    Column("week", "Week", "whole"),
    *(Column(key, key.title()) for key in ("list", "low", "high", "aim")),
)
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
BARS = Plot("Beds", "wards", "name", ("wanted",), limit="beds")


def wards(count, key="wards"):
    return Table(key, key.title(), BEDS, [(f"Ward {n}", n, 50 + n % 3) for n in range(count)])


def sheet_of(tables, plots=(), levels=None, notes=()):
    drawings = drawings_of(plots, {table.key: table for table in tables})
    return report_layout("Result", Brief("The answer.", notes=notes), tables, drawings, levels)


def every_kind():
    days = Table("days", "Days", BEDS, [(day, 40 + 3 * at, 52) for at, day in enumerate(DAYS)])
    weeks = Table(
        "weeks", "Weeks", WEEKS, [(n, 900 - 5 * n, 900 - 7 * n, 900 - n, 500) for n in range(1, 105)]
    )
    shares = (NAME, *(Column(day, day, "percent") for day in DAYS))
    heat = Table("heat", "Chance", shares, [("Ward 1", 0, 0.96, 4.9, 5, 19, 20, None)])
    plots = [
        BARS,
        Plot("By day", "days", "name", kind="column", limit="beds"),
        Plot("By week", "weeks", "week", kind="line", limit="aim", cases=("low", "high")),
    ]
    return sheet_of([wards(60), heat, days, weeks], plots, {"heat": (1, 5, 20)})


def saved(layout):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes([layout], macros=False))).active


def cells(layout, span):
    return [row[span.left - 1] for row in layout.cells[span.top - 1 : span.bottom]]


def test_of_many_bars_those_nearest_their_limits_are_drawn_and_the_title_says_so():
    layout = sheet_of([wards(60)], [BARS])
    [chart] = layout.charts
    names = cells(layout, chart.categories)
    fullest = sorted(range(60), key=lambda n: -n / (50 + n % 3))
    assert names == [f"Ward {n}" for n in fullest[: len(names)]]
    assert chart.title == f"Beds: top {len(names)} of 59"
    assert layout.height_of(chart.place.top, chart.place.bottom) >= 13 * len(names) + 66


def test_rows_of_zeros_are_not_drawn_and_one_figure_is_no_chart():
    plot = Plot("Beds", "wards", "name", ("wanted",))
    layout = sheet_of([wards(3)], [plot])
    assert cells(layout, layout.charts[0].categories) == ["Ward 1", "Ward 2"]
    assert sheet_of([wards(2)], [plot]).charts == []


def test_a_limit_is_a_frame_or_a_dashed_line_and_cases_are_dotted():
    bars, columns, lines = saved(every_kind())._charts
    assert (bars.overlap, bars.series[1].spPr.noFill) == (100, True)
    assert [each.tagname for each in columns._charts] == ["barChart", "lineChart"]
    assert columns._charts[1].series[0].spPr.ln.prstDash == "dash"
    assert [each.spPr.ln.prstDash for each in lines.series] == ["solid", "sysDot", "sysDot", "dash"]
    assert (lines.x_axis.tickLblSkip, lines.series[0].val.numRef.numCache.ptCount) == (13, 104)


def test_a_heat_map_marks_what_it_shades():
    [row] = [row for row in saved(every_kind()).iter_rows(max_col=8) if row[3].value == 4.9]
    assert [cell.number_format.count("!") for cell in row[1:]] == [0, 0, 0, 1, 1, 2, 0]
    assert [cell.fill.fill_type for cell in row[1:]] == [None, *["solid"] * 5, None]


def test_a_few_notes_never_get_a_page_to_themselves():
    long = Table("long", "Long", BEDS, wards(30).rows)
    for count in range(1, 6):
        layout = sheet_of([wards(8), long], [BARS], notes=["A note."] * count)
        (top,) = layout.printing.breaks
        assert layout.cells[top - 1][0] == "Long"
        scale = 770 / (5.25 * layout.width_of(1, layout.printing.area.right))
        assert scale * layout.height_of(top, layout.printing.area.bottom) <= 494


def test_a_sheet_of_little_more_than_a_page_is_shrunk_to_one_with_no_empty_column():
    printing = sheet_of([wards(8), wards(20, "second")], [BARS], notes=["A note."]).printing
    assert (printing.is_one_page, printing.area.right) == (True, 14)


def test_an_odd_chart_stands_beside_the_notes_and_covers_none():
    layout = sheet_of([wards(5)], [BARS, BARS._replace(title="Again")], notes=["A long note. " * 30] * 9)
    place = layout.charts[1].place
    notes = [span for span, style in layout.styles if style == "note" and span.left == 1]
    assert len(notes) == 9 and place.bottom == layout.printing.area.bottom
    assert all(place.top < each.top <= place.bottom and each.right < place.left for each in notes)


def test_the_first_chart_grows_a_little_to_show_every_bar_and_moves_no_table():
    def sheet(bars):
        drawings = drawings_of([BARS], {"wards": wards(bars)})
        return report_layout("Result", Brief("The answer."), [wards(3), wards(4, "second")], drawings)

    few, more, many = sheet(4), sheet(14), sheet(40)
    assert more.charts[0].title == "Beds" and "top" in many.charts[0].title
    assert few.cells[22][0] == more.cells[22][0] == "Second"
    assert few.height_of(9, 22) == many.height_of(9, 22) < more.height_of(9, 22)


@pytest.mark.parametrize("seed", range(20))
def test_pages_cut_no_chart_hold_their_rows_and_have_the_right_headings(seed):
    draw = random.Random(seed)
    tables = [wards(draw.choice((3, 20, 45, 130)), key) for key in ("wards", "second", "third")]
    plots = [BARS._replace(title=f"Beds {n}") for n in range(draw.randrange(5))]
    layout = sheet_of(tables, plots, notes=["A note."] * draw.randrange(25))
    area, breaks, _, is_one_page = layout.printing
    assert not [row for row in breaks for each in layout.charts if each.place.top < row <= each.place.bottom]
    scale = 770 / (5.25 * layout.width_of(1, area.right))
    for top, after in zip((1, *breaks), (*breaks, area.bottom + 1), strict=True):
        assert scale * layout.height_of(top, after - 1) <= 494 * (1.2 if is_one_page else 1)
        assert not str(layout.cells[top - 1][:1]).startswith("['Ward "), "a page begins without headings"
    printed = [row[0] for row in layout.cells[: area.bottom] if row and str(row[0]).startswith("Ward ")]
    assert printed == [row[0] for table in tables for row in table.rows]
