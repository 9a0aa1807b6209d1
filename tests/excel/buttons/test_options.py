"""The buttons for the What-ifs sheet and for waits by band."""

from dataclasses import replace

import pytest

import hoplite_xl
from tests.excel.steps import PAPER, SCENARIOS, saved_from, succeeds
from tests.stand_ins.excel import NO, YES, Excel

DISTRICT = hoplite_xl.load(SCENARIOS / "district_hospital")


def test_options_are_compared_with_no_file_and_a_package_is_applied_after_asking(excel, tmp_path_factory):
    def saved():
        return saved_from(excel, tmp_path_factory.mktemp("saved"))

    succeeds(excel, "example-district", YES)
    assert saved() == DISTRICT
    succeeds(excel, "compare")
    assert excel["Compare!A1"].startswith("Ninth theatre treats the most")
    assert "Quicker turnaround" in succeeds(excel, "apply-package", NO)
    assert saved() == DISTRICT
    succeeds(excel, "apply-package", YES)
    after = saved()
    assert (after.turnaround_minutes, len(after.what_ifs)) == (10, 6)
    assert "against 197.1 for Today" in excel["Compare!A1"]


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
