"""What each input sheet holds: its columns or settings, and a scenario's values for them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...scenario import Scenario, fields
from ...scenario.fields import Field
from ...scenario.options import OPTION

Record = Mapping[str, Any]

SETTING, VALUE = Field("setting", "Setting", "text"), Field("value", "Value", "text")
FORMAT = Field("format", "Format version", "whole", "Tells HOPLITE how to read this workbook. Leave it.")
SUB_MIX_TOTAL = Field("sub_mix_total", "Sub mix total (%)", "percent")


def ward_option(number: int) -> Field:
    help = "The usual ward." if number == 1 else "Optional. Used when earlier ones are full."
    return Field(f"ward {number}", f"Ward option {number}", "text", help, basic=number == 1)


@dataclass(frozen=True, eq=False)
class InputSheet:
    """A table with a row for each record or, with `groups`, a list of settings.

    Its first `needed` columns must be there, and `essential` sheets too.
    """

    name: str
    purpose: str
    columns: tuple[Field, ...]
    needed: int
    records: Callable[[Scenario], Iterable[Record]]
    most: int = fields.MOST_ROWS
    essential: bool = False
    advanced: bool = False
    # An advanced sheet is hidden while it is empty, unless a newcomer has to be able to find it.
    is_shown: bool = False
    since: int = 1
    groups: Mapping[str, tuple[Field, ...]] = field(default_factory=dict)

    @property
    def code_name(self) -> str:
        """It stays when a user renames the sheet."""
        return "Input" + self.name.replace(" ", "").replace("-", "")

    @property
    def settings(self) -> list[Field]:
        return [each for group in self.groups.values() for each in group]


def _of(part: object, keys: Iterable[str]) -> dict[str, Any]:
    return {key: getattr(part, key) for key in keys}


def _timetable(scenario: Scenario) -> Iterator[Record]:
    for each in scenario.types:
        for start in range(0, len(each.timetable), 7):
            days = zip(fields.DAYS, each.timetable[start:], strict=False)
            yield {"type": each.name, "week": start // 7 + 1} | dict(days)


def _sub_types(scenario: Scenario) -> Iterator[Record]:
    for each in scenario.types:
        for sub in each.sub_types:
            wards = {ward_option(number).key: name for number, name in enumerate(sub.wards, 1)}
            yield {"type": each.name} | _of(sub, fields.SUB_TYPE) | wards


def _steps(scenario: Scenario) -> Iterator[Record]:
    for each in scenario.types:
        for sub in each.sub_types:
            for pathway in sub.pathways:
                owner = {"type": each.name, "sub_type": sub.name} | _of(pathway, fields.PATHWAY)
                yield from (owner | step._asdict() for step in pathway.steps)


def _uses(scenario: Scenario) -> Iterator[Record]:
    for each in scenario.types:
        for sub in each.sub_types:
            yield from ({"type": each.name, "sub_type": sub.name} | use._asdict() for use in sub.uses)


def _grouped(settings: Iterable[Field]) -> dict[str, tuple[Field, ...]]:
    groups: dict[str, tuple[Field, ...]] = {}
    heading = ""
    for each in settings:
        heading = each.group or heading
        groups[heading] = (*groups.get(heading, ()), each)
    return groups


_OWNER = (fields.TYPE_NAME, fields.SUB_TYPE_NAME)

HOSPITAL = InputSheet(
    "Hospital",
    "Type in the yellow cells.",
    (SETTING, VALUE),
    2,
    lambda scenario: [_of(scenario, fields.HOSPITAL)],
    1_000,
    essential=True,
    groups=_grouped(fields.HOSPITAL.values()),
)
WARDS = InputSheet(
    "Wards",
    "One row for each ward, without the ICU. Type under the last row to add one. Pale headings are optional.",
    tuple(fields.WARD.values()),
    2,
    lambda scenario: (_of(ward, fields.WARD) for ward in scenario.wards),
    fields.MOST_WARDS,
    essential=True,
)
TYPES = InputSheet(
    "Patient Types",
    "One row for each specialty. Sessions, targets, minimums and maximums are totals for the whole period.",
    tuple(fields.TYPE.values()),
    1,
    lambda scenario: (_of(each, fields.TYPE) for each in scenario.types),
    fields.MOST_TYPES,
    essential=True,
)
SUB_TYPES = InputSheet(
    "Sub Types",
    "One row for each sub type: one patient's mean hours (0 if none), and the wards in order of preference. "
    "Ward time is the stay less theatre and ICU time; for days, type 5 d. For patients who move between "
    "wards, leave the times blank and use Pathways.",
    (fields.TYPE_NAME, *fields.SUB_TYPE.values()),
    2,
    _sub_types,
    fields.MOST_SUB_TYPES,
    essential=True,
)
ALLOCATION = InputSheet(
    "Allocation",
    "Optional. A plan to check: so many patients of a sub type in one of its wards, over the whole period.",
    tuple(fields.PLACEMENT.values()),
    4,
    lambda scenario: (each._asdict() for each in scenario.allocation),
    advanced=True,
)
OPTIONS = InputSheet(
    "Options",
    "How each question is asked. You can leave all of these as they are.",
    (SETTING, VALUE),
    2,
    lambda scenario: [vars(scenario.options)],
    1_000,
    groups=_grouped(OPTION.values()),
)
PATHWAYS = InputSheet(
    "Pathways",
    "Optional, for patients who move. One row for each step, in order: say Assessment Unit for 18 hours, "
    "then Ward (its ward options) for 5 d, then Rehabilitation for 20 d. Leave that sub type's three times "
    "blank on Sub Types. If its patients go several ways, give each pathway a name and a weight.",
    (*_OWNER, *fields.PATHWAY.values(), *fields.STEP.values()),
    2,
    _steps,
    advanced=True,
    is_shown=True,
)
RESOURCES = InputSheet(
    "Resources",
    "Optional. Anything else that limits patients, such as imaging, a specialist or a recovery area.",
    tuple(fields.RESOURCE.values()),
    3,
    lambda scenario: (_of(each, fields.RESOURCE) for each in scenario.resources),
    fields.MOST_RESOURCES,
    advanced=True,
)
USES = InputSheet(
    "Resource Use",
    "Optional. The mean hours that one patient of a sub type takes on a resource from the Resources sheet.",
    (*_OWNER, *fields.USE.values()),
    4,
    _uses,
    advanced=True,
)
TIMETABLE = InputSheet(
    "Timetable",
    "Optional. Each type's theatre sessions by day, with a row for each week of a cycle of up to 4. A type's "
    "cycle repeats after its last row. A type without a row operates evenly on the theatre days.",
    (fields.TYPE_NAME, fields.CYCLE_WEEK, *fields.DAYS.values()),
    1,
    _timetable,
    advanced=True,
    since=2,
)
CALENDAR = InputSheet(
    "Calendar",
    "Optional. What changes in which weeks, or between which dates: theatres or a ward, with the new number; "
    "or emergencies or stay, as a percentage of the usual (112 is 12% more). Anything on the What-ifs sheet "
    "can change here too. For winter and Christmas, put yes under Every year.",
    tuple(fields.CALENDAR.values()),
    4,
    lambda scenario: (each._asdict() for each in scenario.calendar),
    advanced=True,
    since=2,
)
WAITS = InputSheet(
    "Waits",
    "Optional, for Waiting Lists. Each type's list by weeks waited: a row for each band, from week 0. The "
    "last band has no end. Load One File fills this in from NHS England's monthly file, or from a table "
    "of bands.",
    (fields.TYPE_NAME, *fields.BAND.values()),
    3,
    lambda scenario: ({"type": t.name} | band._asdict() for t in scenario.types for band in t.waits),
    advanced=True,
    since=3,
)
WHAT_IFS = InputSheet(
    "What-ifs",
    "Optional, for Compare and Cheapest Package. Name an option, and say what it changes: theatres by 1, a "
    "ward by 4 (beds), turnaround by -5 (minutes), or emergencies by -4 (percent). Give it more rows for "
    "more changes. A row with a first and a last week applies only then, every year.",
    tuple(fields.WHAT_IF.values()),
    3,
    lambda scenario: (each._asdict() for each in scenario.what_ifs),
    fields.MOST_WHAT_IF_ROWS,
    advanced=True,
    is_shown=True,
    since=3,
)

INPUT_SHEETS = (
    HOSPITAL,
    WARDS,
    TYPES,
    SUB_TYPES,
    ALLOCATION,
    OPTIONS,
    PATHWAYS,
    RESOURCES,
    USES,
    TIMETABLE,
    CALENDAR,
    WAITS,
    WHAT_IFS,
)

# Not part of a scenario: Import Records writes it, and reads it back.
MAPPING = InputSheet(
    "Import Mapping",
    "How to read your records. Check each yellow cell, then press Import Records again. Delete this sheet to "
    "get a new proposal.",
    (SETTING, VALUE),
    2,
    lambda _: (),
    5_000,
)


def columns_for(sheet: InputSheet, records: list[Record]) -> list[Field]:
    """A table's columns. Sub Types has as many ward options as are used, and one to spare."""
    if sheet is not SUB_TYPES:
        return list(sheet.columns)
    used = max((len(record) - len(sheet.columns) for record in records), default=0)
    return with_ward_options(sheet.columns, max(3, used + 1))


def with_ward_options(columns: Iterable[Field], count: int) -> list[Field]:
    """Later formats' columns come last, so that rows can be pasted from an older workbook."""
    return sorted([*columns, *map(ward_option, range(1, count + 1))], key=lambda each: each.since)
