"""The public Python API: what it offers must keep working."""

import json
from pathlib import Path

import pytest

import hoplite_xl
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import QUESTIONS

PAPER = Path(__file__).parents[1] / "scenarios" / "scenario_1"
PROMISED = """
    HopliteError ImpossibleError InputError MissingInputError Options OutputError Pathway PatientType
    Placement Resource Result Scenario SolverError Step SubType Use Ward adjust basic beds_needed
    bottlenecks bounds capacity check compare erlang_loss even_mix even_sessions expand export fit fix_mix
    import_records load only_type propose_mapping rebalance risk sessions share_sessions sweep weekly
    write_workbook
    waiting_lists years_ahead
"""


def test_every_promised_name_is_there():
    assert set(hoplite_xl.__all__) >= set(PROMISED.split())
    assert [getattr(hoplite_xl, name).__name__ for name in hoplite_xl.__all__] == hoplite_xl.__all__
    with pytest.raises(AttributeError):
        hoplite_xl.capacities  # noqa: B018


def test_a_table_is_a_data_frame_with_the_keys_of_the_json():
    result = hoplite_xl.capacity(hoplite_xl.load(PAPER))
    for name in result.table_names:
        assert result.table(name).to_dict("records") == result.to_dict()[name]
    assert result.table("types").set_index("name").patients["Specialty 2"] == pytest.approx(48.8169)
    with pytest.raises(hoplite_xl.InputError, match='Did you mean "resources"'):
        result.table("resource")


@pytest.fixture(scope="module")
def district():
    """With what the questions that have no default need."""
    hospital = hoplite_xl.load(PAPER.parent / "district_hospital")
    chosen = {"adjust_type": "Orthopaedics", "adjust_by": 2, "last_week": 1, "runs": 2, "simulated_weeks": 4}
    return Answers(hospital.with_options(**chosen, solver="highs", judge_by_simulation=False, time_limit=5))


@pytest.mark.parametrize("key", [key for key, each in QUESTIONS.items() if each.ask])
@pytest.mark.slow
def test_a_results_figures_are_attributes_under_their_json_names(key, district):
    found = district.attempt(key)
    if isinstance(found, hoplite_xl.MissingInputError):
        found = Answers(hoplite_xl.load(PAPER)).result(key)
    others = {"scenario", "notes", "verdict", "remarks", "key_figures", *found.table_names}
    # These were released as objects, and programs may rest on that.
    others |= {"plan", *{"overview": ["waiting"], "beds-by-day": ["fullest_day"]}.get(key, [])}
    figures = {name: value for name, value in found.to_dict().items() if name not in others}
    assert {name: as_json(getattr(found, name)) for name in figures} == as_json(figures)
    with pytest.raises(AttributeError):
        found.no_such_figure  # noqa: B018


def as_json(value):
    return json.loads(json.dumps(value, default=lambda each: type(each).__name__))
