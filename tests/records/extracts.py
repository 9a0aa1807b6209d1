"""Small synthetic extracts, and the mappings that read them."""

from dataclasses import replace
from pathlib import Path

import pytest

from hoplite_xl.records import RecordMapping, import_records

ROOT = Path(__file__).resolve().parents[2]
MAPPINGS = ROOT / "scenarios" / "records"
PUBLIC = ROOT.parent / "shared" / "records"
needs_public_records = pytest.mark.skipif(not PUBLIC.is_dir(), reason="../shared/records is absent")

EPISODE_HEADER = "id,specialty,drg,ward,admitted,discharged,theatre,icu"
EPISODES = RecordMapping(
    one_row_per="episode",
    episode="id",
    type="specialty",
    sub_type="drg",
    ward="ward",
    start="admitted",
    end="discharged",
    theatre_time="theatre",
    theatre_time_in="hours",
    icu_time="icu",
    icu_time_in="hours",
)
STAY_HEADER = "id,specialty,unit,in,out"
STAYS = RecordMapping(
    one_row_per="stay",
    episode="id",
    type="specialty",
    ward="unit",
    start="in",
    end="out",
    icu_units=("ICU",),
    left_out_units=("ED",),
)


def at(hours):
    """So many whole hours into March 2025."""
    return f"2025-03-{1 + hours // 24:02} {hours % 24:02}:00"


def episode(id="P1", specialty="Ortho", drg="I03A", ward="East", start=0, end=48, theatre=2, icu=0):
    start, end = (at(each) if isinstance(each, int) else each for each in (start, end))
    return f"{id},{specialty},{drg},{ward},{start},{end},{theatre},{icu}"


def stay(id, unit, start, end, specialty="Ortho"):
    return f"{id},{specialty},{unit},{at(start)},{'' if end is None else at(end)}"


def write(folder, lines, name="records.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes("".join(f"{line}\n" for line in lines).encode(encoding))
    return path


def import_episodes(folder, *rows, **settings):
    return import_records(write(folder, [EPISODE_HEADER, *rows]), replace(EPISODES, **settings))


def import_stays(folder, *rows, **settings):
    return import_records(write(folder, [STAY_HEADER, *rows]), replace(STAYS, **settings))


def rejected(imported, file="records.csv"):
    found = imported.to_dict()["rejections"]
    return {each["reason"]: each["row_numbers"] for each in found if each["file"] == file}


def hours(imported):
    """The theatre, ICU and ward hours of the only sub type."""
    (sub,) = (sub for each in imported.scenario.types for sub in each.sub_types)
    return pytest.approx((sub.theatre_hours, sub.icu_hours, sub.ward_hours))


def noted(imported, words):
    return any(words in note for note in imported.notes)


def import_lines(folder, lines, **settings):
    """With the type in a column named so, and one row per episode unless the settings say otherwise."""
    return import_records(
        write(folder, lines), RecordMapping(**{"one_row_per": "episode", "type": "type"} | settings)
    )
