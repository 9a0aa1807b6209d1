"""Beds by Day, against values worked out separately and the capacity model's hours."""

import re

import pytest
from scipy import stats

import hoplite_xl
from hoplite_xl import InputError, PatientType, SubType, Ward, beds_by_day
from tests.analyses.the_week.units import (
    at_targets,
    booked,
    general,
    harpers_unit,
    paper,
    stroke_unit,
    varied_hospital,
)
from tests.answers import verdict_of


def column(result, resource, key):
    return [row[key] for row in result.to_dict()["census"] if row["resource"] == resource]


def test_harpers_unit():
    result = beds_by_day(harpers_unit(70))
    means = [57.25, 63.85, 69.66, 74.19, 77.57, 64.17, 51.60]
    assert column(result, "Ward", "mean") == pytest.approx(means, abs=0.0051)
    assert column(result, "Ward", "beds_95") == [66, 73, 78, 83, 87, 73, 61]
    assert column(result, "Ward", "day") == list(range(7))
    assert re.search("the tightest ward is Ward, which runs out of beds on .*Friday", result.headline)
    assert (result.fullest_day.day_name, result.worst.beds_95) == ("Friday", 87)


@pytest.mark.parametrize("variation", [None, 22])
def test_emergencies_alone_are_poisson_or_negative_binomial(variation):
    load = 7.036 / 1.2 + 1.8 / 9.3 + 4 / 3.6 + 3.8 / 3.2
    wanted = stats.nbinom(0.22**-2, 1 / (1 + load * 0.22**2)) if variation else stats.poisson(load)
    result = beds_by_day(stroke_unit(10).with_changes(emergency_variation=variation))
    assert column(result, "Acute", "short_percent") == pytest.approx([100 * wanted.sf(10)] * 7, abs=1e-3)
    assert column(result, "Acute", "beds_95") == [wanted.ppf(0.95)] * 7
    assert result.headline.startswith(
        f"With {7 / 1.2 + 7 / 9.3 + 7 / 3.6 + 7 / 3.2:.0f} emergencies a week, "
    )
    assert any("vary only by chance" in note for note in result.notes) == (variation is None)


def test_a_fixed_stay_is_followed_from_the_evening_before_through_the_icu():
    # In from Sunday 20:00, in the ICU from Monday 10:00 to Tuesday 10:00, and home on Thursday at 10:00.
    stay = SubType("Fixed", 2, 24, 60, ["A"], ward_sd=0, icu_sd=0, before_hours=12)
    hospital = at_targets([Ward("A", 3)], [booked("T", 3.4, stay, timetable=[2])], icu_beds=4)
    result = beds_by_day(hospital)
    assert column(result, "A", "mean") == pytest.approx([0, 3.4, 3.4, 0, 0, 0, 3.4], abs=1e-8)
    assert column(result, "ICU", "mean") == pytest.approx([3.4, 0, 0, 0, 0, 0, 0], abs=1e-8)
    assert column(result, "A", "short_percent") == pytest.approx([0, 40, 40, 0, 0, 0, 40], abs=1e-6)
    morning = beds_by_day(hospital, census_hour=9)
    assert column(morning, "A", "mean") == pytest.approx([3.4, 0, 3.4, 3.4, 0, 0, 0], abs=1e-8)


def test_the_counts_of_every_hour_add_up_to_the_capacity_models_hours():
    hospital, step = varied_hospital(1, options_each=2, beds=500), 0.5
    hours = dict.fromkeys(("ICU", "A", "B", "C"), 0.0)
    for count in range(48):
        result = beds_by_day(hospital, census_hour=(count + 0.5) * step)
        for name in hours:
            hours[name] += step * sum(column(result, name, "mean")) / 2
    used = hoplite_xl.check(hospital).table("resources").used_hours
    assert list(hours.values()) == pytest.approx(list(used[1:]), rel=0.01)


