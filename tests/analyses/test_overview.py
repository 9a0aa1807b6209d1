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
    return {topic.value: finding.value for topic, finding in sheet["A11:B16"]}


def drawn(sheet, title):
    """A chart's first series, by category."""
    [series] = [each.series[0] for each in sheet._charts if each.title.tx.rich.p[0].r[0].t == title]
    names = (series.cat.strRef.strCache if series.cat.strRef else series.cat.numRef.numCache).pt
    return {name.v: float(value.v) for name, value in zip(names, series.val.numRef.numCache.pt, strict=True)}


def said(result):
    return {topic: finding for topic, finding, _ in result.findings}


def test_it_follows_start_and_is_one_page(book):
    assert book.sheetnames[:2] == ["Overview", "Start"]
    assert (book["Overview"].page_setup.fitToHeight, len(book["Overview"]._charts)) == (1, 2)


def test_its_figures_are_those_of_the_sheets_that_they_come_from(book):
    overview, found, lists = book["Overview"], findings(book["Overview"]), book["Waiting Lists"]
    assert book["Capacity 1"]["B1"].value == approx(195.0968, abs=1e-4)
    assert overview["A1"].value.startswith("On average, this hospital can treat up to 195.1 ")
    assert overview["A4"].value == "Theatres" and book["Bottlenecks"]["A1"].value.startswith(
        "On average, theatres are the bottleneck"
    )
    week = list(book["Beds by Day"].values)
    assert any(str(row[0]).startswith(found["The week"]) for row in week)
    assert found["Waiting lists"].startswith(lists["A1"].value)
    recommended = found["Waiting lists"].removeprefix(f"{lists['A1'].value} ")
    assert recommended.startswith("To meet the standard") and recommended in [row[0] for row in lists.values]
    assert lists["G4"].value == 40
    assert drawn(overview, "Patients waiting") == approx(drawn(lists, "Patients waiting"))
    top = [row[0] for row in week].index("Each ward's worst day with the targets") + 2
    wanted = {row[0]: row[3] for row in week[top : top + 9]}
    fullest = drawn(overview, "The fullest wards, in a normal week")
    assert fullest == approx({name: wanted[name] for name in fullest})
    assert all(name in found["Fullest wards"] for name in list(fullest)[:3])


def test_the_districts_page_says_each_thing_once_and_has_winter_the_front_door_and_the_options(tmp_path):
    district = hoplite_xl.load(EXAMPLES["district"].path).with_options(
        runs=2, solver="highs", judge_by_simulation=False
    )
    simulated = hoplite_xl.simulate(district, cores=1)
    hoplite_xl.write_workbook(district, tmp_path / "d.xlsx", results=["Overview", simulated])
    page = openpyxl.load_workbook(tmp_path / "d.xlsx", data_only=True)["Overview"]
    words = " ".join(
        str(cell) for row in page.iter_rows(max_col=14, values_only=True) for cell in row if cell
    )
    assert [words.count(each) for each in ("186.5", "4.5 more theatre sessions", "5,445", "287 fewer")] == [
        1
    ] * 4
    assert hoplite_xl.waiting_lists(district).patients_lost == approx(286.5, abs=0.05)
    assert "In the worst four weeks" in findings(page)["Winter and closures"]
    assert page["K4"].value == approx(simulated.waited_12_hours_percent, abs=1)
    # The gains of choices.md. The two that meet the targets lead, the cheaper first.
    assert [(name.value, gain.value) for name, gain in page["A19:B20"]] == [
        ("Quicker turnaround", approx(197.1 - 186.5, abs=0.1)),
        ("Ninth theatre", approx(209.8 - 186.5, abs=0.1)),
    ]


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
    assert (
        result.headline.startswith("The full case mix of planned patients has no room")
        and result.changes == ()
    )
    assert result.to_dict()["planned_patients"] is None and result.to_dict()["targets_fit"] is False
    hoplite_xl.write_workbook(result.scenario, tmp_path / "winter.xlsx", results=[result])
    assert openpyxl.load_workbook(tmp_path / "winter.xlsx")["Overview"]["A1"].value == result.headline


def test_a_simulated_figure_is_shown_only_for_the_inputs_that_it_was_found_for(tmp_path):
    hospital = one_ward().with_options(runs=2)
    bookable = hoplite_xl.bookable(hospital)
    assert hoplite_xl.overview(hospital, simulate=True).to_dict()["bookable"] == bookable.planned_patients
    for scenario, is_shown in ((hospital, True), (hospital.with_changes(beds={"Joints": 30}), False)):
        hoplite_xl.write_workbook(scenario, tmp_path / "b.xlsx", results=["Overview", bookable], force=True)
        shown = findings(openpyxl.load_workbook(tmp_path / "b.xlsx")["Overview"])["Bookable"]
        assert (f"can book about {bookable.planned_patients:.0f} patients a week" in shown) == is_shown
