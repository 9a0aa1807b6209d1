"""The year and the years ahead: the questions and their formulas."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..analyses.result import Result, Table
from ..changes.checks import complaint_about
from ..changes.what_ifs import percent_of_today
from ..reading.draft import columns_for
from ..reading.values import Unreadable, number_from
from ..scenario import CalendarRow, InputError, Scenario, fields
from ..scenario.fields import Field
from ..scenario.words import quoted
from .answers import Answers
from .formulas import ARGUMENTS, Answer, count_of, formula
from .questions import Button, Command, Flag, Plot, Question, WrongFlags, analysis_in, option_flag, register
from .shared import SIMULATE, is_quick
from .steps import ASSUMPTIONS, IN_VIEW

_CHANGE = re.compile(r"\s*(\d{1,9})\s*(?:(?:-|–|to)\s*(\d{1,9}))?\s*:(.+)=([^=]+)")
_LIST_FLAGS = (
    Flag(
        "--change",
        Field("changes", "Change", "text"),
        'Add a calendar row: "5-10:Joint Ward=0" or "1-8:emergencies=112". May be repeated.',
        '"WEEKS:WHAT=VALUE"',
        repeated=True,
    ),
    option_flag("--by-week", "by_week", "Meet the standard by this week."),
    option_flag("--wait-weeks", "wait_weeks", "Patients should wait less than this many weeks."),
    option_flag(
        "--wait-percent", "wait_percent", "This share of patients should be within that wait.", "PERCENT"
    ),
    option_flag("--list-weeks", "list_weeks", "Follow the lists for this many weeks."),
    option_flag("--longest-first/--usual-order", "longest_first", "Treat the longest waiters first."),
    SIMULATE,
)
_RATE_FLAGS = tuple(
    Flag(
        name,
        Field(key, key, "text"),
        f'{what}, for all types (2) or one ("Medicine=3").',
        "PERCENT",
        repeated=True,
    )
    for name, key, what in (
        ("--growth", "growth", "Patients grow by this much a year"),
        ("--stay-change", "stay_change", "Ward stays lengthen by this much a year (shorten, if negative)"),
    )
)
_YEAR_FLAGS = (
    *_RATE_FLAGS,
    option_flag("--years", "years"),
    option_flag(
        "--growth-margin",
        "growth_margin",
        "The low and high cases differ from the central growth by this many points.",
    ),
    option_flag(
        "--stay-margin",
        "stay_margin",
        "The low and high cases differ from the central change in stay by this many points.",
    ),
    option_flag("--refused", "refused_percent", metavar="PERCENT"),
    SIMULATE,
)


def _number(typed: str, field: Field, flag: str, example: str) -> float:
    try:
        value = float(typed.strip().removesuffix("%" if field.kind == "percent" else ""))
    except ValueError:
        raise WrongFlags(flag, f"{quoted(typed.strip())} is not a number. Write it as {example}.") from None
    if complaint := field.sign_complaint(typed) or field.complaint(value):
        raise WrongFlags(flag, complaint)
    return value


def _calendar_row(typed: str) -> CalendarRow:
    example = '"5-10:Joint Ward=0"'
    if not (found := _CHANGE.fullmatch(typed)):
        raise WrongFlags("--change", f"write it as {example}, not {quoted(typed)}.")
    first, last, what, value = found.groups()
    field = replace(columns_for(fields.CALENDAR, what)[3], low=0)
    if field.kind == "percent":  # as --emergencies and --stay take it
        try:
            amount = percent_of_today(
                number_from(value.strip(), field, "."),
                is_signed="+" in value,
                least=0 if re.match("delay|move|outliers", what.strip().lower()) else 50,
            )
        except (InputError, Unreadable) as error:
            raise WrongFlags("--change", str(error)) from None
        value = f"{amount:f}"
    number = _number(
        value, replace(field, kind="number") if field.kind == "whole" else field, "--change", example
    )
    return CalendarRow(int(first), int(last or first), " ".join(what.split()), number)


def _waiting_lists(scenario: Scenario, flags: dict[str, Any]) -> Result:
    flags["changes"] = [_calendar_row(each) for each in flags.get("changes", ())]
    if complaint := complaint_about(scenario, flags["changes"]):
        raise WrongFlags("--change", complaint)
    return analysis_in("the_years.waiting_lists")(scenario, **flags)


def _years_ahead(scenario: Scenario, flags: dict[str, Any]) -> Result:
    for flag in _RATE_FLAGS:
        key = flag.field.key
        rates: dict[str, float] = {}
        # A type's own rate wins over one for all, whichever comes first.
        for name, _, typed in sorted(
            (e.rpartition("=") for e in flags.pop(key, ())), key=lambda e: bool(e[0])
        ):
            rate = _number(typed, fields.TYPE[key], flag.name, '2, or "Medicine=3"')
            types = [scenario.types[scenario.find_type(name.strip())]] if name else scenario.types
            rates |= {each.name: rate for each in types}
        flags[key] = rates or None
    return analysis_in("the_years.years_ahead")(scenario, **flags)


def _on_average(key: str) -> Callable[[Any], Table | None]:
    return lambda result: None if "held_years" in result.report.tables else result.report.tables[key]


def _cases_plot(title: str, key: str) -> Plot:
    cases = f"{key}_low", f"{key}_high"
    return Plot(title, _on_average("cases"), "year", (f"{key}_central",), "line", f"{key}_available", cases)


register(
    Question(
        "waiting-lists",
        "Waiting Lists",
        IN_VIEW,
        "the_years.waiting_lists",
        Button(
            "ChartTypeLineInsertGallery",
            "Will the waiting lists grow or shrink? This also shows what it takes to meet the waiting time "
            "standard, and how many patients are lost to winter and closures.",
        ),
        Command(
            "waiting-lists",
            "Show where the waiting lists are heading, and what it takes to meet the standard.",
            _LIST_FLAGS,
            _waiting_lists,
        ),
        (
            Plot(
                "Patients waiting",
                "weeks",
                "week",
                ("waiting", "recommended_waiting"),
                "line",
                "sustainable_list",
            ),
            Plot(
                "Long waiters on the current plan",
                "weeks",
                "week",
                ("over_52_weeks", "over_65_weeks"),
                "line",
            ),
            Plot("Typical wait on the current plan (weeks)", "waits", "week", (), "line", "sustainable_wait"),
        ),
        tables={
            "types": "name waiting sustainable_list referrals treated waiting_later standard_met",
            "standards": "name standard within_percent over_52_weeks within_percent_later "
            "over_52_weeks_later within_percent_recommended over_52_weeks_recommended",
            "needed": "name treated_now patients new_target sessions ward_beds advice",
            "resources": "",
            "calendar": "",
        },
        is_usual=lambda scenario: (
            bool(scenario.calendar) or any(t.waiting_now or t.referrals for t in scenario.types)
        ),
    ),
    Question(
        "years-ahead",
        "Years Ahead",
        ASSUMPTIONS,
        "the_years.years_ahead",
        Button(
            "ChartTrendline",
            "How many beds and theatre sessions will we need in the years ahead, as demand grows and stays "
            "change? Type each type's growth on the Patient Types sheet first.",
        ),
        Command(
            "years-ahead",
            "Find the beds and theatre sessions needed in each year as demand grows.",
            _YEAR_FLAGS,
            _years_ahead,
        ),
        (
            Plot("Beds to add to today's", "held_years", "year", ("beds_to_add",), "column"),
            _cases_plot("Ward beds needed", "ward_beds"),
            _cases_plot("Theatre sessions needed a week", "sessions"),
            Plot(
                "Sessions or beds in the last year",
                _on_average("resources"),
                "label",
                ("needed",),
                limit="available",
            ),
        ),
        tables={
            "held_years": "",
            "held_resources": "",
            "years": "year planned_patients sessions icu_beds ward_beds safe_ward_beds expansion_cost status",
            **dict.fromkeys(("resources", "causes", "expansion"), ""),
        },
        is_usual=lambda scenario: (
            is_quick(scenario)
            and any(t.growth is not None or t.stay_change is not None for t in scenario.types)
        ),
    ),
)


def _lists(answers: Answers) -> Any:
    from ..planning.years.lists import lists_of

    return lists_of(answers.scenario)


@formula
def sustainable_list(answers: Answers, patient_type: str | None = None) -> Answer:
    """The longest waiting list that meets the standard, in all or for one type."""
    return count_of(answers.scenario, _lists(answers).sustainable.tolist(), patient_type)


@formula
def list_rate(answers: Answers, week: int | None = None, patient_type: str | None = None) -> Answer:
    """The patients a week that make the waiting lists sustainable by a week, in all or for one type."""
    rates = _lists(answers).to_reach_in(int(week or answers.scenario.options.by_week))
    return count_of(answers.scenario, rates.tolist(), patient_type)


def _waited(answers: Answers, week: int | None, plan: str | None) -> tuple[Any, int]:
    """With the week's row."""
    from ..planning.years.outlook import outlook

    found, week = outlook(answers.scenario), int(week or 0)
    course = answers.ask("waiting-lists").found.plan if plan == "plan" else found.course(week)
    if week >= len(course.waiting):
        raise InputError(f"the plan ends in week {len(course.waiting) - 1}. Ask for a week up to that.")
    return found.lists.waited(course), week


