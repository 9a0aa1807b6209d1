"""One row per episode: what is rejected, what is flagged, and what the scenario holds."""

import json
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest

from hoplite_xl import storage
from hoplite_xl.records import import_records
from hoplite_xl.scenario import InputError
from tests.answers import verdict_of
from tests.records.extracts import (
    EPISODE_HEADER,
    EPISODES,
    at,
    episode,
    hours,
    import_episodes,
    noted,
    rejected,
    write,
)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (episode("P2", start=48, end=0), "Discharge before admission"),
        (episode("P2", icu=49), "ICU time beyond the stay"),
        (episode("P2", icu=47), "Theatre and ICU time together beyond the stay"),
        (episode("P2", theatre=-1), "Negative theatre time"),
        (episode("P2", end=""), "The stay has a start but no end"),
        (episode("P2", start="1900-01-01"), "Stay of over 10 years"),
        (episode("P2", end=at(48) + "+10:00"), "The stay has a date or a time zone at one end only"),
        (episode("P2", start="08:00", end="17:00"), '"admitted" cannot be read as a date'),
        (episode("P2", specialty="NULL"), "No patient type"),
        (episode("P2", ward=""), "Ward time, but no ward"),
        (episode("P2", drg="Hip, left"), "More cells than the header, so the columns have shifted"),
        (episode(), "Duplicate of an earlier row"),
        (episode(" P1 ", specialty="ORTHO"), "Duplicate of an earlier row"),
        ("P2,Ortho", "No length of stay"),
        (",Total,,,,,2,0", "A totals row"),
    ],
)
def test_a_bad_row_is_reported_and_not_averaged_in(tmp_path, row, reason):
    imported = import_episodes(tmp_path, episode(), "", row)
    assert rejected(imported) == {reason: [4]}
    assert (imported.rows_read, imported.rows_used, imported.rows_rejected) == (2, 1, 1)
    assert hours(imported) == (2, 0, 46)


def test_rows_that_share_an_id_but_differ_are_all_rejected(tmp_path):
    imported = import_episodes(tmp_path, episode(), episode("P2"), episode("P2", end=90))
    assert rejected(imported) == {"Duplicate episode id, on rows that differ": [3, 4]}
    assert "67% faulty" in verdict_of(imported)


def test_without_an_id_alike_rows_are_used_and_noted(tmp_path):
    imported = import_episodes(tmp_path, episode(), episode(), episode=None)
    assert imported.rows_used == 2
    assert noted(imported, "1 of the rows equal an earlier one")


def test_icu_times_outside_the_stay(tmp_path):
    rows = [f"{episode(id, end=47, icu=at(start))},{at(start + 10)}" for id, start in (("A", 5), ("B", 40))]
    mapping = replace(EPISODES, icu_time=None, icu_start="icu", icu_end="icu out")
    imported = import_records(write(tmp_path, [f"{EPISODE_HEADER},icu out", *rows]), mapping)
    assert rejected(imported) == {"ICU time beyond the stay": [3]}
    assert hours(imported) == (2, 10, 35)


def test_day_cases_count_only_with_same_day_hours(tmp_path):
    rows = [
        episode("A", start="2025-03-01", end="2025-03-02"),
        episode("B", start="2025-03-01", end="2025-03-01"),
    ]
    assert "same_day_hours" in next(iter(rejected(import_episodes(tmp_path, *rows))))
    imported = import_episodes(tmp_path, *rows, same_day_hours=8)
    assert hours(imported) == (2, 0, (22 + 6) / 2)
    assert noted(imported, "no time of day")


def test_a_blank_icu_time_is_none_and_is_noted(tmp_path):
    imported = import_episodes(tmp_path, episode(icu=10), episode("P2", icu=""))
    assert hours(imported) == (2, 5, 41)
    assert noted(imported, "No ICU time is recorded for 1 episode of 2")


def test_an_episode_whose_ward_is_the_icu(tmp_path):
    imported = import_episodes(tmp_path, episode(), episode("P2", ward="ICU"), icu_units=("icu",))
    assert hours(imported) == (2, 23, 23)
    assert [ward.name for ward in imported.scenario.wards] == ["East"]


def test_a_misspelt_icu_is_pointed_out(tmp_path):
    imported = import_episodes(tmp_path, episode(ward="Main ICU"), icu_units=("Mian ICU",))
    assert noted(imported, 'no unit in the records. Did you mean "Main ICU"?')
    assert noted(imported, "Counted as wards")


def test_the_period_includes_its_last_day_and_scales_the_targets(tmp_path):
    rows = [episode(f"P{start}", start=start, end=start + 9) for start in (23, 24, 24 * 15 - 1, 24 * 15)]
    imported = import_episodes(
        tmp_path, *rows, first_day=date(2025, 3, 2), last_day=date(2025, 3, 15), weeks=6
    )
    assert list(rejected(imported).values()) == [[2], [5]]
    assert (imported.scenario.weeks, imported.scenario.types[0].target) == (6, 6)


def test_a_period_wider_than_the_records_is_pointed_out(tmp_path):
    imported = import_episodes(tmp_path, episode(), first_day=date(2025, 1, 1), last_day=date(2025, 12, 31))
    assert noted(imported, "targets are too low")


