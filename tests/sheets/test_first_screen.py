"""What every answer shows first, and that no change of a value moves a cell."""

import re
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from rich.console import Console

import hoplite_xl
from hoplite_xl import HopliteError, PatientType, Scenario, SubType, Ward
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.cli import terminal
from hoplite_xl.files.examples import EXAMPLES
from hoplite_xl.sheets.results.choice import layout_of
from hoplite_xl.sheets.results.result_layout import report_layout
from hoplite_xl.sheets.styles import RED
from tests.analyses.one_hospital.hospitals import mixed_hospital
from tests.analyses.one_hospital.test_invariants import SEEDS
from tests.cli.running import ROOT, hoplite
from tests.sheets.test_charts import saved

ASKED = [key for key, each in QUESTIONS.items() if each.ask]
ON_THE_GRID = [key for key in ASKED if not key.startswith("capacity-")]
BRIEFLY = {"runs": 2, "simulated_weeks": 8, "solver": "highs", "max_session_moves": 2, "last_week": 2}
# Tables that list only what occurs.
VARYING = ("Patients by ward", "Sessions to move", "Beds blocked by", "Cancellations a")
VARYING += ("The cheapest expansion", "The best package", "What would raise", "The best of")
VARYING += ("The options that", "No option clearly", "As the beds are added", "The new targets")


def wordy(seed):
    """An overfull hospital whose wards and types have names of six words."""
    hospital = mixed_hospital(seed)

    def long(name):
        return f"The New North Wing Unit {name}" if name in tuple("ABCDE") else name

    def sub(each):
        ways = [replace(p, steps=[s._replace(area=long(s.area)) for s in p.steps]) for p in each.pathways]
        return replace(each, wards=list(map(long, each.wards)), pathways=ways)

    types = [
        replace(
            each,
            name=f"Trauma and Orthopaedic Surgery {each.name}",
            sub_types=list(map(sub, each.sub_types)),
            growth=3,
        )
        for each in hospital.types
    ]
    return replace(
        hospital,
        wards=[
            replace(each, name=long(each.name), patients_per_nurse=6, nurses=9) for each in hospital.wards
        ],
        types=types,
        calendar=[row._replace(what=long(row.what)) for row in hospital.calendar],
        what_ifs=[
            ("Open a winter escalation ward", long("B"), 8, 900, None),
            ("A third theatre", "theatres", 1, 700, None),
        ],
    ).with_options(
        **BRIEFLY, adjust_type=types[1].name, adjust_by=-1, risk_plan="as-things-are", sweep_values="1 to 3"
    )


def answers_to(hospital, keys):
    answers = Answers(hospital)
    return {key: found for key in keys if not isinstance(found := answers.attempt(key), HopliteError)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "simulate"), [*((each, False) for each in SEEDS), *((each, True) for each in SEEDS[:4])]
)
def test_every_headline_is_one_short_statement_and_programs_get_the_rest(seed, simulate):
    results = answers_to(wordy(seed).with_options(judge_by_simulation=simulate), ASKED)
    assert len(results) >= 8
    for key, result in results.items():
        brief, found = result.report.brief, result.to_dict()
        assert len(result.headline.split()) <= 30 and ". " not in result.headline, result.headline
        assert 1 <= len(brief.key_figures) <= 4 or key == "sweep", key
        rest = [each["text"] for each in (*found["verdict"][1:], *found["remarks"])]
        assert [note.removeprefix("[!] ") for note in found["notes"]] == rest
        assert set(brief.warnings) <= set(rest)


def places(result):
    """The labels of the key figures, and of each table's rows and columns, by cell. Figures are left out."""
    layout, found = layout_of(result, ""), {}
    for row, cells in enumerate(layout.cells, 1):
        own = cells[: layout.printing.area.right]
        if own and str(own[0]).startswith(("Notes", *VARYING)):
            break
        is_heading = any(span.top == row and name.startswith("header") for span, name in layout.styles)
        if row == 3 or is_heading:
            found[row] = [re.sub(r"\[!\] |\d+", "", cell or "") for cell in own[:14]]
            while found[row] and not found[row][-1]:
                found[row].pop()
        elif row >= 9 and own and own[0] is not None:
            # A calendar's theatres come on top of today's, and its row is labelled with their number.
            found[row] = re.sub(r"(?<=: )\d+ theatres", "theatres", str(own[0]))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("example", ["paper", "general", "district"])
