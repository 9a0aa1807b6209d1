"""One row per stay, and the second table."""

from datetime import date

import pytest

from hoplite_xl.scenario import InputError
from tests.records.extracts import (
    at,
    episode,
    hours,
    import_episodes,
    import_stays,
    noted,
    rejected,
    stay,
    write,
)

SOUND = [stay("A", "East", 30, 50), stay("A", "ED", 0, 12), stay("A", "ICU", 10, 30), stay("A", "", 50, None)]
SECOND_TYPE = {"second_table": "second.csv", "second_gives": ("type",), "type": "service"}
SECOND_THEATRE = {
    "second_table": "second.csv",
    "second_gives": ("theatre",),
    "theatre_start": "a",
    "theatre_end": "b",
}


def test_stays_join_into_one_episode_without_left_out_units(tmp_path):
    imported = import_stays(tmp_path, *SOUND)
    assert hours(imported) == (0, 20, 20)
    assert [imported.to_dict()[key] for key in ("rows_used", "rows_left_out", "rows_faulty")] == [2, 2, 0]


@pytest.mark.parametrize(
    ("row", "reason", "rows"),
    [
        (stay("B", "ICU", 9, 20), "Overlaps another stay of its episode", [6, 8]),
        (stay("B", "ICU", 2, 3), "Overlaps another stay of its episode", [6, 8]),
        (stay("B", "ICU", 20, 15), "The stay ends before it starts", [8]),
        (stay("B", "ICU", 60, None), "The stay has a start but no end", [8]),
        (stay("B", "", 10, 20), "No unit", [8]),
        (stay("B", "ICU, north", 10, 20), "More cells than the header, so the columns have shifted", [8]),
    ],
)
def test_one_bad_stay_rejects_its_whole_episode(tmp_path, row, reason, rows):
    imported = import_stays(tmp_path, *SOUND, stay("B", "West", 0, 10), stay("B", "West", 40, 45), row)
    assert rejected(imported)[reason] == rows
    assert 7 in rejected(imported)["Another stay of its episode is rejected"]
    assert hours(imported) == (0, 20, 20)
    assert [ward.name for ward in imported.scenario.wards] == ["East"]


def test_a_repeated_stay_counts_once(tmp_path):
    imported = import_stays(tmp_path, *SOUND, SOUND[0])
    assert rejected(imported)["Duplicate of an earlier row"] == [6]
    assert hours(imported) == (0, 20, 20)


def test_the_earliest_stay_gives_the_type_and_the_place_in_the_period(tmp_path):
    rows = [
        stay("A", "East", 60, 99, "Rehab"),
        stay("A", "ICU", 30, 60),
        stay("B", "ICU", 0, 30),
        stay("B", "East", 30, 40),
    ]
    imported = import_stays(tmp_path, *rows, first_day=date(2025, 3, 2), last_day=date(2025, 3, 2))
    assert [(each.name, each.target) for each in imported.scenario.types] == [("Ortho", 1)]
    assert hours(imported) == (0, 30, 39)


def test_the_second_table_gives_the_earliest_type(tmp_path):
    write(
        tmp_path, ["id,service,at", f"7,Late,{at(9)}", f"7,Early,{at(1)}", f"8,Other,{at(1)}"], "second.csv"
    )
    imported = import_stays(
        tmp_path, stay("007", "East", 0, 9), stay("9", "East", 0, 5), **SECOND_TYPE, second_order="at"
    )
    assert [each.name for each in imported.scenario.types] == ["Early"]
    assert rejected(imported) == {"No patient type": [3]}
    assert imported.table("files").iloc[1].tolist() == ["second.csv", 3, 2, 1]
    assert tmp_path / "second.csv" in imported.scenario.origin.paths


def test_types_that_disagree_without_an_order_are_not_guessed(tmp_path):
    write(tmp_path, ["id,service,n", "A,One,10", "A,Two,9", "B,Three,1"], "second.csv")
    rows = [stay("A", "East", 0, 9), stay("B", "East", 0, 5)]
    assert list(rejected(import_stays(tmp_path, *rows, **SECOND_TYPE)).values()) == [[2]]
    ordered = import_stays(tmp_path, *rows, **SECOND_TYPE, second_order="n")
    assert [each.name for each in ordered.scenario.types] == ["Three", "Two"]


def test_operations_add_up_and_leave_only_the_ward_time_that_they_overlap(tmp_path):
    write(tmp_path, ["id,a,b", f"A,{at(12)},{at(15)}", f"A,{at(48)},{at(52)}"], "second.csv")
    assert hours(import_stays(tmp_path, *SOUND, **SECOND_THEATRE)) == (7, 20, 18)


def test_operations_without_times_come_out_of_ward_time(tmp_path):
    write(tmp_path, ["id,minutes", "A,90"], "second.csv")
    settings = {"second_table": "second.csv", "second_gives": ("theatre",), "theatre_time_in": "minutes"}
    assert hours(import_stays(tmp_path, *SOUND, **settings, theatre_time="minutes")) == (1.5, 20, 18.5)


def test_episodes_with_operations_in_a_second_table(tmp_path):
    operations = [("A", 1, 3), ("A", 1, 3), ("A", 9, 13), ("B", 1, 5), ("B", 4, 6)]
    write(tmp_path, ["id,a,b", *(f"{id},{at(a)},{at(b)}" for id, a, b in operations)], "second.csv")
    imported = import_episodes(tmp_path, *map(episode, "ABC"), **SECOND_THEATRE, theatre_time=None)
    assert rejected(imported, "second.csv") == {"Repeats an earlier row": [3], "Operations overlap": [5, 6]}
    assert list(rejected(imported).values()) == [[3]]
    assert hours(imported) == (3, 0, 45)
    assert noted(imported, "No theatre time is recorded for 1 episode of 2")


def test_a_second_table_that_matches_nothing_is_refused(tmp_path):
    write(tmp_path, ["id,a,b", f"Z,{at(1)},{at(2)}"], "second.csv")
    with pytest.raises(InputError, match='no id in "id" of second.csv is in the records'):
        import_stays(tmp_path, *SOUND, **SECOND_THEATRE)
