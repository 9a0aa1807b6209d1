"""Apply Package, in the stand-in Excel."""

from pathlib import Path

import pytest

from tests.analyses.advice.hospitals import simulated_anew, surgical
from tests.excel.steps import open_in, saved_from, succeeds
from tests.stand_ins.excel import YES, Excel


@pytest.mark.slow
def test_it_sets_the_targets_that_the_goal_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    excel = Excel()
    open_in(excel, surgical().with_options(package_goal="planned", package_patients=24), tmp_path)
    asked = succeeds(excel, "apply-package", YES)
    after = saved_from(excel, tmp_path)
    # 5% of those who are booked may be cancelled.
    assert after.types[1].target == pytest.approx(24 / 0.95, abs=0.1) and "target" in asked
    found = simulated_anew(after)
    assert found.holds and found.to_dict()["planned_treated"] >= 24
