"""The one page for a board."""

from typing import Any

from ..analyses.result import Column, Table
from .questions import OVERVIEW, SUMMING_UP, Button, Command, Plot, Question, register
from .shared import SIMULATE, VIEW

_MOST_WARDS = 6


def _fullest(result: Any) -> Table:
    columns = (
        Column("resource", "Resource", "text").of(lambda day: day.resource),
        Column("mean", "Beds wanted", "count").of(lambda day: day.mean),
        Column("beds", "Beds open", "whole").of(lambda day: day.beds),
    )
    return Table.of("", "", result.week.fullest_units[:_MOST_WARDS] if result.week else [], columns)


def _lists(result: Any) -> Table | None:
    totals = result.lists.totals if result.lists else []
    columns = (
        Column("week", "Week", "whole"),
        Column("waiting", "As things are", "whole"),
        Column("sustainable", "Sustainable", "whole"),
    )
    return Table("lists", "", columns, [(*each, result.lists.sustainable_list) for each in enumerate(totals)])


register(
    Question(
        OVERVIEW,
        "Overview",
        SUMMING_UP,
        "summing_up.overview",
        Button("ChartTypePieInsertGallery", "The whole story on one printed page, for a board.", large=True),
        Command("overview", "The whole story on one page.", (SIMULATE, VIEW)),
        (
            Plot("The fullest wards, on their worst days", _fullest, "resource", limit="beds"),
            Plot("Patients waiting", _lists, "week", kind="line", limit="sustainable"),
        ),
        tables={"summary": "", "best": "", "treated": ""},
        leads=True,
    )
)
