"""The checks between a solver and an answer, and time limits."""

import math
from random import Random

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import Options, SolverError
from hoplite_xl.planning.changes.search import gap_percent
from hoplite_xl.solving import cbc, highs, solver_problems
from hoplite_xl.solving.program import Outcome, Program
from hoplite_xl.solving.proof import is_best
from hoplite_xl.solving.solve import Solver
from tests.analyses.cases import PAPER
from tests.hospitals import seeded_hospital

both_solvers = pytest.mark.parametrize("solver", ["cbc", "highs"])


def two_products():
    """The most of 3x + 5y is 36, at x = 2 and y = 6, where the rows are worth 1.5 and 1."""
    program = Program()
    x, y = program.variable(0, 4), program.variable()
    program.at_most({y: 2}, 12)
    program.at_most({x: 3, y: 2}, 18)
    return program, {x: -3, y: -5}


def market_split(rows, items):
    """Plans are easy to find, the best is very hard to prove, and no plan can cost less than 1,000."""
    random, program = Random(1), Program()
    chosen = [program.variable(0, 1, whole=True) for _ in range(items)]
    cost = {program.variable(1000, 1000): 1.0}
    for _ in range(rows):
        sizes = {each: float(int(100 * random.random())) for each in chosen}
        over, under = program.variable(), program.variable()
        program.equal(sizes | {over: -1, under: 1}, sum(sizes.values()) // 2)
        cost |= {over: 1.0, under: 1.0}
    return program, cost


def test_every_solver_works_here():
    assert solver_problems() == {"CBC": None, "HiGHS": None, "Clarabel": None}


@pytest.mark.parametrize("values", [[2, 6.001], [4.001, 0], [-0.001, 0], [math.nan, 0], [0, math.inf]])
def test_values_outside_the_model_are_not_admitted(values):
    program, _ = two_products()
    assert program.admits([2, 6 + 1e-7])
    assert not program.admits(values)


def test_only_the_best_values_with_true_duals_are_proven():
    program, cost = two_products()
    assert is_best(program, cost, [2, 6], [-1.5, -1])
    assert not is_best(program, cost, [1.99, 6], [-1.5, -1])
    assert not is_best(program, cost, [4, 0], [0, 0])
    assert not is_best(program, cost, [4, 3], [4, -2.5])


def test_a_true_answer_from_cbc_needs_no_second_solver(monkeypatch):
    monkeypatch.delattr(highs, "Highs")
    assert Solver(Options()).minimize(*two_products()).values == approx([2, 6])


@both_solvers
def test_a_solve_makes_one_matrix(solver, monkeypatch):
    made, make = [], Program.matrix
    monkeypatch.setattr(Program, "matrix", lambda program: made.append(program) or make(program))
    assert Solver(Options(solver=solver)).minimize(*two_products()).values == approx([2, 6])
    assert len(made) == 1


def test_a_wrong_answer_from_highs_is_not_shown(monkeypatch):
    monkeypatch.setattr(highs, "minimize", lambda program, *_: Outcome("optimal", [999.0] * len(program.low)))
    with pytest.raises(SolverError, match="did not pass HOPLITE's own check"):
        hoplite.capacity(PAPER.with_options(solver="highs"))


@both_solvers
def test_a_search_stopped_by_the_time_limit_has_a_plan_and_a_true_gap(solver, monkeypatch):
    monkeypatch.setattr(cbc, "MOST_BRANCHES", 10**9)
    program, cost = market_split(6, 50)
    solution = Solver(Options(solver=solver, time_limit=1)).minimize(
        program, {v: 7 * c for v, c in cost.items()}
    )
    assert not solution.proven
    assert solution.bound == approx(7000, abs=0.01)
    assert gap_percent(solution) == approx(100 * (1 - 7000 / solution.objective), abs=1e-3)


def test_highs_finishes_a_search_that_is_long_for_cbc(monkeypatch):
    monkeypatch.setattr(cbc, "MOST_BRANCHES", 1)
    program, cost = market_split(2, 12)
    assert cbc.minimize(program, cost, 60).status == "paused"
    every_choice = ([number >> bit & 1 for bit in range(12)] for number in range(2**12))
    least = min(
        sum(abs(sum(row.terms[at] * on for at, on in enumerate(choice)) - row.low) for row in program.rows)
        for choice in every_choice
    )
    solution = Solver(Options()).minimize(program, cost)
    assert (solution.proven, solution.objective) == (True, approx(1000 + least))


@pytest.mark.parametrize(("solver", "metric"), [("cbc", "linear"), ("highs", "linear"), ("cbc", "squared")])
def test_a_solve_that_runs_out_of_time_is_a_message(solver, metric):
    hospital = seeded_hospital(1, 105, 1690, 150).with_options(solver=solver, time_limit=0.001)
    with pytest.raises(SolverError, match="time limit of 0.001 seconds. Raise the limit"):
        hoplite.fit(hospital, metric=metric)


@pytest.mark.parametrize("whole", [False, True])
def test_highs_gets_the_same_time_whenever_it_solves_again(whole):
    program = Program()
    x = program.variable(0, 4, whole=whole)
    program.at_most({x: 2.0}, 5.0)
    solver = highs.Highs(program, {x: -1.0}, 10)
    solver.minimize()
    elapsed = solver._highs.getRunTime()
    solver.minimize()
    assert elapsed > 0 and solver._highs.getOptions().time_limit == (10 if whole else 10 + elapsed)
