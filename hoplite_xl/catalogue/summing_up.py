"""The one page for a board."""

from typing import Any

from ..analyses.result import Column, Table
from .questions import OVERVIEW, Button, Command, Plot, Question, register
from .shared import SIMULATE, VIEW
from .steps import IN_VIEW

_MOST_WARDS = 6


def _fullest(result: Any) -> Table:
    columns = (
        Column("resource", "Resource", "text").of(lambda day: day.resource),
        Column("mean", "Bed demand", "count").of(lambda day: day.mean),
        Column("beds", "Beds open", "whole").of(lambda day: day.beds),
    )
    return Table.of(
        "",
        "",
        result.week.fullest_units[:_MOST_WARDS] if result.week and not _months(result) else [],
        columns,
    )


def _months(result: Any) -> Table | None:
    found: Table | None = result.report.tables.get("months")
    return found if found and found.rows else None


def _lists(result: Any) -> Table | None:
    totals = result.lists.totals if result.lists else []
    columns = (
        Column("week", "Week", "whole"),
        Column("waiting", "Current plan", "whole"),
        Column("sustainable", "Sustainable size", "whole"),
    )
    return Table("lists", "", columns, [(*each, result.lists.sustainable_list) for each in enumerate(totals)])


register(
    Question(
        OVERVIEW,
        "Overview",
        IN_VIEW,
        "summing_up.overview",
        Button(
            "ChartTypePieInsertGallery",
            "How does the hospital stand? This sums up the beds, the waiting lists and the best options on "
            "one page for the board.",
        ),
        Command("overview", "Sum up how the hospital stands, on one page for the board.", (SIMULATE, VIEW)),
        (
            Plot("Month by month (%)", _months, "month", kind="line", limit="limit"),
            Plot("The fullest wards, in a normal week", _fullest, "resource", limit="beds"),
            Plot("Patients waiting", _lists, "week", kind="line", limit="sustainable"),
        ),
        tables={"summary": "", "best": "", "wards": "", "treated": ""},
    )
)
