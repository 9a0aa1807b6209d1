"""Whatever is typed into an extract, the answer is a report that adds up, or a message."""

import json
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from hoplite_xl.records import import_records, propose_mapping
from hoplite_xl.scenario import InputError
from tests.records.extracts import EPISODE_HEADER, EPISODES, STAY_HEADER, STAYS, at, episode, stay, write

pytestmark = pytest.mark.slow

CELLS = [
    "",
    " ",
    '"',
    "é:",
    "1e400",
    "-0",
    "NULL",
    "1,2",
    "12:30",
    "1/2/25",
    "Total",
    "\n",
    "9" * 300,
    "²",
    "TRUE",
]
SECOND = {"second_table": "second.csv", "second_gives": ("type", "theatre"), "second_order": "a"}
SECOND |= {"theatre_start": "a", "theatre_end": "b", "theatre_time": None}


def damaged(header, rows, chance, cells=CELLS):
    grid = [row.split(",") for row in rows[: chance.randint(1, len(rows))]]
    for _ in range(chance.randrange(4)):
        column, text = chance.randrange(len(grid[0])), chance.choice(cells)
        for row in grid if chance.random() < 0.3 else [chance.choice(grid)]:
            row[column] = text
    return [header, *map(",".join, grid)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("second", [{}, SECOND], ids=["alone", "with a second table"])
@pytest.mark.parametrize(
    ("header", "rows", "mapping"),
    [
        (EPISODE_HEADER, [episode(id) for id in "ABCD"], EPISODES),
        (STAY_HEADER, [stay(id, *part) for id in "ABC" for part in (("East", 0, 9), ("ICU", 9, 20))], STAYS),
    ],
    ids=["episodes", "stays"],
)
def test_damaged_cells(tmp_path, header, rows, mapping, second):
    chance = random.Random(3)
    answers = 0
    for _ in range(60):
        path = write(tmp_path, damaged(header, rows, chance))
        operations = [f"{id},Ortho,{at(1)},{at(3)}" for id in "ABCE"]
        write(tmp_path, damaged("id,specialty,a,b", operations, chance), "second.csv")
        with suppress(InputError):
            propose_mapping(path)
        with suppress(InputError):
            report = import_records(path, replace(mapping, **second)).to_dict()
            json.dumps(report, allow_nan=False)
            assert all(
                each["rows_read"] == each["rows_used"] + each["rows_rejected"] for each in report["files"]
            )
            answers += 1
    assert answers > 10


TIMES = [
    "",
    "0",
    "2400",
    "9999",
    "120+",
    "<1",
    "1900-01-01",
    "9999-12-31",
    "45717",
    "0.5",
    "Total",
    "1e400",
    "-3",
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "Specialty,Ward,Discharges,Bed days,Mean theatre minutes,Admission type",
            "A,East,{n}0,90,30,Emergency",
        ),
        ("Case,Service,Date,Wheels In,Wheels Out,Class", "{n},A,2025-03-{n:02},2300,0100,inpatient"),
        (
            "Spell,Specialty,Admission date,Admission time,Discharge date,Discharge time,ICU days,Admimeth",
            "{n},A,2025-03-{n:02},0800,2025-03-31,17:00,1,21",
        ),
    ],
    ids=["summary", "theatre log", "two columns"],
)
def test_damaged_cells_under_their_own_proposal(tmp_path, header, row):
    chance, answers = random.Random(4), 0
    for _ in range(40):
        path = write(
            tmp_path, damaged(header, [row.format(n=n) for n in range(1, 31)], chance, CELLS + TIMES)
        )
        with suppress(InputError):
            json.dumps(import_records(path, propose_mapping(path)).to_dict(), allow_nan=False)
            answers += 1
    assert answers > 10
