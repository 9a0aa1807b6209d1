"""The buttons for the What-ifs sheet and for waits by band."""

from tests.excel.workbooks import SCENARIOS, saved_from, succeeds

import hoplite_xl
from tests.stand_ins.excel import NO, YES

DISTRICT = hoplite_xl.load(SCENARIOS / "district_hospital")


def test_options_are_compared_with_no_file_and_a_package_is_applied_after_asking(excel, tmp_path):
    succeeds(excel, "example-district", YES)
    assert saved_from(excel, tmp_path) == DISTRICT
    succeeds(excel, "compare")
    assert excel["Compare!A1"].startswith("Ninth theatre treats the most")
    assert "Quicker turnaround" in succeeds(excel, "apply-package", NO)
    assert saved_from(excel, tmp_path) == DISTRICT
    succeeds(excel, "apply-package", YES)
    after = saved_from(excel, tmp_path)
    assert (after.turnaround_minutes, len(after.what_ifs)) == (10, 6)
    assert "against 197.1 for Today" in excel["Compare!A1"]


def test_load_one_file_reads_waits_by_band_and_says_what_it_leaves_out(excel, tmp_path):
    succeeds(excel, "example-district", YES)
    (table := tmp_path / "waits.csv").write_text("Specialty,0-18,18+\nOrthopaedics,70,30\nUrology,5,1\n")
    assert "left out: Urology (6)" in succeeds(excel, "load-part", table, YES)
    bones = saved_from(excel, tmp_path).types[7]
    assert (bones.waiting, [band[:2] for band in bones.waits]) == (100, [(0, 70), (18, 30)])