ARGUMENTS["week_from_now"] = Field("week", "Week", "whole", high=520), "A week's number. Left out, or 0: now."
ARGUMENTS["waited"] = Field("waited", "Weeks waited", "choice", choices=("52", "65")), "52 or 65 weeks."
ARGUMENTS["course"] = (
    Field("course", "Course", "choice", choices=("as-things-are", "plan")),
    '"plan" for the soonest or the fair plan. Left out: the current plan.',
)


@formula
def within(
    answers: Answers,
    week_from_now: int | None = None,
    patient_type: str | None = None,
    course: str | None = None,
) -> Answer:
    """The percentage of those waiting who are within their standard, in all or for one type."""
    waited, week = _waited(answers, week_from_now, course)
    return float(waited.within_percent(patient_type and answers.scenario.find_type(patient_type))[week])


@formula
def long_waiters(
    answers: Answers,
    waited: str,
    week_from_now: int | None = None,
    patient_type: str | None = None,
    course: str | None = None,
) -> Answer:
    """The patients who have waited over 52 or 65 weeks, in all or for one type."""
    found, week = _waited(answers, week_from_now, course)
    return float(
        found.over(int(waited == "65"), patient_type and answers.scenario.find_type(patient_type))[week]
    )


@formula
def soonest_week(answers: Answers) -> Answer:
    """The first week in which every waiting list can be sustainable. 0 is now. Else "never" or "no list"."""
    from ..planning.years.soonest import soonest_week

    if not _lists(answers).exists.any():
        return "no list"
    week = soonest_week(answers.scenario)
    return "never" if week is None else week


@formula
def years_ahead(
    answers: Answers, year: int, resource: str | None = None, low_or_high: str | None = None
) -> Answer:
    """A resource's beds, or sessions a week, for a year's average day. Without one: all ward beds."""
    from ..planning.years.growth import Growth

    needs = answers.scenario.once(Growth).needs_in(int(year), low_or_high or "central")
    if resource is None:
        return needs.ward_beds
    if (needed := needs.under_ceiling(answers.scenario.unit_names.find(resource))) is None:
        raise InputError(f"{quoted(resource)} is never open, so no number is enough. Give it open hours.")
    return needed
