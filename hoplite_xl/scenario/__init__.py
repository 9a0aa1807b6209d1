"""What a hospital is: immutable, typed and checked once."""

from .errors import (
    HopliteError,
    ImpossibleError,
    InputError,
    MissingInputError,
    OutputError,
    Problem,
    SolverError,
)
from .model import Scenario
from .options import Options
from .origin import Origin
from .parts import (
    Band,
    CalendarRow,
    Pathway,
    PatientType,
    Placement,
    Resource,
    Step,
    SubType,
    Use,
    Ward,
    WhatIfRow,
)

__all__ = [
    "Band",
    "CalendarRow",
    "HopliteError",
    "ImpossibleError",
    "InputError",
    "MissingInputError",
    "Options",
    "Origin",
    "OutputError",
    "Pathway",
    "PatientType",
    "Placement",
    "Problem",
    "Resource",
    "Scenario",
    "SolverError",
    "Step",
    "SubType",
    "Use",
    "Ward",
    "WhatIfRow",
]
