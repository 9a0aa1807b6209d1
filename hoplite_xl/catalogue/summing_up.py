"""The one page for a board."""

from typing import Any

from ..analyses.result import Column, Table
from ..scenario.fields import Field
from .questions import OVERVIEW, SUMMING_UP, Button, Command, Flag, Plot, Question, register
from .shared import USE_PLOT, VIEW, use_of

_SIMULATE = Flag("--simulate", Field("simulate", "Simulate", "switch"), "Also find what is bookable. Slower.")


def _use(result: Any) -> Table | None:
    return result.capacity and use_of(result.capacity, most_wards=1)


def _days(result: Any) -> Table | None:
    from ..planning.week.sessions_by_day import short_day_name

    days = result.week.all_wards if result.week else []
    columns = (
        Column("day", "Day", "text"),
        Column("mean", "Wanted, on average", "whole"),
        Column("beds", "Beds open", "whole"),
    )
    return Table("days", "", columns, [(short_day_name(d.day, len(days)), d.mean, d.beds) for d in days])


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
        Command("overview", "The whole story on one page.", (_SIMULATE, VIEW)),
        (
            USE_PLOT._replace(title="Use of resources at capacity (%)", table=_use),
            Plot("Beds in all wards", _days, "day", kind="column", limit="beds"),
            Plot("Patients waiting", _lists, "week", kind="line", limit="sustainable"),
            Plot("Patients gained by each change", "changes", "name"),
        ),
        leads=True,
    )
)