def test_no_change_of_a_value_moves_a_table_or_a_key_figure(example):
    hospital = hoplite_xl.load(EXAMPLES[example].path).with_options(**BRIEFLY, sweep_values="4 to 6")
    fewer = {each.name: each.beds - each.beds // 8 for each in hospital.wards}
    today = {key: places(each) for key, each in answers_to(hospital, ON_THE_GRID).items()}
    for changed in (hospital.with_changes(theatres=hospital.theatres + 7), hospital.with_changes(beds=fewer)):
        for key, result in answers_to(changed, today).items():
            assert places(result) == today[key], key


def test_warnings_come_and_go_above_a_table_that_stays(tmp_path):
    def bottlenecks(theatre_hours):
        types = [PatientType("Hips", [SubType("Hip", theatre_hours, 0, 48, ["East"])], 100)]
        path = tmp_path / f"{theatre_hours}.xlsx"
        hoplite_xl.write_workbook(
            Scenario("Small", 2, 1, [Ward("East", 9)], types), path, results=["Bottlenecks"]
        )
        return openpyxl.load_workbook(path)["Bottlenecks"]

    plain, warned = bottlenecks(2), bottlenecks(120)
    assert plain["A6"].value is None and "not in minutes" in warned["A6"].value
    for sheet in (plain, warned):
        assert [cell.value for (cell,) in sheet["A10:A13"]] == ["Resource", "Theatres", "ICU", "East"]


@pytest.mark.slow
@pytest.mark.parametrize("example", ["district", "large"])
def test_the_chart_and_the_main_table_are_on_the_first_screen_and_page(example):
    hospital = hoplite_xl.load(EXAMPLES[example].path).with_options(**BRIEFLY)
    keys = [
        key for key in ON_THE_GRID if example == "district" or key not in ("timetable", "bookable", "sweep")
    ]
    for key, result in answers_to(hospital, keys).items():
        layout = layout_of(result, "")
        first = layout.charts[0].place
        after_table = next(
            row
            for row in range(11, 99)
            if not layout.cells[row - 1][:1]
            or layout.heights.get(row) == 24
            or layout.cells[row - 1][0] is None
        )
        # A laptop of 1,536 by 864 points shows about 210 characters and 470 points of a sheet.
        assert first.top == 9 and layout.height_of(1, 13) < 400, key
        assert layout.width_of(1, first.right) <= 210, key
        assert min(layout.printing.breaks, default=999) >= max(first.bottom + 1, after_table), key
        assert all(each.label_every == 1 for each in layout.charts if each.kind != "line")
        assert sum(cell == "Margin" for row in layout.cells for cell in row) <= 1


def test_more_than_three_warnings_lead_the_notes_with_doubts_about_the_inputs_first():
    changes = [(30, 31, "emergencies", 12), (40, 41, "emergencies", 160)]
    district = hoplite_xl.load(EXAMPLES["district"].path)
    result = hoplite_xl.waiting_lists(district, changes=changes, simulate=False)
    cells = [row[0] for row in layout_of(result, "").cells if row]
    assert "For 12% more, type 112" in cells[5] and cells[7].endswith("(The Notes have 2 more warnings.)")
    notes = cells[cells.index("Notes") + 1 :]
    assert [each.startswith("Warning: ") for each in notes[:3]] == [True, True, False]


def test_context_stands_at_the_top_without_red_until_three_warnings_leave_no_room(capsys, monkeypatch):
    # One theatre has 40 hours, so 20 of the 30 can have their two.
    hips = PatientType("Hips", [SubType("Hip", 2, 0, 46, ["East"])], 100, target=30)
    hospital = Scenario("Small", 1, 0, [Ward("East", 40)], [hips]).with_options(risk_plan="as-things-are")
    brief = hoplite_xl.beds_by_day(hospital).report.brief
    role, cut = brief.context
    assert cut == "Theatre time covers 20 of the 30 planned patients a week, so these results are for 20."
    monkeypatch.setattr(terminal, "Console", partial(Console, color_system="standard", no_color=False))

    def shown(*warnings):
        """Column A, those of its texts that are red, and the terminal's lines."""
        own = brief._replace(warnings=warnings)
        column = saved(report_layout("Result", own, [], []))["A"]
        red = [e.value for e in column if e.value and e.font.color and str(e.font.color.rgb).endswith(RED)]
        terminal.print_report(own, [])
        return [cell.value for cell in column], red, capsys.readouterr().out.splitlines()

    cells, red, lines = shown("One.")
    assert (cells[5:8], red) == (["[!] One.", role, cut], ["[!] One."]) and cells.count(cut) == 1
    assert (
        lines.index("\x1b[31m[!] One.\x1b[0m") < lines.index(role) < lines.index(cut) < lines.index("Notes")
    )
    cells, red, lines = shown("One.", "Two.", "Three.")
    assert cells[5:8] == red == ["[!] One.", "[!] Two.", "[!] Three."]
    for each in (cells, lines):
        assert each[each.index("Notes") + 1 :][:2] == [role, cut] and each.count(cut) == 1


def test_the_terminal_has_the_same_order():
    printed = hoplite("beds-by-day", ROOT / "scenarios" / "district_hospital").output
    parts = (
        "the tightest ward is",
        "Peak bed demand:",
        "\nTheatre time covers",
        "Each ward's worst day",
        "Notes",
        "Beds are counted",
    )
    assert [printed.index(each) for each in parts] == sorted(printed.index(each) for each in parts)
    assert "Emergencies need" not in printed


def test_only_patients_who_can_be_operated_on_are_counted_in_beds():
    # One theatre has 40 hours, so 20 of the 30 can have their two.
    hips = PatientType("Hips", [SubType("Hip", 2, 0, 46, ["East"])], 100, target=30, waiting=90, referrals=30)
    hospital = Scenario("Small", 1, 0, [Ward("East", 40)], [hips]).with_options(
        risk_plan="as-things-are", runs=2
    )
    assert hoplite_xl.simulate(hospital, cores=1).planned_treated == pytest.approx(20)
    assert hoplite_xl.waiting_lists(hospital).table("types")["treated"][0] == pytest.approx(20)
    assert hoplite_xl.simulate(hospital, plan="targets", cores=1).planned_treated == pytest.approx(30)
    few_beds = hospital.with_changes(beds={"East": 2})
    assert hoplite_xl.beds_by_day(few_beds).planned_patients == pytest.approx(20)


def test_outliers_move_no_block_of_a_capacity_sheet():
    district = hoplite_xl.load(EXAMPLES["district"].path)
    usual, crowded = (
        [row[:4] for row in layout_of(hoplite_xl.capacity(each), "").cells]
        for each in (district, hoplite_xl.scale_emergencies(district, 115))
    )
    top = [row[:1] for row in usual].index(["RESOURCE"])
    assert crowded[top][0] == "RESOURCE" and any(row[3:] == ["OUTLIERS IN"] for row in crowded[top:])
