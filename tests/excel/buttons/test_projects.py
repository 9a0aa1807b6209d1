"""New, Open, Recent, Save, single files, Compare and Import Records."""

import re
from dataclasses import replace

import pytest

import hoplite_xl
from hoplite_xl import Pathway, Resource, Step, Use
from tests.excel.steps import (
    CAPACITY_1,
    PAPER,
    SCENARIOS,
    THEATRES,
    WITH_11_THEATRES,
    about,
    open_in,
    problem,
    saved_from,
    setting,
    status,
    succeeds,
    text_of,
    typed,
    under,
)
from tests.hospitals import seeded_hospital
from tests.stand_ins.contents import contents, entries, inputs
from tests.stand_ins.excel import CANCEL, NO, YES, Excel

PROJECT = PAPER / "scenario_1.project"
RECORDS = SCENARIOS / "records" / "synthetic_episodes.csv"


@pytest.mark.parametrize(
    "press",
    [
        *[(button, CANCEL) for button in ("open", "save", "save-part", "load-part", "compare", "import")],
        ("new", NO),
        ("open", PROJECT, NO),
        ("load-part", PAPER / "scenario_1.mix", NO),
    ],
    ids=lambda press: f"{press[0]} {press[-1]}",
)
def test_cancel_and_no_change_nothing(excel, home, press):
    excel["Patient Types!B5:B6"] = [[6], [42]]
    before = {title: entries(excel.sheet(title)) for title in excel.titles}
    assert len(excel.press(*press)) == len(press) - 1
    assert {title: entries(excel.sheet(title)) for title in excel.titles} == before
    assert not list(home.iterdir())


def test_new_leaves_the_inputs_of_an_empty_workbook_and_open_brings_them_back(excel, tmp_path):
    hoplite_xl.write_workbook(None, tmp_path / "empty.xlsx")
    succeeds(excel, "new", YES)
    # The paper's Sub Types has a column for one more ward option, which stays.
    ours, empty = (
        {
            place: entry
            for place, entry in typed(each).items()
            if not re.fullmatch(r"Sub Types![A-Z]+4", place)
        }
        for each in (excel, Excel(tmp_path / "empty.xlsx"))
    )
    assert ours == empty
    assert "OLD" in status(excel) and "113" not in text_of(excel, "Start")
    succeeds(excel, "open", PROJECT, YES)
    assert typed(excel) == typed(Excel())
    assert (excel["Capacity 1!B1"], status(excel), excel.active_title) == (about(CAPACITY_1), "", "Start")


def test_open_takes_a_workbook_with_pathways_resources_and_options(excel, paper, tmp_path):
    pathway = Pathway((Step("Operation", "Theatre", 2), Step("Rest", "Ward", 20)))
    sub = replace(paper.types[3].sub_types[0], pathways=(pathway,), uses=(Use("Imaging", 1),))
    sub = replace(sub, theatre_hours=None, icu_hours=None, ward_hours=None)
    types = (*paper.types[:3], replace(paper.types[3], sub_types=(sub,)), paper.types[4])
    rich = replace(paper, types=types, resources=(Resource("Imaging", 1, 40),), notes="1-2", occupancy=85)
    rich = rich.with_options(first_ward=True, sweep_values="8 to 9", refused_percent=0.1)
    hoplite_xl.write_workbook(rich, tmp_path / "rich.xlsx", results=[])
    succeeds(excel, "open", tmp_path / "rich.xlsx", YES)
    assert saved_from(excel, tmp_path) == rich
    assert excel.sheet("Pathways").visible == excel.sheet("Resource Use").visible == -1


def test_open_writes_under_the_users_headings_and_makes_deleted_sheets(excel, tmp_path):
    scenario = seeded_hospital(3, 6, 20, 9)
    assert max(len(each.sub_type.wards) for each in scenario.profiles) == 5
    excel.shift("Wards", "Columns(1).Insert")
    excel.do('Sheets("Wards").Name = "Beds"')
    excel.do(
        'Sheets("Sub Types").Name = "DRGs"', 'Sheets("Patient Types").Delete', 'Sheets("Options").Delete'
    )
    excel["Beds!A4:A5"], excel["Beds!B10:C10"] = [["Manager"], ["=1+1"]], ["Total", "=SUM(C5:C9)"]
    excel["DRGs!L4"], excel["DRGs!L7"] = None, "Ward 3"  # a further option, typed without a heading
    open_in(excel, scenario, tmp_path / "in")
    assert saved_from(excel, tmp_path / "out") == scenario
    assert entries(excel.sheet("Beds"))["A5"] == ("=1+1",)
    assert under(excel, "Patient Types", "Sub mix total (%)", 6) == about([100] * 6)


def test_open_refuses_to_write_on_a_sheet_without_our_headings(excel):
    excel.do('Sheets("Allocation").Delete', 'Worksheets.Add.Name = "Allocation"')
    excel["Allocation!A1"], excel[THEATRES] = "Car parking", 11
    before = inputs(excel)
    assert "delete that sheet" in problem(excel.press("open", PROJECT, YES))
    assert inputs(excel) == before


