"""`hoplite batch` on folders, patterns and tables of variations."""

import shutil

import openpyxl
import pytest

from hoplite_xl import PatientType, Scenario, SubType, Ward, write_workbook
from tests.cli.running import PAPER, as_json, hoplite

pytestmark = pytest.mark.slow


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def batch(out, *arguments, status=0):
    return as_json("batch", *arguments, "-o", out, "--results", "Capacity 1", "--jobs", 1, status=status)


def vary(out, text, *flags, status=0):
    table = out.parent / "table.csv"
    table.write_text(text, "utf-8")
    return batch(out, PAPER, "--variations", table, *flags, status=status)


def column(answer, key):
    return [
        round(line[key], 4) if isinstance(line[key], float) else line[key] for line in answer["scenarios"]
    ]


@pytest.fixture
def plans(tmp_path):
    for name, theatres in (("a", 10), ("b", 11), ("c", "many")):
        config = shutil.copytree(PAPER, tmp_path / "plans" / name) / "scenario_1.config"
        config.write_text(config.read_text().replace("Theatres,10", f"Theatres,{theatres}"))
    return tmp_path / "plans"


def test_one_bad_scenario_does_not_stop_the_rest(plans, out):
    answer = batch(out, plans, status=1)
    assert column(answer, "patients") == [113.5277, 124.8804, None]
    assert "scenario_1.config, line 2" in answer["scenarios"][2]["problem"]
    assert sorted(path.name for path in out.glob("*.xlsx")) == [
        *("Summary.xlsx", "a - scenario_1.xlsx", "b - scenario_1.xlsx")
    ]
    assert openpyxl.load_workbook(out / "b - scenario_1.xlsx")["Capacity 1"]["B1"].value == pytest.approx(
        124.8804
    )
    rows = {row[0]: row for row in openpyxl.load_workbook(out / "Summary.xlsx").active.values}
    assert "2 scenarios compared, and 1 failed: Capacity 1 runs from 113.5 to 124.9 a week." in rows
    assert any(str(text).startswith("[!] c - scenario_1 failed") for text in rows)


def test_a_pattern_and_a_name_that_matches_nothing(plans, out):
    answer = batch(out, plans / "[ab]", plans / "z*", plans / "a", status=1)
    assert column(answer, "status") == ["failed", "written", "written"]


def test_a_second_run_does_only_what_has_changed(out):
    vary(out, "Name,Theatres\none,10\ntwo,11\nthree,12\n")
    (out / "three.xlsx").unlink()
    written_at = (out / "one.xlsx").stat().st_mtime_ns
    answer = vary(out, "Name,Theatres\none,10\ntwo,20\nthree,10\n")
    assert column(answer, "status") == ["unchanged", "written", "written"]
    assert column(answer, "patients") == [113.5277, 189.6933, 113.5277]
    assert (out / "one.xlsx").stat().st_mtime_ns == written_at


def test_a_workbook_that_someone_edited_is_replaced_only_by_force(out):
    vary(out, "Name,Theatres\none,10\n")
    (out / "one.xlsx").write_text("my notes")
    assert "--force" in vary(out, "Name,Theatres\none,11\n", status=1)["scenarios"][0]["problem"]
    assert (out / "one.xlsx").read_text() == "my notes"
    assert column(vary(out, "Name,Theatres\none,11\n", "--force"), "status") == ["written"]


def test_an_input_in_the_output_folder_is_never_replaced(out):
    hoplite("workbook", PAPER, "-o", out / "mine.xlsx", "--results", "none")
    before = (out / "mine.xlsx").read_bytes()
    assert "is an input" in batch(out, out, "--force", status=1)["scenarios"][0]["problem"]
    assert (out / "mine.xlsx").read_bytes() == before


def test_outputs_under_the_input_folder_do_not_become_inputs(plans):
    shutil.rmtree(plans / "c")
    batch(plans / "results", plans)
    assert column(batch(plans / "results", plans), "status") == ["unchanged", "unchanged"]


def test_names_stay_in_the_folder_and_apart(out):
    names = [
        "../up",
        "..\\up",
        "/up",
        "Plan",
        "PLAN",
        "plan.",
        "summary",
        "CON",
        "=1+1",
        "..",
        "x" * 199 + "1",
        "x" * 199 + "2",
    ]
    answer = vary(out, "Name,Theatres\n" + "".join(f"{name},10\n" for name in names))
    assert column(answer, "name") == names
    assert len({path.name.casefold() for path in out.iterdir() if path.suffix == ".xlsx"}) == len(names) + 1
    assert sorted(path.name for path in out.parent.iterdir()) == ["out", "table.csv"]
    cells = {cell.value: cell.data_type for cell in openpyxl.load_workbook(out / "Summary.xlsx").active["A"]}
    assert cells["=1+1"] == "s"


