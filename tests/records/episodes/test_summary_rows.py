"""Rows that stand for many patients."""

import random

import pytest

from tests.answers import verdict_of
from tests.records.extracts import hours, import_lines, rejected

SUMMARY = {"one_row_per": "summary", "count": "n", "stay": "stay", "stay_in": "hours"}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("totals", [(), ("stay", "revenue")], ids=["means", "totals"])
def test_a_summary_gives_what_its_patients_give(tmp_path, seed, totals):
    chance = random.Random(seed)
    patients, summary = ["type,drg,ward,stay,revenue"], ["type,drg,ward,n,stay,revenue"]
    for _ in range(12):
        names = ",".join(chance.choice(each) for each in ("AB", "XYZ", "EW"))
        rows = [(chance.randint(1, 300), chance.randint(1, 900)) for _ in range(chance.randint(1, 30))]
        patients += [f"{names},{stay},{revenue}" for stay, revenue in rows]
        stay, revenue = (sum(each) / (1 if totals else len(rows)) for each in zip(*rows, strict=True))
        summary.append(f"{names},{len(rows)},{stay},{revenue}")
    both = {"sub_type": "drg", "ward": "ward", "revenue": "revenue", "pool_below": 25}
    one = import_lines(tmp_path, patients, **both, stay="stay", stay_in="hours")
    other = import_lines(tmp_path, summary, **both, **SUMMARY, totals=totals)
    for table, columns in (
        ("sub_types", ["episodes", "ward_hours", "revenue"]),
        ("ward_options", ["episodes", "hours"]),
    ):
        assert other.table(table)[columns].values == pytest.approx(one.table(table)[columns].values)


def test_totals_rows_are_left_out_at_every_level(tmp_path):
    lines = [
        "type,drg,n,stay",
        "A,X,10,5",
        "A,Y,30,9",
        "A,All,40,8",
        "A Total,,40,8",
        "All specialties,,40,8",
    ]
    imported = import_lines(
        tmp_path, [*lines, "B,All,7,1", "C,X,0,", "D,X,*,3", "A,Hip total,3,5"], **SUMMARY, sub_type="drg"
    )
    assert imported.episodes == 50
    assert rejected(imported) == {
        "A totals row": [4, 5, 6],
        "A count of 0": [8],
        '"n" cannot be read as a number': [9],
    }


@pytest.mark.parametrize(("label", "total"), [("Total", 70), ("2025", 55)])
def test_totals_that_the_mapping_cannot_see_are_in_the_headline(tmp_path, label, total):
    lines = ["type,month,n,stay", "A,Jan,10,5", "A,Feb,30,5", "A,Mar,15,5", f"A,{label},{total},5"]
    assert "count twice" in verdict_of(import_lines(tmp_path, lines, **SUMMARY))
    mended = import_lines(tmp_path, lines, **SUMMARY, leave_out=[f"month={label}"])
    assert mended.episodes == 55 and "twice" not in verdict_of(mended)


def test_a_header_of_two_rows(tmp_path):
    lines = ["Activity in 2025,,,,", "type,Elective,,Emergency,", ",n,stay,n,stay", "A,10,5,30,9"]
    imported = import_lines(tmp_path, lines, **SUMMARY | {"count": "Emergency n", "stay": "Emergency: stay"})
    assert (imported.episodes, hours(imported), imported.rows_read) == (30, (0, 0, 9), 1)


def test_a_rejected_row_is_weighed_by_its_count(tmp_path):
    imported = import_lines(tmp_path, ["type,n,stay", *["A,1,5"] * 30, "B,90,?"], **SUMMARY)
    assert imported.to_dict()["hours_lost_percent"] == pytest.approx(75)
