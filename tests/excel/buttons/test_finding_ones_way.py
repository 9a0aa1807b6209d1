"""The ribbon's width, the examples, Start's links, and what is folded away."""

import itertools
import re
import tomllib

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.catalogue.steps import MENUS
from hoplite_xl.files.examples import EXAMPLES
from tests.cli.running import ROOT, hoplite
from tests.excel.steps import open_in, saved_from, setting, succeeds, text_of
from tests.stand_ins.contents import inputs
from tests.stand_ins.excel import NO, RELEASE_2, RELEASE_3, SHIPPED, YES, Excel, ribbon_of

# In pixels at 100%, and on the generous side: a letter of 9-point Segoe UI is about 6 on average.
LETTER, LARGE_ICON, SMALL_ICON, ARROW, BETWEEN_GROUPS = 6.5, 44, 30, 12, 12
MAIN = ["Overview", "Capacity 1", "Capacity 2", "Feasibility", "Best Fit", "Simulate", "Waiting Lists"]
MAIN += ["Compare", "Cheapest Package"]


def width_of_large(label):
    words = label.split()
    lines = (max(len(" ".join(words[:at])), len(" ".join(words[at:]))) for at in range(len(words)))
    return max(LARGE_ICON, LETTER * min(lines) + 10)


def width_of_group(group):
    """Large controls stand side by side, and small ones three to a column."""
    width = 0
    for size, alike in itertools.groupby(group, key=lambda control: control.get("size")):
        if size == "large":
            width += sum(width_of_large(each.get("label")) for each in alike)
        else:
            small = [
                SMALL_ICON + LETTER * len(e.get("label")) + ARROW * e.tag.endswith("menu") for e in alike
            ]
            width += sum(max(small[at : at + 3]) for at in range(0, len(small), 3))
    return max(width, LETTER * len(group.get("label"))) + BETWEEN_GROUPS


def ribbon_groups():
    return [each for each in ribbon_of(SHIPPED).iter() if each.tag.endswith("}group")]


def test_the_ribbon_fits_a_laptop():
    assert 1_000 < sum(map(width_of_group, ribbon_groups())) <= 1_366 - 30


def test_the_ribbon_follows_the_work_with_only_the_main_questions_in_view():
    groups = ribbon_groups()
    labels = ["Describe the Hospital", "See How It Stands", "Find What to Change", "Workbook"]
    assert [each.get("label") for each in groups] == labels
    in_view = [each for group in groups[1:3] for each in group if each.tag.endswith("button")]
    assert [(each.get("label"), each.get("size")) for each in in_view] == [(each, "large") for each in MAIN]
    menus = [each for group in groups[1:3] for each in group if each.tag.endswith("menu")]
    assert all(menu.get("itemSize") == "large" and 2 <= len(menu) <= 5 for menu in menus)
    assert all(each.get("description") and not each.get("size") for menu in menus for each in menu)


def test_simulate_says_whether_we_are_full_and_the_others_what_they_add():
    simulate, *others = (QUESTIONS[key] for key in ("simulate", "risk", "beds-by-day", "bookable"))
    assert simulate.button.tip.startswith("Are we full?") and simulate.command.help.startswith("Are we full?")
    for each in others:
        assert "Simulate" in each.button.summary and "simulate" in each.command.help.partition(".")[0]


def test_help_has_the_main_questions_first_and_then_the_ribbons_menus():
    printed = hoplite("--help").output
    sections = {
        heading: re.findall(r"(?m)^  (\S+)", lines)
        for heading, lines in re.findall(r"(?m)^(\w[\w ]+):\n((?:  .*\n)+)", printed)[1:]
    }
    *steps, last = (each.get("label") for each in ribbon_groups())
    assert list(sections) == [*steps, *(each.label for each in MENUS), last]
    assert sections[steps[1]] == ["overview", "capacity", "check", "fit", "simulate", "waiting-lists"]
    assert sections[steps[2]] == ["compare", "cheapest-package"]
    assert sections[last] == ["workbook", "batch", "setup", "doctor"]
    for question in (each for each in QUESTIONS.values() if each.command and each.menu):
        assert question.command.name in sections[question.menu.label]
    assert "..." not in printed.partition("Options:")[2]


def test_start_has_the_ribbons_steps_and_its_main_questions_first():
    labels = [cell.value for cell in openpyxl.load_workbook(SHIPPED, data_only=True)["Start"]["A"]]
    wanted = ["1  Describe the hospital", "2  See how it stands", *MAIN[:7], "3  Find what to change"]
    wanted += [*MAIN[7:], "Bottlenecks"]
    assert [each for each in labels if each in wanted] == wanted


def test_start_says_when_an_older_ribbon_lacks_some_of_its_questions():
    for path, is_lacking in ((RELEASE_2, True), (RELEASE_3, False)):
        succeeds(excel := Excel(path), "capacity-1")
        assert ("lacks some of the buttons" in text_of(excel, "Start")) == is_lacking


def test_start_gives_one_capacity_and_links_to_every_result():
    book = openpyxl.load_workbook(SHIPPED)
    texts = [str(cell.value) for row in book["Start"] for cell in row]
    links = [re.fullmatch(r"""=HYPERLINK\("#'(.+)'!A1","\1"\)""", text) for text in texts]
    results = [each.sheet for each in QUESTIONS.values() if each.sheet in book]
    assert sorted(each[1] for each in links if each) == sorted(results) and "Overview" in results
    assert "113.5" in "".join(texts) and "134.9" not in "".join(texts)


