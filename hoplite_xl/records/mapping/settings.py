"""Each setting of a mapping, stated once for the TOML file, the sheet and the checks."""

from dataclasses import replace
from typing import NamedTuple

from ...reading.values import DecimalMark
from ...scenario.fields import HOSPITAL, Field, by_key

MAPPING_FORMAT = 3
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
DATE_ORDERS = ("day-first", "month-first", "year-first")
DECIMAL_MARKS: dict[str | None, DecimalMark] = {"point": ".", "comma": ","}
SECOND_GIVES = ("type", "sub_type", "revenue", "theatre", "admission_method")
FILTERS = ("keep", "leave_out")

LISTS = (
    "icu_units",
    "theatre_units",
    "left_out_units",
    "second_gives",
    "totals",
    "emergency_values",
    *FILTERS,
)
DAYS = ("first_day", "last_day")
FIRST_SECTION = "Used, or waiting for your answer"
# No table says which period it covers, or which the user plans for.
ALWAYS_SHOWN = (*DAYS, "weeks")


class Span(NamedTuple):
    """The settings that give one length of time: a start and an end, or a duration and its unit."""

    noun: str
    start: str
    end: str
    duration: str
    unit: str


STAY = Span("stay", "start", "end", "stay", "stay_in")
THEATRE = Span("theatre time", "theatre_start", "theatre_end", "theatre_time", "theatre_time_in")
ICU = Span("ICU time", "icu_start", "icu_end", "icu_time", "icu_time_in")
WARD = Span("ward time", "", "", "ward_time", "ward_time_in")
SPANS = (STAY, THEATRE, ICU, WARD)

NAME_COLUMNS = ("type", "sub_type", "ward", "admission_method", "theatre_room")
TIME_COLUMNS = (*(key for span in SPANS for key in (span.start, span.end) if key), "ready_to_leave")
AMOUNTS = (*(span.duration for span in SPANS), "revenue")
NUMBER_COLUMNS = (*AMOUNTS, "count", "day_cases")
CLOCKS = {key: f"{key}_clock" for key in (STAY.start, STAY.end, ICU.start, ICU.end)}
THEATRE_COLUMNS = (THEATRE.start, THEATRE.end, THEATRE.duration, "theatre_date")
COLUMNS = ("episode", *NAME_COLUMNS, *TIME_COLUMNS, *CLOCKS.values(), "theatre_date", *NUMBER_COLUMNS)

# A mapping is written in the oldest format that has all of its settings.
NEW_IN_FORMAT_2 = (
    *("code_page", "count", "totals", "theatre_date", "whole_days", "shared_ward"),
    *("admission_method", "emergency_values", *FILTERS, *CLOCKS.values()),
)
NEW_IN_FORMAT_3 = (
    "shared_type",
    "day_cases",
    "merge_repeats",
    "mend_dates",
    "theatre_room",
    "ready_to_leave",
)


def _text(key: str, help: str) -> Field:
    return Field(key, key, "text", help, longest=1000)


def _choice(key: str, help: str, *choices: str) -> Field:
    return Field(key, key, "choice", f"{help}: {', '.join(choices[:-1])} or {choices[-1]}.", choices=choices)


def _unit(span: Span) -> Field:
    return _choice(span.unit, f"The unit of {span.duration}", *SECONDS_IN)


def _hospital(key: str, help: str) -> Field:
    return replace(HOSPITAL[key], label=key, help=help, required=False)


