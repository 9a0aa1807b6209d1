"""The example hospitals. A wheel carries a copy of their folders, and a checkout has them in `scenarios`."""

from pathlib import Path
from typing import NamedTuple

_BESIDE_PACKAGE = Path(__file__).parents[2]


class Example(NamedTuple):
    folder: str
    label: str
    about: str

    @property
    def path(self) -> Path:
        carried = _BESIDE_PACKAGE / "hoplite_xl_examples" / self.folder
        return carried if carried.is_dir() else _BESIDE_PACKAGE / "scenarios" / self.folder


EXAMPLES = {
    "district": Example(
        "district_hospital", "District Hospital", "A synthetic hospital whose patients move between wards."
    ),
    "general": Example(
        "general_hospital", "General Hospital", "A synthetic hospital with emergencies and waiting lists."
    ),
    "paper": Example("scenario_1", "The Paper's Hospital", "The paper's worked example: 5 wards, 5 types."),
    "large": Example(
        "large_hospital", "Large Hospital", "The paper's full-size case, with 338 synthetic sub types."
    ),
}