def test_a_wheel_carries_every_example():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    folders = [each.folder for each in EXAMPLES.values()]
    assert wheel["force-include"] == {f"scenarios/{name}": f"hoplite_xl_examples/{name}" for name in folders}


def small_book(scenario, folder, results=()):
    hoplite_xl.write_workbook(scenario, folder / "small.xlsm", results=results)
    return Excel(folder / "small.xlsm")


def hidden(excel, title):
    """The headings of the hidden columns."""
    headings = filter(None, excel[f"{title}!A4:Z4"][0])
    return [
        text
        for at, text in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", headings, strict=False)
        if is_hidden(excel, title, at)
    ]


def is_hidden(excel, title, line):
    return excel.range(f"{title}!{line}:{line}").Hidden()


def test_an_example_is_loaded_after_asking_and_its_columns_come_into_view(tmp_path):
    excel = small_book(None, tmp_path)
    before = inputs(excel)
    assert {"Waiting now (patients)", "Target (patients)"} <= set(hidden(excel, "Patient Types"))
    assert "Emergencies (a week)" not in hidden(excel, "Sub Types")
    excel.press("example-general", NO)
    assert inputs(excel) == before
    succeeds(excel, "example-general", YES)
    assert "195.1 planned patients" in text_of(excel, "Start")
    assert saved_from(excel, tmp_path) == hoplite_xl.load(ROOT / "scenarios" / "general_hospital")
    assert not {"Waiting now (patients)", "Target (patients)"} & set(hidden(excel, "Patient Types"))
    assert "Importance" in hidden(excel, "Patient Types")
    succeeds(excel, "more-inputs")
    assert hidden(excel, "Patient Types") == hidden(excel, "Sub Types") == hidden(excel, "Wards") == []


def test_what_is_pasted_into_a_folded_column_or_opened_into_a_folded_option_comes_into_view(paper, tmp_path):
    excel = small_book(paper, tmp_path)
    budget, solver = (setting(excel, "Options", label).rpartition("B")[2] for label in ("Budget", "Solver"))
    assert is_hidden(excel, "Options", budget) and is_hidden(excel, "Wards", "C")
    excel["Wards!C5"] = "lots"
    excel.press("refresh")
    assert not is_hidden(excel, "Wards", "C")
    open_in(excel, paper.with_options(budget=300), tmp_path / "in")
    assert not is_hidden(excel, "Options", budget) and is_hidden(excel, "Options", solver)


@pytest.mark.parametrize("key", EXAMPLES)
def test_a_generated_workbook_hides_no_value(key, tmp_path):
    scenario = hoplite_xl.load(EXAMPLES[key].path).with_options(budget=300)
    hoplite_xl.write_workbook(scenario, tmp_path / "book.xlsx", results=())
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    folded = [(sheet, at) for sheet in book for at, each in sheet.column_dimensions.items() if each.hidden]
    assert folded and not any(cell.value is not None for sheet, at in folded for cell in sheet[at][4:])
    options = book["Options"]
    shown = [cell.value for cell in options["A"] if not options.row_dimensions[cell.row].hidden]
    assert "Budget" in shown and "Solver" not in shown and len(shown) < 30


def test_the_overview_shows_bookable_until_the_inputs_change(paper, tmp_path):
    excel = small_book(paper.with_options(runs=2, simulated_weeks=4), tmp_path, ["Overview"])
    assert "has not been simulated" in text_of(excel, "Overview")
    succeeds(excel, "bookable")
    booked = excel["Overview!B11"]
    to_book, treated = excel["Bookable!A4"], excel["Bookable!C4"]
    assert f"can book about {to_book:g} patients a week, and would treat {treated:g} a week" in booked
    excel["Overview!B11"] = 0
    succeeds(excel, "overview")
    assert excel["Overview!B11"] == booked
    excel["Hospital!B7"] = 11
    succeeds(excel, "overview")
    assert "has not been simulated" in text_of(excel, "Overview")


def test_from_a_summary_to_the_front_door_by_the_steps_of_start(excel):
    summary = ROOT / "scenarios" / "records" / "synthetic_summary.csv"
    header = summary.read_text().splitlines()[0]
    assert header.replace(",", ", ") in text_of(excel, "Start")
    succeeds(excel, "import", summary)
    for label, value in {"first_day": "2025-01-06", "last_day": "2026-01-04", "weeks": "1"}.items():
        excel[setting(excel, "Import Mapping", label)] = value
    succeeds(excel, "import", summary, YES)
    typed = {"Hospital!B7": 6, "Hospital!B8": 0, "Wards!B5": 150, "Wards!B6": 36, "Wards!B7": 34}
    for cell, value in typed.items():
        excel[cell] = value
    succeeds(excel, "overview")
    assert excel["Overview!A1"].startswith("The hospital does not have enough beds")
    excel[setting(excel, "Options", "Judge by simulation")] = "no"
    succeeds(excel, "overview")
    # 10,400 emergencies and 5,980 planned patients in 52 weeks.
    assert "planned patients a week, and its target of 115 fits" in excel["Overview!A1"]
    assert "200 emergencies a week" in text_of(excel, "Overview")
    assert "Fill in Waiting now" in text_of(excel, "Overview") and "Not known" in text_of(excel, "Overview")
    excel[setting(excel, "Options", "Runs of the simulation")] = 2
    for button in ("simulate", "overview"):
        succeeds(excel, button)
        assert excel["Overview!G4"] == excel["Simulate!A4"] != "Not known"