def test_cycles_of_different_lengths_repeat_and_the_period_does_not_matter():
    stay = SubType("Overnight", 1, 0, 20, ["A"], ward_sd=0)
    types = [
        booked("Fortnightly", 8, stay, timetable=[1] + [0] * 13),
        booked("Three-weekly", 4, stay, timetable=[0] * 14 + [1] + [0] * 6),
    ]
    result = beds_by_day(at_targets([Ward("A", 5)], types, weeks=4))
    assert column(result, "A", "mean")[::7] == pytest.approx([4, 0, 7, 0, 4, 3], abs=1e-8)
    assert re.search(r"\bA\b.* Mondays? of week 3", result.headline)


def test_a_full_ward_passes_patients_on_as_erlangs_formula_says_and_is_not_short_for_them():
    acute = PatientType("Acute", [SubType("Acute", 0, 0, 168, ["A", "B"], emergencies=8)])
    result = beds_by_day(at_targets([Ward("B", 100), Ward("A", 10)], [acute]))
    # Erlang's tables: 10 beds refuse 12.1661% of a load of 8.
    assert column(result, "B", "mean") == pytest.approx([8 * 0.121661] * 7, rel=1e-4)
    assert column(result, "A", "mean") == pytest.approx([8 * (1 - 0.121661)] * 7, rel=1e-4)
    assert max(column(result, "A", "short_percent")) < 1e-6


def test_the_general_hospital_is_counted_at_capacity_and_says_what_the_targets_give():
    result = beds_by_day(general())
    _, found = verdict_of(beds_by_day(general(), plan="targets")).split(", ", 1)
    assert f"With 192 planned patients a week, {found}" in result.notes
    assert result.to_dict()["planned_patients"] == pytest.approx(195.0968, abs=1e-4)
    assert "misses the busy hours of Day Surgery Unit" in " ".join(result.report.brief.notes)


def test_a_part_week_ward_has_no_beds_when_closed_and_its_emergencies_go_elsewhere():
    wards = [Ward("Weekdays", 10, open_days=5), Ward("Always", 10)]
    brief = SubType("Brief", 0, 0, 12, ["Weekdays", "Always"], emergencies=70, ward_sd=0)
    result = beds_by_day(at_targets(wards, [PatientType("Unplanned", [brief])]))
    assert column(result, "Weekdays", "beds") == [10] * 5 + [0] * 2
    assert column(result, "Weekdays", "mean")[5:] == pytest.approx([0, 0], abs=1e-8)
    assert column(result, "Always", "mean")[5:] == pytest.approx([5, 5])
    late = booked("Late", 5, SubType("Two nights", 1, 0, 47, ["Weekdays"], ward_sd=0))
    headline = beds_by_day(at_targets(wards, [late])).headline
    assert "Weekdays, which has patients but no open bed on almost every Saturday" in headline


def test_a_plan_that_does_not_fit_says_so():
    result = beds_by_day(paper(), plan="targets")
    assert "the hospital is overloaded" in result.headline
    assert "Even on average, the hospital needs" in result.notes[0]
    assert any("looks only at beds, so it still counts every patient" in note for note in result.notes)
    crowded = hoplite_xl.scale_emergencies(general(), 120)
    assert beds_by_day(crowded).headline.startswith("With the emergencies alone, ")


@pytest.mark.parametrize(
    ("stay", "timetable", "message"),
    [
        ({"ward_sd": 3000}, (), "more than 10 times the mean ward time"),
        ({"icu_sd": 5}, (), "has no ICU time, so it cannot vary"),
        ({}, (3, 2), "3 sessions on Monday, but 1 theatre can hold 2. Move or remove 1"),
        ({}, (1, 0, 0, 0, 0, 1), "1 session on Saturday, but theatres run on 5 days"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cell(tmp_path, stay, timetable, message):
    hips = booked("Hips", 4, SubType("Hip", 2, 0, 50, ["A"], **stay), timetable=timetable)
    hoplite_xl.write_workbook(at_targets([Ward("A", 9)], [hips], theatres=1), tmp_path / "a.xlsx", results=[])
    with pytest.raises(InputError, match=rf"(Sub Types|Timetable)'?![A-Z]+5: .*{message}"):
        beds_by_day(hoplite_xl.load(tmp_path / "a.xlsx"))
