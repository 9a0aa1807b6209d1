"""The public Python API: what it offers must keep working."""

from pathlib import Path

import pytest

import hoplite_xl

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
