"""The fields of each part of a scenario, by key, and how many parts there may be."""

from dataclasses import replace

from .data import ScenarioData
from .field_kinds import Field as Field
from .field_kinds import Kind as Kind
from .field_kinds import fields_of
from .parts import Pathway, PatientType, Resource, SubType, Ward

FORMAT_VERSION = 1
MOST_WARDS = 5_000
MOST_TYPES = 10_000
MOST_SUB_TYPES = 100_000
MOST_WARD_OPTIONS = 100
MOST_RESOURCES = 1_000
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
STEP = by_key(
    Field("activity", "Activity", "text", "Any label, such as surgery or postop."),
    Field("area", "Area", "text", "Theatre, ICU, Ward, or a further resource.", required=True, basic=True),
    USE["hours"],
)
