"""The buttons for the What-ifs sheet and for waits by band."""

from dataclasses import replace

import pytest

import hoplite_xl
from tests.excel.steps import PAPER, SCENARIOS, open_in, saved_from, setting, succeeds
from tests.stand_ins.excel import NO, RELEASE_3, YES, Excel

DISTRICT = hoplite_xl.load(SCENARIOS / "district_hospital").with_options(judge_by_simulation=False)


def test_options_are_compared_with_no_file_and_a_package_is_applied_after_asking(excel, tmp_path_factory):
    def saved():
        return saved_from(excel, tmp_path_factory.mktemp("saved"))

    succeeds(excel, "example-district", YES)
    assert saved() == DISTRICT.with_options(judge_by_simulation=True)
    excel[setting(excel, "Options", "Judge by simulation")] = "no"
    succeeds(excel, "compare")
    assert excel["Compare!A1"].startswith('"Ninth theatre" has the highest capacity')
    assert "Quicker turnaround" in succeeds(excel, "apply-package", NO)
    assert saved() == DISTRICT
    succeeds(excel, "apply-package", YES)
    after = saved()
    assert (after.turnaround_minutes, len(after.what_ifs)) == (10, 6)
    assert "against 197.1 today" in excel["Compare!A1"]


def test_load_one_file_reads_waits_by_band_and_says_what_it_leaves_out(excel, tmp_path):
    succeeds(excel, "example-district", YES)
    (table := tmp_path / "waits.csv").write_text("Specialty,0-18,18+\nOrthopaedics,70,30\nUrology,5,1\n")
    assert "left out: Urology (6)" in succeeds(excel, "load-part", table, YES)
    bones = saved_from(excel, tmp_path).types[7]
    assert (bones.waiting, [band[:2] for band in bones.waits]) == (100, [(0, 70), (18, 30)])
    assert excel.formula("HOPLITE_WITHIN", 0, "Orthopaedics") == pytest.approx(70)


def test_formulas_give_the_nursing_posts_and_the_cheapest_package(tmp_path):
    options = [("Dear", "theatres", 2, 900), ("Cheap", "theatres", 1, 400), ("Useless", "Ward 2", 1, 5)]
    hospital = replace(hoplite_xl.load(PAPER), icu_patients_per_nurse=1, what_ifs=options)
    hoplite_xl.write_workbook(hospital, tmp_path / "options.xlsm", results=[])
    excel = Excel(tmp_path / "options.xlsm")
    # The paper's theatres give 11.35 patients each.
    assert [excel.formula("HOPLITE_CHEAPEST_PACKAGE", goal) for goal in (120, 130)] == [400, 900]
    assert excel.formula("HOPLITE_NURSES", "ICU") == pytest.approx(5 * 168 * 1.22 / 37.5)


@pytest.mark.parametrize("is_release_3", [False, True])
@pytest.mark.parametrize(
    "row",
    [
        ("Summer", "theatres", 1, 400, None, "2027-05-03", "2027-08-29"),
        ("More", "escalation: Ward 2", 3, 400),
    ],
    ids=["dated", "escalation"],
)
def test_a_package_of_format_4_is_applied_and_the_workbook_says_so(row, is_release_3, paper, tmp_path):
    """The row is typed in, and the package changes nothing else on the Hospital sheet."""
    excel = Excel(RELEASE_3) if is_release_3 else Excel()
    options = [(row[0], "operations", -10, 0), ("Dear", "theatres", 2, 900)]
    hospital = replace(paper, start_date="2027-01-04", what_ifs=options)
    open_in(excel, hospital.with_options(package_patients=120), tmp_path)
    assert excel[setting(excel, "Hospital", "Format version")] == (3 if is_release_3 else 4)
    excel["What-ifs!F4"], excel["What-ifs!G4"] = "First week", "Last week"
    for letter, value in zip("ABCDEFG", row, strict=False):
        excel[f"What-ifs!{letter}7"] = value
    succeeds(excel, "apply-package", YES)
    after = saved_from(excel, tmp_path)
    assert (after.theatres, [each.option for each in after.what_ifs]) == (10, ["Dear"])
    if row[5:]:
        assert after.calendar == (("2027-05-03", "2027-08-29", "theatres", 11, True, True),)
    else:
        assert after.wards[1].escalation_beds == 3
    assert excel[setting(excel, "Hospital", "Format version")] == 4
