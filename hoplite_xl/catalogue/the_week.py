"""The week as it would be run: the questions and their formulas."""

from operator import itemgetter
from typing import Any

from ..analyses.result import Column, Table
from ..scenario import InputError
from ..scenario.days import days_in
from ..scenario.fields import Field
from ..scenario.options import CORES, OPTION
from ..scenario.words import fold, quoted
from .answers import Answers
from .formulas import ARGUMENTS, Answer, formula
from .questions import Button, Command, Flag, Heat, Plot, Question, option_flag, register
from .shared import PLAN, VIEW, gravest_first
from .steps import IN_VIEW, THE_BEDS, TO_MOVE

_HOUR = option_flag("--hour", "census_hour", "Count the beds at this hour. Usually it is 24, or midnight.")
_RUNS = (
    option_flag("--runs", "runs"),
    option_flag("--run-weeks", "simulated_weeks", "Simulate this many weeks in each run, after its warm-up."),
    option_flag("--seed", "seed"),
    Flag("--cores", CORES, "Use this many processor cores. The answer stays the same."),
)
_SHORT = (1, 5, 20)
_OUTCOMES = {
    "treated": "planned_treated",
    "cancelled": "planned_cancelled",
    "waited": "emergencies_waited",
    "outliers": "outliers",
    "turned-away": "emergencies_turned_away",
    "over-4-hours": "waited_4_hours_percent",
    "over-12-hours": "waited_12_hours_percent",
}


def _rounded(plain: str, estimated: str) -> str:
    """Columns without their margins, which the rounding shows well enough."""
    return " ".join([plain, *(f"{key}_rounded" for key in estimated.split())])


def _cancellations(result: Any) -> Table:
    columns = (
        Column("name", "Patient type", "text").of(lambda each: each.name),
        Column("percent", "Cancelled", "percent").of(lambda each: each.lost_percent.value),
        Column("most", "Limit", "value").of(lambda _: result.scenario.options.cancelled_percent),
    )
    return Table.of("", "", result.outcomes.planned_by_type, columns)


def _by_month(result: Any, key: str, label: str, limit: float) -> Table:
    """By month, as a single week's peak would mostly be chance."""
    months = result.report.tables["months"]
    columns = (
        Column("month", months.columns[0].label, "text").of(itemgetter("month")),
        Column("share", label, "percent").of(itemgetter(key)),
        Column("limit", "Limit", "percent").of(lambda _: limit),
    )
    return Table.of("", "", months.records(), columns)


def _long_waits(result: Any) -> Table | None:
    limit = result.scenario.options.long_wait_percent
    return (
        _by_month(result, "waited_12_hours_percent", "12-hour waits", limit)
        if result.emergency_patients
        else None
    )


def _cancelled_by_month(result: Any) -> Table | None:
    limit = result.scenario.options.cancelled_percent
    return _by_month(result, "cancelled_percent", "Cancelled", limit) if result.planned_patients else None


def _occupancy(result: Any) -> Table:
    columns = (
        Column("resource", "Resource", "text").of(lambda unit: unit.title),
        Column("percent", "Occupied", "percent").of(lambda unit: result.outcomes.occupancy(unit.id).value),
        Column("ceiling", "Ceiling", "value").of(lambda unit: unit.ceiling_percent),
    )
    return Table.of("", "", result.scenario.units.with_beds, columns)


