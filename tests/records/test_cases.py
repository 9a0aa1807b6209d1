"""Small synthetic extracts, each in the shape of a real public file, and the value that is right for each."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import hoplite_xl
from hoplite_xl.records import import_records, propose_mapping, read_mapping
from hoplite_xl.scenario import InputError
from tests.answers import verdict_of
from tests.records.extracts import MAPPINGS, hours, noted, rejected, write

CASES = Path(__file__).with_name("cases")
TWENTY_WEEKS = {"first_day": date(2024, 1, 1), "last_day": date(2024, 5, 19)}


def case(name, **settings):
    """By its own mapping, or else by the proposal."""
    (records,) = (CASES / name).glob("records.*")
    own = CASES / name / "map.toml"
    return import_records(
        records, replace(read_mapping(own) if own.exists() else propose_mapping(records), **settings)
    )


@pytest.mark.parametrize(
    ("name", "settings", "episodes", "theatre", "ward"),
    [
        ("spell_dates_repeated", {}, 22, 0, 144),
        ("row_filter", {"keep": ["Class=inpatient"]}, 10, 0, 96),
        ("top_coded_stay", {}, 40, 0, 142.2),
        ("date_only_discharge", {}, 24, 0, 11),
        ("split_date_time", {}, 24, 0, 34),
        ("clock_hhmm", {}, 24, 0.5, 23.5),
        ("clock_hhmm", {"times_in": "minutes"}, 24, 0.5, 23.5),
        ("xlsx_clock_over_24h", {}, 24, 0, 18),
        ("xlsx_clock_over_24h", {"stay_in": "days"}, 24, 0, 18),
        ("theatre_log", {}, 24, 2, 0),
    ],
)
def test_means(name, settings, episodes, theatre, ward):
    imported = case(name, **settings)
    assert (imported.episodes, hours(imported)) == (episodes, (theatre, 0, ward))


def test_a_summary():
    scenario = case("summary_rows", one_row_per="summary", count="Discharges").scenario
    assert [each.target for each in scenario.types] == pytest.approx([3600, 120])
    assert [each.mix for each in scenario.types] == pytest.approx([96.8, 3.2], abs=0.05)
    assert hoplite_xl.capacity(scenario).patients == pytest.approx(3017.3, abs=0.05)
    assert not hoplite_xl.check(scenario).feasible


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("summary_rows", {}, "looks like a summary"),
        ("top_coded_stay", {}, "capped in 1 row, with 51% of its hours"),
        ("row_filter", {}, "visits that need no bed"),
        (
            "spell_dates_repeated",
            {
                "one_row_per": "episode",
                "episode": "Episode ID",
                "start": "Admission Date",
                "end": "Discharge Date",
            },
            "may count twice",
        ),
        (
            "theatre_log",
            {"start": "Start Time", "end": "End Time", "theatre_start": None, "theatre_end": None},
            "looks like a theatre log",
        ),
    ],
)
def test_a_grave_doubt_is_in_the_headline_and_stays_with_the_scenario(name, settings, words):
    imported = case(name, **settings)
    assert words in verdict_of(imported)
    assert words in imported.scenario.notes


def test_a_capped_stay_lowers_the_capacity():
    assert hoplite_xl.capacity(case("top_coded_stay").scenario).patients == pytest.approx(35.4, abs=0.05)


def test_the_parts_of_a_spell_become_a_pathway():
    imported = case(
        "spell_dates_repeated", theatres=0, icu_beds=0, beds={"North": 2, "South": 9}, notes="Ours."
    )
    wards = imported.table("ward_options")
    assert dict(zip(wards["ward"], wards["hours"] / 22, strict=True)) == {"North": 24, "South": 120}
    # North's 2 beds take 14 stays of a day in a week, and South's 9 take 12.6 of five days.
    assert hoplite_xl.capacity(imported.scenario).patients == pytest.approx(
        9 * 168 / 120 * imported.scenario.weeks
    )
    assert imported.scenario.notes == "Ours."


def test_a_spell_whose_rows_have_only_its_own_dates_counts_once():
    imported = case("spell_dates_repeated", start="Admission Date", end="Discharge Date")
    assert (imported.episodes, hours(imported)) == (22, (0, 0, 144))


def test_unused_times_of_day_are_pointed_out():
    assert noted(case("split_date_time", start_clock=None), '"Admission Time", name it as start_clock')


def test_merged_types():
    assert (
        case("xlsx_merged_type").table("types")[["episodes", "ward_hours"]].values.tolist() == [[12, 48]] * 2
    )


def test_a_mapping_with_only_theatre_times():
    folder = CASES / "theatre_log"
    scenario = import_records(
        folder / "records.csv", folder / "theatre_only.toml", theatres=1, icu_beds=0
    ).scenario
    assert hoplite_xl.capacity(scenario).patients == pytest.approx(40 / 2)


def test_one_pool_of_beds():
    scenario = case("shared_beds", shared_ward="Pool", beds={"Pool": 20}).scenario
    assert hoplite_xl.capacity(scenario).patients == pytest.approx(70)


def test_strict_xlsx():
    mapping = MAPPINGS / "synthetic_episodes.toml"
    imported = import_records(CASES / "strict_xlsx" / "records.xlsx", mapping)
    assert imported.episodes == 338
    assert imported.scenario == import_records(MAPPINGS / "synthetic_episodes.csv", mapping).scenario
    assert not imported.scenario.notes.startswith("[!]")


@pytest.mark.parametrize("name", ["records.json", "records.ndjson"])
def test_json(name):
    with pytest.raises(InputError, match="JSON.*Save it as CSV"):
        propose_mapping(CASES / "json_records" / name)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("nhs", {"type": "TRETSPEF", "start": "ADMIDATE", "end": "DISDATE", "episode": "EPIKEY"}),
        ("stop", {"start": "START", "end": "STOP"}),
        ("lone", {"stay": "los", "stay_in": None}),
    ],
)
def test_proposed_headers(name, expected):
    assert expected.items() <= vars(propose_mapping(CASES / "proposal_headers" / f"{name}.csv")).items()


def test_a_summarys_own_bed_days_choose_its_count_and_its_day_cases():
    imported = case("summary_fce_mean_stay")
    types = imported.table("types")
    assert imported.episodes == 990 + 400 + 480
    assert types["episodes"] @ types["ward_hours"] == pytest.approx(2480 * 24 + (900 + 100 + 280) * 6)
    assert verdict_of(imported).startswith("Imported")


def test_a_row_that_adds_up_every_column_does_not_spoil_the_choice(tmp_path):
    lines = (CASES / "summary_fce_mean_stay" / "records.csv").read_text().splitlines()
    path = write(tmp_path, [*lines, "Total,2100,1870,11.0,1280,2480"])
    assert propose_mapping(path) == propose_mapping(CASES / "summary_fce_mean_stay" / "records.csv")


def test_a_mean_that_contradicts_the_tables_bed_days_is_in_the_headline():
    mean = {"stay": "Mean length of stay (Days)", "totals": ()}
    wrong = case("summary_fce_mean_stay", **mean, count="Finished consultant episodes", day_cases=None)
    assert 'finds 7,000 bed days, but the table\'s own "FCE bed days" adds up to 2,480' in verdict_of(wrong)
    right = case("summary_fce_mean_stay", **mean)
    assert verdict_of(right).startswith("Imported")
    assert right.to_dict()["mean_stay_days"] == pytest.approx((2480 + 1280 / 4) / 1870)


def test_subtotals():
    imported = case("summary_subtotals")
    assert (imported.episodes, len(imported.scenario.types)) == (600, 3)
    assert rejected(imported) == {"The sum of other rows": [4, 6]}


def test_repeated_rows_with_no_id():
    assert "there may be only 20 patients" in verdict_of(case("repeated_rows_no_id"))
    merged = case("repeated_rows_no_id", merge_repeats=True)
    assert (merged.episodes, hours(merged)) == (20, (0, 0, 144))
    assert verdict_of(case("repeated_rows_no_id", merge_repeats=False)).startswith("Imported 120")


def test_swapped_days_and_months():
    headline = verdict_of(case("swapped_day_month"))
    assert "Day and month look swapped" in headline and "mend_dates" in headline and "too low" not in headline
    mended = case("swapped_day_month", mend_dates=True)
    assert (mended.episodes, hours(mended)) == (360, (0, 0, 72))


def test_a_gross_miss_fails_however_few_the_weeks():
    imported = case("check_gross_miss")
    assert imported.to_dict()["check_passed"] is False and "fails its check" in verdict_of(imported)
    assert imported.to_dict()["admissions_a_week"] == pytest.approx(343 / 6)


def test_planned_patients_who_come_on_every_day():
    imported = case("planned_every_day", theatres=0, icu_beds=0, beds={"Heart ward": 20}, **TWENTY_WEEKS)
    assert hoplite_xl.beds_by_day(imported.scenario).table("days")["mean"].values == pytest.approx(15)
    assert imported.to_dict()["check_passed"]
    assert [each["value"] for each in imported.to_dict()["key_figures"][:3]] == pytest.approx([35, 3, 15])


def test_a_proposal_passes_over_empty_columns_and_ids():
    imported = case("omop_blank_ward")
    assert (imported.episodes, hours(imported)) == (10, (0, 0, 48))
    assert "VISIT-" not in str(imported.to_dict())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("omop_ids_as_types", "has 200 different values among 200"),
        ("header_with_bands", "it is a waiting list"),
        ("waits_long_form", "it is a waiting list"),
        ("bed_return", "it is a return of beds .* no patients to count"),
        ("one_row_per_drg", 'a row for each "DRG".*it is a summary.*as count'),
    ],
)
def test_refusals(name, words):
    with pytest.raises(InputError, match=words):
        case(name)


def test_rows_that_differ_in_other_columns_are_never_merged():
    merged = case("merge_repeats_merges_different_patients")
    assert (merged.episodes, merged.to_dict()["beds_in_use"]) == (2800, pytest.approx(81.2, abs=0.05))
    assert noted(merged, 'differ in "Serial", "Age" and "Sex" count as different patients')
    unset = case("merge_repeats_merges_different_patients", merge_repeats=None)
    assert verdict_of(unset).startswith("Imported 2,800")


def test_subtotals_that_nest_over_two_columns():
    imported = case("summary_nested_subtotals")
    assert imported.episodes == 60_011 and noted(imported, '"B1" in "Location"')
    assert 'on rows where "Episodes" is 0' in verdict_of(imported)


def test_the_times_in_and_out_of_a_room():
    assert "4.41 hours on average, in theatre and no bed" in verdict_of(case("bed_stay_becomes_theatre_time"))
    records = CASES / "bed_stay_becomes_theatre_time" / "records.csv"
    proposal = propose_mapping(records)
    types = import_records(records, proposal).table("types")
    assert types["episodes"] @ types["ward_hours"] / 840 == pytest.approx(4.41, abs=0.005)
    assert "start" in proposal.guesses and not types["theatre_hours"].any()


def test_a_volume_that_varies_is_the_cause_of_a_failed_check():
    imported = case("planned_volume_does_not_vary")
    assert "varies from week to week" in verdict_of(imported) and "are emergencies?" in verdict_of(imported)
    assert not noted(imported, "on the days that the scenario has")


def test_a_return_of_beds_gets_no_proposal():
    with pytest.raises(InputError, match="it is a return of beds"):
        propose_mapping(CASES / "bed_return" / "records.csv")


def test_a_table_of_icu_stays():
    imported = case("icu_only_table")
    types = imported.table("types")
    assert (imported.episodes, types["episodes"] @ types["icu_hours"] / 60) == (60, 48)
    assert imported.to_dict()["beds_in_use"] == pytest.approx(2 * 2)  # two a day, for two days each


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("waits_months_added", '"2026-09-30", as the latest'),
        ("waits_rounded_total", "up to 1 off its bands"),
        ("waits_long_form", 'differ in "Age_Profile" are added up'),
    ],
)
def test_waits(name, words):
    found = hoplite_xl.load(MAPPINGS.parent / "district_hospital", also=[CASES / name / "records.csv"])
    lists = [found.types[found.find_type(each)].waiting for each in ("General surgery", "Orthopaedics")]
    assert lists == [420, 750] and words in found.notes and not found.notes.startswith("[!]")
