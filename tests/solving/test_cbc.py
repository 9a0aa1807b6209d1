"""A CBC that is missing, crashes, hangs or lies gives HiGHS's answer with a note."""

import re
import subprocess
import sys
import tempfile

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import SolverError, solving
from hoplite_xl.solving import cbc, solver_problems
from tests.analyses.cases import PAPER, said, with_type, with_ward

pytestmark = pytest.mark.slow

CAPACITY = approx(113.5277, abs=1e-4)
SHORT_OF_BEDS = PAPER.with_changes(theatres=20)


def on_a_changed_model(lines, pattern, replacement):
    """The real CBC, solving something other than what it was asked."""
    change = (f"({lines}.*?){pattern}", rf"\g<1>{replacement}")
    return (
        f"model = Path('model.mps'); model.write_text(re.sub(*{change!r}, model.read_text())); print(cbc())"
    )


def write_status(status):
    return f"Path('status.txt').write_text({status!r})"


def assert_highs_stands_in(cause):
    """In a solve, for the very reason that the doctor gives."""
    result = hoplite.capacity(PAPER)
    assert result.patients == CAPACITY
    problems = solver_problems()
    assert problems["CBC"].startswith(cause)
    assert (problems["HiGHS"], problems["Clarabel"]) == (None, None)
    assert result.notes == (f"{problems['CBC']}, so HiGHS solved this instead.",)


def test_a_temporary_folder_with_spaces_and_accents(scratch):
    result = hoplite.capacity(PAPER)
    assert (result.patients, result.notes) == (CAPACITY, ())
    assert not list(scratch.iterdir())


def test_a_temporary_folder_that_is_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    assert_highs_stands_in("CBC could not use the temporary folder")


def test_a_damaged_pulp(monkeypatch):
    monkeypatch.delattr(solving, "cbc")
    monkeypatch.delitem(sys.modules, cbc.__name__)
    monkeypatch.setitem(sys.modules, "pulp", None)
    assert_highs_stands_in("CBC could not be loaded")


def searched_expansion(scenario):
    """With a short ward whose beds are free, the cheapest is not plain without a search."""
    return hoplite.expand(with_ward(scenario, 3, beds=1, bed_cost=0))


ANALYSES = {
    "capacity": hoplite.capacity,
    "revenue": lambda scenario: hoplite.capacity(scenario, view="theatre", maximize="revenue"),
    "bounds": hoplite.bounds,
    "bottlenecks": hoplite.bottlenecks,
    "check": lambda scenario: hoplite.check(with_type(scenario, 0, target=20), against="both"),
    "fit": hoplite.fit,
    "weekly": hoplite.weekly,
    "expand": searched_expansion,
    "budget": lambda scenario: hoplite.expand(scenario, budget=100),
    "rebalance": hoplite.rebalance,
    "share sessions": hoplite.share_sessions,
    "adjust": lambda scenario: hoplite.adjust(scenario, "Specialty 1", 1),
    "sweep": hoplite.sweep,
    "compare": lambda scenario: hoplite.compare([scenario, scenario]),
    "risk": lambda scenario: hoplite.risk(scenario, plan="allocation"),
}


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_analysis_says_that_highs_stood_in_for_a_missing_cbc(stand_in, analysis):
    stand_in("").unlink()
    result = ANALYSES[analysis](PAPER)
    assert result.headline == ANALYSES[analysis](PAPER.with_options(solver="highs")).headline
    assert re.search(r"CBC would not start \(.+\), so HiGHS solved this instead\.", said(result))


def test_a_cbc_for_another_processor(stand_in):
    stand_in("").write_bytes(b"\xcf\xfa\xed\xfe not for this machine")
    assert_highs_stands_in("CBC would not start")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        pytest.param("sys.exit(127)", "crashed (exit status 127)", id="lacks a library"),
        pytest.param("os.kill(os.getpid(), 9)", "crashed", id="killed"),
        pytest.param("", "ended without an answer", id="silent"),
        pytest.param(
            f"{write_status('Optimal')}; Path('values.bin').write_text('rubbish')",
            "ended without an answer",
            id="rubbish",
        ),
        pytest.param(f"cbc(); {write_status('Puzzled')}", "ended without an answer", id="puzzled"),
    ],
)
def test_a_cbc_that_starts_and_fails(stand_in, script, cause):
    stand_in(script)
    assert_highs_stands_in(f"CBC {cause}")


def test_a_cbc_that_hangs_is_ended(stand_in, monkeypatch):
    stand_in("time.sleep(60)")
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    monkeypatch.setattr(cbc, "GRACE_SECONDS", 0)
    result = hoplite.capacity(PAPER.with_options(time_limit=2))
    assert result.patients == CAPACITY
    assert result.notes == ("CBC did not stop at its time limit, so HiGHS solved this instead.",)
    assert [each.poll() not in (None, 0) for each in started] == [True]


@pytest.mark.parametrize(
    "script",
    [
        pytest.param(write_status("Infeasible"), id="infeasible"),
        pytest.param(write_status("Unbounded"), id="unbounded"),
        pytest.param(on_a_changed_model("RHS ", r"8\.40*e\+02", "9e+02"), id="too many"),
        pytest.param(on_a_changed_model("RHS ", r"8\.0*e\+02", "5e+02"), id="too few"),
        pytest.param(on_a_changed_model(" OBJ ", "(?<= )-", ""), id="nobody"),
    ],
)
def test_a_cbc_that_lies_is_overruled(stand_in, script):
    stand_in(script)
    for analysis, patients in ((hoplite.capacity, 189.6933), (hoplite.rebalance, 227.0553)):
        result = analysis(SHORT_OF_BEDS)
        assert result.patients == approx(patients, abs=1e-4)
        assert said(result).count("did not pass HOPLITE's own check, so HiGHS solved this instead") == 1


def test_what_a_stopped_cbc_hands_back_for_a_linear_model_is_not_shown(stand_in):
    stand_in(f"cbc(); {write_status('Stopped on iterations - objective value -113')}")
    with pytest.raises(SolverError, match="no answer within the time limit"):
        hoplite.capacity(PAPER)


def stopping(status, log):
    """Only searches among whole numbers are stopped."""
    return f"cbc()\nif 'INTORG' in Path('model.mps').read_text(): {write_status(status)}; print({log!r})"


@pytest.mark.parametrize("status", ["Stopped on time", "Optimal"])
def test_a_search_that_cbc_stopped_early_shows_its_gap(stand_in, status):
    stand_in(stopping(status, "Result - Stopped on time limit\nLower bound:    1170.000\n"))
    result = searched_expansion(PAPER)
    assert (result.cost, result.gap_percent) == (1300, approx(10, abs=1e-3))
    assert result.headline.startswith("Best found in time")
    assert "could be up to 10% better" in said(result)


def test_a_stopped_search_never_claims_that_nothing_can_be_gained(stand_in):
    stand_in(stopping("Stopped on time", ""))
    for result in (hoplite.rebalance(PAPER), hoplite.expand(PAPER, budget=50)):
        assert result.gap_percent is None
        assert "raises the capacity" not in result.headline
        assert "a better one may exist" in said(result)


def test_a_stopped_search_without_whole_numbers_is_a_message(stand_in):
    stand_in(stopping("Stopped on time (no integer solution - continuous used)", ""))
    with pytest.raises(SolverError, match="no answer within the time limit"):
        searched_expansion(PAPER)