register(
    Question(
        "beds-by-day",
        "Beds by Day",
        THE_BEDS,
        "the_week.beds_by_day",
        Button(
            "ChartTypeColumnInsertGallery",
            "Which days of the week are the busiest? Simulate says whether you are full, and this adds each "
            "ward's bed demand day by day. It counts the days on which beds run short, whereas Simulate "
            "counts the patients affected.",
        ),
        Command(
            "beds-by-day",
            "Show each ward's bed demand day by day, to help explain what `simulate` finds.\n\n"
            "It counts the days on which beds run short, whereas `simulate` counts the patients affected.",
            (PLAN, _HOUR),
        ),
        (
            Plot(
                "Demand on a very busy day, against the beds",
                "own_patients",
                "resource",
                ("beds_95",),
                limit="beds",
            ),
            Plot("Bed demand in all wards", "days", "day_name", ("mean", "beds_95"), "column", "beds"),
        ),
        heat=(Heat("short", _SHORT),),
        tables=dict.fromkeys(
            ("own_patients", "worst_days", "short", "means", "days", "worst_days_at_targets"), ""
        ),
    ),
    Question(
        "simulate",
        "Simulate",
        IN_VIEW,
        "the_week.simulate",
        Button(
            "CalculateNow",
            "Are we full? This follows each patient through the hospital, and counts the emergencies who "
            "wait for a bed and the planned patients who are cancelled. It takes a few seconds.",
        ),
        Command(
            "simulate",
            "Are we full? Count the emergencies who wait for a bed and the planned patients who are "
            "cancelled.\n\n"
            "It follows each patient through the hospital, with the beds that there are.",
            (PLAN, *_RUNS, option_flag("--calendar/--usual-week", "follow_calendar")),
        ),
        (
            *gravest_first(
                Plot(
                    "Emergencies waiting over 12 hours (%)", _long_waits, "month", kind="line", limit="limit"
                ),
                Plot(
                    "Planned patients cancelled (%)", _cancelled_by_month, "month", kind="line", limit="limit"
                ),
            ),
            Plot("Occupancy (%)", _occupancy, "resource", limit="ceiling"),
            Plot("Cancellations by type (%)", _cancellations, "name", limit="most"),
        ),
        tables={
            "resources": _rounded(
                "resource beds",
                "occupancy_percent blocked_beds escalation_beds_used planned_cancelled "
                "emergencies_turned_away",
            ),
            "types": _rounded("name", "booked treated no_ward_bed no_icu_bed cancelled_percent") + " status",
            "emergencies": _rounded("name", "arrived waited wait_hours outliers turned_away"),
            "week": "",
            "months": "",
            "weeks": "",
            "blocking": _rounded("held_in waiting_for", "beds"),
        },
        is_usual=lambda _: False,
    ),
    Question(
        "bookable",
        "Bookable",
        THE_BEDS,
        "the_week.bookable",
        Button(
            "DataValidation",
            "How many planned patients can we safely book? This repeats Simulate with different bookings, "
            "to find the most that keep cancellations within your limit. It can take a minute.",
        ),
        Command(
            "bookable",
            "Repeat `simulate` to find how many planned patients can be booked with few cancellations.",
            (option_flag("--cancelled", "cancelled_percent", metavar="PERCENT"), VIEW, *_RUNS),
        ),
        (
            Plot(
                "Bookable and capacity",
                "types",
                "name",
                ("planned_patients_rounded",),
                limit="ceiling",
                by_limit=False,
            ),
        ),
        tables={
            "types": _rounded("name ceiling", "planned_patients cancelled_percent") + " status",
            "week": "",
            "causes": _rounded("resource", "at_ceiling at_bookable"),
        },
        is_usual=lambda _: False,
    ),
    Question(
        "timetable",
        "Level Timetable",
        TO_MOVE,
        "the_week.timetable",
        Button(
            "ChartSwitchRowColumn",
            "Which theatre sessions should move to another day, to ease the wards' busiest days? To adopt "
            "the answer, press Keep Timetable under Fill In.",
        ),
        Command(
            "timetable",
            "Find which theatre sessions to move to another day, to ease the wards' busiest days.\n\n"
            "To keep the new timetable, add -o FILE.project.",
            (PLAN, option_flag("--max-moves", "max_session_moves"), _HOUR),
        ),
        (Plot("Bed demand in all wards", "days", "day_name", ("before", "after"), "column", "beds"),),
        heat=(Heat("short_after", _SHORT),),
        tables=dict.fromkeys(("timetable", "timetable_before", "resources", "short_after", "moves"), ""),
        is_usual=lambda _: False,
    ),
)

ARGUMENTS["day"] = Field("day", "Day", "text"), 'Such as "Monday". Without it, the busiest day.'
ARGUMENTS["bed_figure"] = (
    Field("bed_figure", "Figure", "choice", choices=("mean", "enough", "short")),
    '"mean" bed demand, beds "enough" on 95% of days, or the percentage of days "short".',
)
ARGUMENTS["outcome"] = (
    Field("outcome", "Outcome", "choice", choices=tuple(_OUTCOMES)),
    'Planned patients "treated" or "cancelled"; emergencies "waited", "outliers", "turned-away", '
    'or the percentage "over-4-hours" or "over-12-hours".',
)
ARGUMENTS["moves"] = (
    OPTION["max_session_moves"],
    "The most sessions to move, in place of the Options sheet's.",
)
ARGUMENTS["part"] = (
    Field("part", "Part", "choice", choices=("mean", "margin")),
    '"mean", or the "margin" on either side of it that makes its 95% interval.',
)


@formula
def beds_by_day(
    answers: Answers,
    resource: str | None = None,
    day: str | None = None,
    bed_figure: str | None = None,
    plan: str | None = None,
) -> Answer:
    """The beds that a ward, the ICU or all wards want on a day: the most, if the cycle has several such."""
    from ..planning.week.census import ALL_WARDS

    at, days = ALL_WARDS, days_in(day or "all")
    if resource is not None and fold(resource) != "all wards":
        at = answers.scenario.unit_names.find(resource)
        if not answers.scenario.units[at].has_beds:
            raise InputError(f'{quoted(resource)} has no beds. Name a ward, the ICU or "All wards".')
    if not days:
        raise InputError(f'{quoted(day)} names no day. Write, say, "Monday".')
    key = {"enough": "beds_95", "short": "short_percent"}.get(bed_figure or "", "mean")
    wanted = answers.ask("beds-by-day", plan=plan).wanted[at]
    return float(max(getattr(each, key) for each in wanted if each.day % 7 in days))


@formula
def simulated(answers: Answers, outcome: str, part: str | None = None, plan: str | None = None) -> Answer:
    """A week's patients with one outcome in the simulation, to the digits that its interval supports."""
    found = answers.ask("simulate", plan=plan).outcomes.figures[_OUTCOMES[outcome]]
    return float(found.rounded_margin if part == "margin" else found.rounded)


@formula
def bookable(answers: Answers, percent: float | None = None, part: str | None = None) -> Answer:
    """The planned patients to book, with at most a percentage of them cancelled in the simulation."""
    found = answers.ask("bookable", cancelled_percent=percent).estimate
    return float(found.rounded_margin if part == "margin" else found.rounded)


@formula
def levelled_peak(answers: Answers, moves: int | None = None, plan: str | None = None) -> Answer:
    """The beds that the wards and the ICU want on their busiest days, once the timetable is levelled."""
    return float(answers.ask("timetable", max_moves=moves, plan=plan).peak_after)