SETTING_GROUPS: dict[str, tuple[Field, ...]] = {
    "The records": (
        Field("format", "format", "whole", "The version of this mapping's format. Leave it as it is."),
        _choice("one_row_per", "What a row is", "episode", "stay", "summary"),
        _text("sheet", "The sheet of a workbook that holds the records. Blank: the first."),
        _text("code_page", "Of text that is not UTF-8, such as 1250. Blank: this computer's."),
    ),
    "Columns, by their headers": (
        _text("episode", "Column of the episode or spell id. It joins stays and shows up duplicates."),
        _text("type", "Column of the patient type, such as the specialty. Required."),
        _text("shared_type", "Only where type is blank: a name for one type that all patients share."),
        _text("sub_type", "Column of the sub type, such as the DRG. Blank: one for each type."),
        _text("ward", "Column of the ward, or of a stay's unit. Blank: one ward for each type."),
        _text("start", "Column of the admission time, or of a stay's start."),
        _text("start_clock", "Column of its time of day, if that stands apart from the date."),
        _text("end", "Column of the discharge time, or of a stay's end."),
        _text("end_clock", "Column of its time of day, if that stands apart from the date."),
        _text("stay", "Instead of end: column of the length of stay, theatre and ICU included."),
        _unit(STAY),
        _text("ready_to_leave", "Column of the date on which a patient was ready to leave. It gives delays."),
        _text("theatre_start", "Column of the time into theatre."),
        _text("theatre_end", "Column of the time out of theatre."),
        _text("theatre_date", "Column of the operation's date, if those two are times of day."),
        _text("theatre_room", "Column of the theatre that was used. It gives the turnaround."),
        _text("theatre_time", "Instead of those two: column of the time spent in theatre."),
        _unit(THEATRE),
        _text("icu_start", "Column of the time into ICU."),
        _text("icu_start_clock", "Column of its time of day, if that stands apart from the date."),
        _text("icu_end", "Column of the time out of ICU."),
        _text("icu_end_clock", "Column of its time of day, if that stands apart from the date."),
        _text("icu_time", "Instead of those two: column of the time spent in ICU."),
        _unit(ICU),
        _text("ward_time", "Instead of end or stay: column of the ward time, without theatre and ICU."),
        _unit(WARD),
        _text("revenue", "Column of the whole episode's revenue."),
    ),
    "Emergencies": (
        _text("admission_method", "Column that tells emergencies from planned patients."),
        _text("emergency_values", "Its values that mean an emergency. 2* is all that start with 2."),
    ),
    "A summary, where a row stands for many patients": (
        _text("count", "Column of the number of patients."),
        _text("day_cases", "Column of how many of them are day cases, if the stay leaves those out."),
        _text("totals", "The settings whose columns are totals, not means, such as stay."),
    ),
    "Rows to use": (
        _text("keep", "Use only the rows that meet these, such as Class=inpatient or Age>=18."),
        _text("leave_out", "Leave out the rows that meet any of these, such as Status=cancelled."),
        Field("merge_repeats", "merge_repeats", "switch", "With no id, rows alike in every column are one."),
    ),
    "How values are written": (
        _choice("times_in", "Only where starts and ends are numbers, not dates", *SECONDS_IN, "hhmm"),
        _choice("date_order", "Only where dates leave it open", *DATE_ORDERS),
        Field("mend_dates", "mend_dates", "switch", "Swap day and month back where they are swapped."),
        _choice("decimal_mark", "Only where numbers leave it open", "point", "comma"),
        Field("same_day_hours", "same_day_hours", "hours", "Hours to count for a stay of 0.", high=24),
        Field("whole_days", "whole_days", "switch", "Stays are rounded to days, though not written so."),
    ),
    "Units": (
        _text("icu_units", "The units that are intensive care."),
        _text("theatre_units", "The units that are theatres, where a row is a stay."),
        _text("left_out_units", "The units to leave out, such as the emergency department."),
        _text("shared_ward", "A name for one pool of beds that all types share, in place of wards."),
    ),
    "A second table, joined by the episode id": (
        _text("second_table", "Its file, beside the records."),
        _text("second_sheet", "Its sheet, in a workbook."),
        _text("second_gives", f"Which of these are its columns: {', '.join(SECOND_GIVES)}."),
        _text("second_episode", "Its column of the episode id. Blank: the same header as episode."),
        _text("second_order", "Its column of a date or number. An episode's earliest row gives the type."),
    ),
    "The period that the records cover, which turns their volume into targets": (
        _text("first_day", "The first day that the records cover, such as 2025-01-01. It gives targets."),
        _text("last_day", "The last day that they cover. Episodes that start outside are left out."),
    ),
    "Sub types": (
        Field("merge_drgs", "merge_drgs", "switch", "Merge DRG variants, such as B66A to B66C into B66."),
        Field("pool_below", "pool_below", "whole", "Pool a type's sub types that have fewer episodes."),
    ),
    "The hospital": (
        _hospital("name", "The scenario's name. Blank: the name of the records' file."),
        _hospital("notes", "Shown on every result."),
        _hospital("weeks", "The period to plan for. Blank: the records' period, or else 1 week."),
        _hospital("days", "Theatre days a week. Blank: 5."),
        _hospital("sessions_per_day", "Sessions a day in each theatre. Blank: 2."),
        _hospital("session_hours", "The length of a session in hours. Blank: 4."),
        _hospital("theatres", "Operating theatres."),
        _hospital("icu_beds", "All intensive care beds together."),
        _text("beds", "The staffed beds of each ward."),
    ),
}

SETTINGS = by_key(*(setting for group in SETTING_GROUPS.values() for setting in group))
