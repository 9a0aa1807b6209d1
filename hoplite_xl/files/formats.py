"""The headings and keys of each text format, for the reader and the writer alike."""

from ..scenario import fields
from ..scenario.fields import MOST_RESOURCES, MOST_ROWS, MOST_SUB_TYPES, MOST_TYPES, MOST_WARDS, Field
from ..scenario.options import OPTION
from .sections import Section

PROJECT_NAME = "Project Name"
PROJECT_ENTRIES = {
    ".config": "Hospital Configuration",
    ".patient": "Patient Information",
    ".mix": "Case Mix",
    ".session": "Session",
    ".target": "Targets",
    ".alloc": "Allocation",
    ".extra": "Extras",
}
SINGLE_FILES = (".mix", ".session", ".target", ".alloc")

ICU_BEDS, THEATRES, WARD_COUNT, TYPE_COUNT = "Intensive Care Beds", "Theatres", "Wards", "Patient Types"
COUNT = Field("count", "Count", "whole", required=True)

WARDS = Section("Ward Info", 1, "wards", MOST_WARDS, ("Ward Information",), (1,))
TYPES = Section("Patient Type", 1, "patient types", MOST_TYPES, ("Patient Types",))
SUB_TYPES = Section("Patient Sub Type", 2, "sub types", MOST_SUB_TYPES, ("Patient Sub Types",))
SUB_TYPE_NAMES = SUB_TYPES._replace(numbers=())
PROFILES = Section("Profile", 2, "sub types", MOST_SUB_TYPES, ("Profiles",), (0, 1, 2))
REVENUE = Section("Revenue", 2, "sub types", MOST_SUB_TYPES, ("Revenues",))
CASE_MIX = Section("Case Mix", 1, "patient types", MOST_TYPES)
SUB_MIX = Section("Sub Mix", 2, "sub types", MOST_SUB_TYPES)
ALLOCATION = Section("Allocation", 3, "allocation rows", MOST_ROWS)

# The paper's Table 3 gives another order, but its Table 4 and Figure 7 prove this one.
PROFILE_FIELDS = [fields.SUB_TYPE[key] for key in ("icu_hours", "theatre_hours", "ward_hours")]

FORMAT = "Format"
EXTRA_HOSPITAL = [
    each for key, each in fields.HOSPITAL.items() if key not in ("name", "theatres", "icu_beds")
]
EXTRA_OPTIONS = list(OPTION.values())
WARD_EXTRAS = Section("Ward Extras", 1, "wards", MOST_WARDS, numbers=(1, 2, 3, 4, 5))
WARD_EXTRA_FIELDS = [each for key, each in fields.WARD.items() if key != "beds" and each.since == 1]
TYPE_EXTRAS = Section("Type Extras", 1, "patient types", MOST_TYPES, numbers=(1, 2, 3))
TYPE_EXTRA_FIELDS = [fields.TYPE[key] for key in ("name", "weight", "minimum", "maximum")]
RESOURCES = Section("Resources", 1, "further resources", MOST_RESOURCES, numbers=(1, 2, 3, 4, 5))
RESOURCE_FIELDS = [each for each in fields.RESOURCE.values() if each.since == 1]
USES = Section("Resource Use", 3, "resource uses", MOST_ROWS, numbers=(1,))
STEPS = Section("Pathways", 3, "pathway steps", MOST_ROWS, numbers=(1, 4, 5))
TIMETABLE = Section("Timetable", 2, "timetable rows", MOST_ROWS, numbers=(1, 2, 3, 4, 5, 6, 7))
CALENDAR = Section("Calendar", 1, "rows in the calendar", fields.MOST_CALENDAR_ROWS, numbers=(3,))
WAITS = Section("Waits", 2, "bands of waits", MOST_ROWS, numbers=(1, 2, 3, 4))
WHAT_IFS = Section("What-ifs", 1, "rows of what-ifs", fields.MOST_WHAT_IF_ROWS, numbers=(2, 3, 4))
STEP_FIELDS = [*fields.PATHWAY.values(), *fields.STEP.values()]


def key_of(field: Field) -> str:
    """A setting's key in the .extra file: its label without the unit, and free of separators."""
    return field.label.split(" (")[0].replace(",", "")


def _later(section: Section, owner: str, described: dict[str, Field]) -> dict[Section, Field]:
    return {
        section._replace(
            heading=f"{owner}: {key_of(each)}",
            aliases=(),
            numbers=() if each.kind in ("text", "weights") else (1,),
        ): each
        for each in described.values()
        if each.since > 1
    }


# Format 1 gave each field a fixed place. Each later one has a section of its own in the .extra file.
LATER_FIELDS = {
    "ward": _later(WARDS, "Ward", fields.WARD),
    "patient type": _later(TYPES, "Type", fields.TYPE),
    "sub type": _later(SUB_TYPES, "Sub Type", fields.SUB_TYPE),
    "further resource": _later(RESOURCES, "Resource", fields.RESOURCE),
}