def test_a_table_as_excel_saves_it_in_europe(out):
    text = "\ufeffPlans for winter;;;\r\nName;Theatres;Beds in ward 2;Occupancy;First ward;Weeks\r\n"
    text += "beds;20;6;;;\r\nceiling;20;;85%;;\r\nfirst;;;;yes;\r\nshort;;;;;0,5\r\nbad;x;;;;\r\n"
    answer = vary(out, text, status=1)
    assert column(answer, "patients") == pytest.approx([208.6626, 161.2393, 74.9164, 56.7638, None], abs=2e-4)
    assert "table.csv, line 7, column 2" in answer["scenarios"][4]["problem"]


def test_a_table_in_a_workbook(out, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "Theatres", "Occupancy"], ["007", 20, 0.85], ["formula", "=10+1"]):
        book.active.append(row)
    book.active["C2"].number_format = "0%"
    book.save(tmp_path / "table.xlsx")
    answer = batch(out, PAPER, "--variations", tmp_path / "table.xlsx", status=1)
    assert (column(answer, "name"), column(answer, "patients")) == (["007", "formula"], [161.2393, None])
    assert "no stored value" in answer["scenarios"][1]["problem"]


def test_a_column_of_remarks_changes_nothing(out):
    assert column(vary(out, "Name,Remarks,Theatres\na,see the minutes,11\n"), "patients") == [124.8804]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Name,Theatrs\na,1\n", 'Did you mean "Theatres"?'),
        ("Name,Theatres,theatres\na,1,2\n", "another column sets the same input"),
        ("Name,Theatres\na,1,500\n", "entries but no heading"),
        ("Theatres,Weeks\n1,2\n", 'a header with "Name"'),
    ],
)
def test_a_faulty_header_stops_the_batch_before_it_writes(out, tmp_path, text, said):
    (tmp_path / "table.csv").write_text(text)
    assert said in hoplite("batch", PAPER, tmp_path / "table.csv", "-o", out, status=1).stderr
    assert not out.exists()


def test_a_change_is_not_taken_for_the_new_value(out):
    answer = vary(out, "Name,Theatres\na,+2\n", status=1)
    assert "not the change" in answer["scenarios"][0]["problem"]


def test_flags_change_every_scenario_before_its_variation(out):
    answer = vary(out, "Name,Theatres\na,\nb,10\n", "--theatres", 11, "--solver", "highs", "--jobs", 2)
    assert column(answer, "patients") == [124.8804, 113.5277]
    assert column(vary(out, "Name,Theatres\nb,10\n", "--weeks", 4), "patients") == [454.1107]
    assert "Ward 2=8" in hoplite("batch", PAPER, "-o", out, "--beds", "Ward 2", status=2).stderr


def test_a_note_that_not_every_scenario_has_says_whose_it_is(out):
    vary(out, "Name,Stay\nToday,\nShorter,90\n")
    rows = [row[0] for row in openpyxl.load_workbook(out / "Summary.xlsx").active.values]
    assert "Shorter: What if: ward stays down 10%." in rows


def test_a_summary_says_what_the_emergencies_alone_need_where_they_do_not_fit(out):
    # Ten a week for 84 hours each fill five beds, and the ward has three.
    falls = SubType("Fall", 0, 0, 84, ["East"], emergencies=10)
    hips = PatientType("Hips", [SubType("Hip", 2, 0, 0, ["West"])], 100)
    hospital = Scenario(
        "Small", 1, 0, [Ward("East", 3), Ward("West", 9)], [hips, PatientType("Falls", [falls])]
    )
    write_workbook(hospital, path := out.parent / "small.xlsx", results=[])
    (limit,) = column(batch(out, path), "limited_by")
    assert limit == "Theatres. The emergencies alone need 2 more beds in East"
    headline = openpyxl.load_workbook(out / "Summary.xlsx").active["A1"].value
    assert headline.endswith("but in 1 the emergencies alone do not fit.")


def test_a_summary_keeps_its_released_columns_in_order(out):
    released = """
        name file status problem weeks theatres icu_beds ward_beds patients weekly patients_by_theatre_time
        emergency_patients planned_patients planned_weekly planned_by_theatre_time revenue limited_by
        targets_fit emergency_beds_short outlier_beds ward_beds_used sustainable_week soonest_week
        over_52_weeks nurse_posts unstaffed_beds yearly_income
    """
    district = PAPER.parent / "district_hospital"
    [line] = as_json("batch", district, "-o", out, "--results", "none", "--jobs", 1)["scenarios"]
    assert list(line)[:27] == released.split()
    assert line["planned_in_worst_month"] < line["planned_over_year"] < line["planned_patients"]
    rows = openpyxl.load_workbook(out / "Summary.xlsx").active.values
    headings = [cell for cell in next(row for row in rows if "Targets fit" in row) if cell]
    assert headings.index("Nursing posts") == 8 < headings.index("... and in the worst month")


def test_the_order_of_a_tables_columns_does_not_matter(out):
    found = [
        vary(out, text, "--force")["scenarios"][0]["ward_beds_used"]
        for text in (
            "Name,leave-earlier,stay\nA,4,50\n",
            "Name,stay,leave-earlier\nB,50,4\n",
            "Name,stay\nC,50\n",
        )
    ]
    assert found[0] == found[1] < found[2]