def test_a_damaged_project_changes_nothing(excel, paper, tmp_path):
    project = hoplite_xl.export(paper, tmp_path / "in")[0]
    project.with_suffix(".patient").unlink()
    before = inputs(excel)
    assert "scenario_1.patient" in problem(excel.press("open", project))
    assert inputs(excel) == before


def test_recent_lists_what_was_saved_newest_first(excel, tmp_path):
    assert "No project" in succeeds(excel, "recent")
    for theatres in (11, 12):
        excel[THEATRES] = theatres
        succeeds(excel, "save", tmp_path / f"Säuglinge {theatres}.project")
    assert "from 1 to 2" in problem(excel.press("recent", "3"))
    assert "1  Säuglinge 12.project" in succeeds(excel, "recent", CANCEL)
    succeeds(excel, "recent", "2", YES)
    assert excel["Capacity 1!B1"] == about(WITH_11_THEATRES)


def test_save_writes_the_papers_files_and_asks_before_replacing_them(excel, paper, tmp_path):
    assert saved_from(excel, tmp_path) == paper
    excel[THEATRES] = 11
    succeeds(excel, "save", tmp_path / "saved.project", NO)
    assert hoplite_xl.load(tmp_path).theatres == 10
    succeeds(excel, "save", tmp_path / "saved.project", YES)
    assert hoplite_xl.load(tmp_path).theatres == 11


def test_a_mac_saves_without_the_ending_that_its_dialog_adds(paper, tmp_path):
    succeeds(Excel(mac=True), "save", tmp_path / "plan.project.xlsx")
    assert hoplite_xl.load(tmp_path / "plan.project") == paper


@pytest.mark.parametrize(
    ("suffix", "places"),
    [
        (".mix", ["Patient Types!B5", "Sub Types!C9"]),
        (".session", ["Patient Types!C6"]),
        (".target", ["Patient Types!D5", "Patient Types!D9", "Sub Types!H12"]),
        (".alloc", ["Allocation!D7"]),
    ],
)
def test_one_file_is_saved_and_loaded_again(excel, tmp_path, suffix, places):
    succeeds(excel, "save-part", tmp_path / f"part{suffix}")
    excel[THEATRES] = 11
    before = inputs(excel)
    for place in places:
        excel[place] = 1
    succeeds(excel, "load-part", tmp_path / f"part{suffix}", YES)
    assert inputs(excel) == before


def test_compare_sets_this_hospital_beside_another(excel, paper, tmp_path):
    excel[THEATRES], excel["Hospital!B6"] = 11, "Eleven"
    succeeds(excel, "compare", PROJECT)
    eleven = replace(paper, name="Eleven", theatres=11)
    hoplite_xl.write_workbook(eleven, tmp_path / "c.xlsm", results=[hoplite_xl.compare([eleven, paper])])
    assert contents(excel.sheet("Compare")) == contents(Excel(tmp_path / "c.xlsm").sheet("Compare"))
    numbers = [each for each in entries(excel.sheet("Compare")).values() if isinstance(each, float)]
    assert about(CAPACITY_1) in numbers and about(WITH_11_THEATRES) in numbers


def test_import_records_proposes_a_mapping_and_then_imports_by_it(excel):
    before = inputs(excel)
    assert "Nothing is imported yet" in succeeds(excel, "import", RECORDS)
    assert (excel.active_title, excel[setting(excel, "Import Mapping", "type")]) == (
        "Import Mapping",
        "Specialty",
    )
    rows = {key: int(setting(excel, "Import Mapping", key).rpartition("B")[2]) for key in ("type", "sheet")}
    assert [excel.sheet("Import Mapping").dims.row_hidden(row) for row in rows.values()] == [False, True]
    excel[setting(excel, "Import Mapping", "theatres")] = "many"
    assert setting(excel, "Import Mapping", "theatres") in problem(excel.press("import"))
    beds = "Ward 1=24; Ward 2=16; Ward 3=24"
    given = {"theatres": "5", "icu_beds": "6", "beds": beds, "merge_drgs": "yes"}
    for label, value in (given | {"first_day": "2025-03-03", "last_day": "2025-03-30"}).items():
        excel[setting(excel, "Import Mapping", label)] = value
    succeeds(excel, "import", RECORDS, NO)
    assert inputs(excel) == before
    assert "Rows used: 338 (of 341" in succeeds(excel, "import", RECORDS, YES)
    assert (excel.active_title, excel[THEATRES], status(excel)) == ("Import Report", 5, "")
    expected = hoplite_xl.import_records(RECORDS, RECORDS.with_suffix(".toml")).scenario
    assert excel["Capacity 1!B1"] == about(hoplite_xl.capacity(expected).patients)
    assert not any("SYN0" in text_of(excel, title) for title in excel.titles)
