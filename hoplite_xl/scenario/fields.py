"""The fields of each part of a scenario, by key, and how many parts there may be."""

from dataclasses import replace

from .data import ScenarioData
from .field_kinds import Field as Field
from .field_kinds import Kind as Kind
from .field_kinds import fields_of
from .parts import Pathway, PatientType, Resource, SubType, Ward

FORMAT_VERSION = 4
MOST_WARDS = 5_000
MOST_TYPES = 10_000
MOST_SUB_TYPES = 100_000
MOST_WARD_OPTIONS = 100
MOST_RESOURCES = 1_000
MOST_CALENDAR_ROWS = 2_000
MOST_WHAT_IF_ROWS = 500
MOST_CYCLE_WEEKS = 4
MOST_ROWS = 5 * MOST_SUB_TYPES  # of the allocation, of pathways, or of resource use

HOSPITAL = fields_of(ScenarioData)
WARD = fields_of(Ward)
TYPE = fields_of(PatientType)
SUB_TYPE = fields_of(SubType, "name", "mix")
RESOURCE = fields_of(Resource)
PATHWAY = fields_of(Pathway, "name")

TYPE_NAME = replace(TYPE["name"], key="type", aliases=("Type",))
SUB_TYPE_NAME = replace(SUB_TYPE["name"], key="sub_type", aliases=("Patient sub type",))


def by_key(*fields: Field) -> dict[str, Field]:
    return {field.key: field for field in fields}


PLACEMENT = by_key(
    TYPE_NAME,
    SUB_TYPE_NAME,
    Field("ward", "Ward", "text", "One of the sub type's ward options.", basic=True),
    Field(
        "patients", "Patients", help="Over the whole period.", required=True, basic=True, is_period_total=True
    ),
)
USE = by_key(
    Field("resource", "Resource", "text", required=True, basic=True),
    Field(
        "hours",
        "Time (hours)",
        "hours",
        "Mean per patient.",
        required=True,
        basic=True,
        high=1e6,
        aliases=("Hours",),
    ),
)
_AREAS = "Any ward's name; Ward, for the sub type's ward options; Theatre; ICU; or a further resource."
_SPREAD = "Optional. The standard deviation. Blank: the mean, or a quarter of one under 12 hours."
STEP = by_key(
    Field("activity", "Activity", "text", "Any label, such as surgery or postop."),
    Field("area", "Area", "text", _AREAS, required=True, basic=True),
    replace(USE["hours"], help="Mean per patient. For days, type 5 d."),
    Field("sd", "Spread (hours)", "hours", _SPREAD, high=1e6, since=3),
)

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
CYCLE_WEEK = Field(
    "week", "Week of the cycle", "whole", "Blank means 1.", low=1, high=MOST_CYCLE_WEEKS, since=2
)
DAYS = by_key(
    *(
        Field(day.lower(), day, help="Theatre sessions.", high=1e6, aliases=(day[:3],), basic=True)
        for day in DAY_NAMES
    )
)

BAND = by_key(
    Field(
        "from_week",
        "From week",
        help="Weeks waited. A band ends where the next begins.",
        required=True,
        high=520,
        basic=True,
        since=3,
    ),
    Field("waiting", "Waiting", help="Patients in this band today.", required=True, basic=True),
    Field("treated", "Treated (a week)", help="Optional. From this band, in recent weeks.", high=1e6),
    Field(
        "removed",
        "Removed (a week)",
        help="Optional. Left untreated. Negative if more join here.",
        low=-1e6,
        high=1e6,
    ),
)

_WEEK = Field(
    "",
    "",
    "week",
    "Week 1 is the coming week. With a Start date, a date will do.",
    required=True,
    low=1,
    high=520,
    basic=True,
)
_SEASON = replace(
    _WEEK,
    help="Optional. A week's number or a date. The change then applies only in these weeks, every year.",
    required=False,
    basic=False,
    since=4,
)
_COST = Field("", "", "money", "Optional. Negative if it saves money.", low=-1e12, high=1e12, basic=True)
WHAT_IF = by_key(
    Field(
        "option",
        "Option",
        "text",
        "Any name. Rows with one name make one option.",
        required=True,
        basic=True,
        since=3,
    ),
    Field(
        "what",
        "What changes",
        "text",
        "Choose from the list, or type a ward's name, stay: TYPE, or move A to B.",
        required=True,
        aliases=("What",),
        basic=True,
    ),
    Field(
        "by",
        "By",
        help="So many more, or so many percent more. Negative for fewer.",
        required=True,
        low=-1e6,
        high=1e6,
        basic=True,
    ),
    replace(_COST, key="yearly_cost", label="Yearly cost"),
    replace(_COST, key="one_off_cost", label="One-off cost"),
    replace(_SEASON, key="first_week", label="First week"),
    replace(_SEASON, key="last_week", label="Last week"),
)

_CHANGES = "Choose from the list, or type a ward's name, stay: TYPE, or escalation: WARD."
CALENDAR = by_key(
    replace(_WEEK, key="first_week", label="First week"),
    replace(_WEEK, key="last_week", label="Last week"),
    Field("what", "What changes", "text", _CHANGES, required=True, aliases=("What",), basic=True),
    Field(
        "value",
        "New value",
        help="Theatres or beds; for emergencies and stay, a percentage of the usual.",
        required=True,
        low=-12,
        high=1e6,
        aliases=("Value",),
        basic=True,
    ),
    Field("every_year", "Every year (yes or no)", "switch", "Optional. Blank: it happens once.", since=4),
    Field(
        "on_top",
        "On top (yes or no)",
        "switch",
        "Optional. Yes: where another row changes the same thing in the same week, both changes count.",
        since=4,
    ),
)
