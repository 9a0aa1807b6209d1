"""The Overview against the sheets that it draws on, and its gains against trying every change."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import hoplite_xl
from hoplite_xl import PatientType, Scenario, SubType, Ward
from hoplite_xl.files.examples import EXAMPLES
from tests.hospitals import seeded_hospital


@pytest.fixture(scope="module")
def general():
    return hoplite_xl.load(EXAMPLES["general"].path)


@pytest.fixture(scope="module")
def book(general, tmp_path_factory):
    path = tmp_path_factory.mktemp("overview") / "general.xlsx"
    hoplite_xl.write_workbook(general, path)
    return openpyxl.load_workbook(path, data_only=True)


def findings(sheet):
    return {topic.value: finding.value for topic, finding in sheet["A8:B14"]}


def drawn(sheet, title):
    """A chart's first series, by category."""
    [series] = [each.series[0] for each in sheet._charts if each.title.tx.rich.p[0].r[0].t == title]
    names = (series.cat.strRef.strCache if series.cat.strRef else series.cat.numRef.numCache).pt
    return {name.v: float(value.v) for name, value in zip(names, series.val.numRef.numCache.pt, strict=True)}


def said(result):
    return {topic: finding for topic, finding, _ in result.findings}


def test_it_follows_start_and_is_one_upright_page(book):
    page = book["Overview"].page_setup
    assert book.sheetnames[:2] == ["Start", "Overview"]
    assert (page.orientation, page.fitToHeight, len(book["Overview"]._charts)) == ("portrait", 1, 4)


def test_its_figures_are_those_of_the_sheets_that_they_come_from(book):
    overview, found = book["Overview"], findings(book["Overview"])
    assert overview["A5"].value == book["Capacity 1"]["B1"].value == approx(195.0968, abs=1e-4)
    assert [overview[cell].value for cell in ("D5", "G5", "J5")] == ["Friday", "Fit on average", "Theatres"]
    for topic, sheet in (("Targets", "Feasibility"), ("The limit", "Bottlenecks")):
        assert found[topic] == book[sheet]["A1"].value
    week = list(book["Beds by Day"].values)
    assert found["The week"] in [row[0] for row in week]
    lists = book["Waiting Lists"]["A1"].value
    assert lists.startswith(found["Waiting lists"].split(" At the soonest")[0])
    assert "in week 40." in lists and found["Waiting lists"].endswith("in week 40.")
    assert drawn(overview, "Patients waiting") == approx(drawn(book["Waiting Lists"], "Patients waiting"))
    top = [row[0] for row in week].index("All wards at the targets") + 2
    assert list(drawn(overview, "Beds in all wards").values()) == approx(
        [row[2] for row in week[top : top + 7]]
    )
    used = {row[0]: row[4] for row in book["Capacity 1"].iter_rows(values_only=True)}
    assert list(drawn(overview, "Use of resources at capacity (%)").values()) == approx(
        [used["OT"], used["ICU"], used["ALL WARDS"]]
    )


def test_the_general_hospitals_gains(general):
    # Only theatre time limits it: a tenth more adds a tenth, and operations a tenth shorter add a ninth.
    assert {each.name: each.gain for each in hoplite_xl.overview(general).changes} == approx(
        {
            "1 more theatre": 222.9677 - 195.0968,
            "Operations 10% shorter": 195.0968 / 9,
            "Sessions 24 minutes longer": 195.0968 / 10,
        },
        abs=1e-3,
    )


def with_hours(scenario, key):
    def shorter(each):
        return replace(each, sub_types=[replace(s, **{key: 0.9 * getattr(s, key)}) for s in each.sub_types])

    return replace(scenario, types=tuple(map(shorter, scenario.types)))


def every_change(scenario):
    def more(count):
        return count + max(1, int(count / 10 + 0.5))

    yield scenario.with_changes(theatres=more(scenario.theatres))
    yield scenario.with_changes(icu_beds=more(scenario.icu_beds))
    yield scenario.with_changes(session_hours=1.1 * scenario.session_hours)
    yield from (scenario.with_changes(beds={each.name: more(each.beds)}) for each in scenario.wards)
    yield from (with_hours(scenario, key) for key in ("theatre_hours", "ward_hours"))


@pytest.mark.parametrize("view", ["patients", "theatre"])
@pytest.mark.parametrize("seed", range(3))
def test_the_three_changes_are_the_best_of_all_such_changes(seed, view):
    scenario = seeded_hospital(seed, 4, 9, 5).with_options(view=view, solver="highs")
    now = hoplite_xl.capacity(scenario).planned_patients
    gains = sorted(hoplite_xl.capacity(each).planned_patients - now for each in every_change(scenario))
    best = [gain for gain in reversed(gains[-3:]) if gain > 0.05]
    assert best and [each.gain for each in hoplite_xl.overview(scenario).changes] == approx(best, abs=1e-4)


def one_ward(beds=20, **ward):
    hips = PatientType("Hips", [SubType("Hip", 2, 0, 82, ["Joints"], 100)], 100)
    return Scenario("Small", 5, 0, [Ward("Joints", beds, **ward)], [hips])


def test_beds_and_stays_are_offered_where_beds_limit_and_within_the_most_beds():
    assert [each[:2] for each in hoplite_xl.overview(one_ward()).changes] == [
        ("Ward stays 10% shorter", approx(20 * 168 / (2 + 0.9 * 82) - 40)),
        ("2 more beds in Joints", approx(4)),
        ("Operations 10% shorter", approx(20 * 168 / (0.9 * 2 + 82) - 40)),
    ]
    assert hoplite_xl.overview(one_ward(max_beds=21)).changes[1][:2] == ("1 more bed in Joints", approx(2))


def test_it_says_what_to_fill_in_and_does_not_simulate_unasked():
    result = hoplite_xl.overview(one_ward())
    assert "Fill in Target" in said(result)["Targets"] and "Fill in Waiting" in said(result)["Waiting lists"]
    assert "Press Bookable" in said(result)["Bookable"]
    assert [result.to_dict()[key] for key in ("bookable", "targets_fit", "waiting")] == [None] * 3


def test_emergencies_that_do_not_fit_are_the_verdict(general, tmp_path):
    result = hoplite_xl.overview(hoplite_xl.scale_emergencies(general, 120))
    assert result.headline.startswith("[!] The emergencies alone") and result.changes == ()
    assert result.to_dict()["planned_patients"] is None and result.to_dict()["targets_fit"] is False
    hoplite_xl.write_workbook(result.scenario, tmp_path / "winter.xlsx", results=[result])
    assert openpyxl.load_workbook(tmp_path / "winter.xlsx")["Overview"]["A3"].value == result.headline


def test_a_simulated_figure_is_shown_only_for_the_inputs_that_it_was_found_for(tmp_path):
    hospital = one_ward().with_options(runs=2)
    bookable = hoplite_xl.bookable(hospital)
    assert hoplite_xl.overview(hospital, simulate=True).to_dict()["bookable"] == bookable.planned_patients
    for scenario, is_shown in ((hospital, True), (hospital.with_changes(beds={"Joints": 30}), False)):
        hoplite_xl.write_workbook(scenario, tmp_path / "b.xlsx", results=["Overview", bookable], force=True)
        shown = findings(openpyxl.load_workbook(tmp_path / "b.xlsx")["Overview"])["Bookable"]
        assert (shown == bookable.headline) == is_shown