def test_no_period_means_no_targets(tmp_path):
    assert import_episodes(tmp_path, episode()).scenario.types[0].target is None


def test_merging_and_pooling(tmp_path):
    drgs = ["B66A", "B66B", "b66c Neoplasm", "G07Z", "H08A", "", "F06A", "F06A", "F06B"]
    rows = [episode(f"P{n}", drg=drg, theatre=n) for n, drg in enumerate(drgs)]
    subs = import_episodes(tmp_path, *rows, merge_drgs=True, pool_below=3).scenario.types[0].sub_types
    assert [(sub.name, sub.theatre_hours) for sub in subs] == [("B66", 1), ("F06", 7), ("Other (pooled)", 4)]


def test_flags(tmp_path):
    rows = [
        episode(f"{drg}{n}", drg=drg)
        for drg, count in (("A", 20), ("B", 19), ("C", 25))
        for n in range(count)
    ]
    subs = import_episodes(tmp_path, *rows, episode("long", drg="C", end=700)).table("sub_types")
    assert subs["flags"].tolist() == ["", "few episodes", "one outlier dominates ward time"]


def test_blank_beds_are_said_and_flags_override_the_mapping(tmp_path):
    imported = import_episodes(tmp_path, episode(), theatres=2)
    assert (imported.scenario.icu_beds, imported.scenario.wards[0].beds) == (None, None)
    assert "must be filled in" in verdict_of(imported)
    assert noted(imported, 'the number of ICU beds; the beds of "East"')
    path = tmp_path / "records.csv"
    filled = import_records(path, replace(EPISODES, theatres=2), theatres=3, icu_beds=0, beds={"east": 9})
    assert (filled.scenario.theatres, filled.scenario.icu_beds, filled.scenario.wards[0].beds) == (3, 0, 9)
    assert not noted(filled, "filled in")
    with pytest.raises(InputError, match='Did you mean "East"'):
        import_records(path, EPISODES, beds={"Eats": 9})


def test_no_identifier_or_date_reaches_an_output(tmp_path):
    rows = [episode(f"SECRET{n}", icu=n * 9) for n in range(9)] + [
        episode("X", start="SECRET"),
        episode("SECRET1"),
    ]
    imported = import_episodes(tmp_path, *rows)
    texts = [json.dumps(imported.to_dict()), repr(imported.scenario)]
    texts += [path.read_text() for path in storage.export(imported.scenario, tmp_path / "out")]
    assert not [text for text in texts if "SECRET" in text or "2025" in text]


@pytest.mark.parametrize("column", ["specialty", "drg", "ward"])
def test_a_column_of_identifiers_is_refused(tmp_path, column):
    with pytest.raises(InputError, match="single patients") as refusal:
        import_episodes(tmp_path, *(episode(n, **{column: f"SECRET{n}"}) for n in range(30)))
    assert "SECRET" not in str(refusal.value)


def test_nothing_usable_is_an_error_with_the_reasons(tmp_path):
    with pytest.raises(InputError, match=r"(?s)no row can be used.*ICU time beyond the stay: 1 row \(2\)"):
        import_episodes(tmp_path, episode(icu=3), icu_time_in="days")


def test_long_lists_of_rows_are_cut_on_sheets_but_whole_in_json(tmp_path):
    imported = import_episodes(tmp_path, *(episode(n, icu=99 * (n % 2)) for n in range(600)))
    (rejection,) = imported.to_dict()["rejections"]
    assert rejection["row_numbers"] == list(range(3, 602, 2))
    assert len(rejection["first_rows"]) < 200
    shown, more = rejection["first_rows"].removesuffix(" more").split(" and ")
    assert len(shown.split(",")) + int(more) == 300


def test_progress_rises_to_one(tmp_path):
    seen = []
    import_records(write(tmp_path, [EPISODE_HEADER, episode()]), EPISODES, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.slow
def test_pandas_is_not_loaded_until_records_are_read():
    code = "import sys, hoplite_xl.records; print('pandas' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "False"
    )


def test_the_id_cannot_double_as_a_name(tmp_path):
    with pytest.raises(InputError, match="episode and sub_type name the same column"):
        import_episodes(tmp_path, episode(), sub_type="ID")


def test_theatre_time_inside_icu_time_is_an_overlap(tmp_path):
    spans = {key: key for key in ("theatre_start", "theatre_end", "icu_start", "icu_end")}
    lengths = dict.fromkeys(("theatre_time", "theatre_time_in", "icu_time", "icu_time_in"))
    header = ",".join(["id,specialty,drg,ward,admitted,discharged", *spans])
    rows = [
        ",".join([id, "Ortho,I03A,East", *map(at, (0, 48, 2, 6, icu_start, 30))])
        for id, icu_start in (("P1", 6), ("P2", 5))
    ]
    imported = import_records(write(tmp_path, [header, *rows]), replace(EPISODES, **spans, **lengths))
    assert rejected(imported) == {"Theatre and ICU times overlap": [3]}
    assert hours(imported) == (4, 24, 20)


def test_a_patients_row_is_not_shown_as_the_header(tmp_path):
    with pytest.raises(InputError, match="has a header row") as raised:
        import_records(write(tmp_path, [episode("MRN4411", ward="Ward")]), EPISODES)
    assert "MRN" not in str(raised.value) and "Ortho" not in str(raised.value)
