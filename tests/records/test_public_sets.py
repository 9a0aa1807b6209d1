"""The two public sets give the values that their README states."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from hoplite_xl.records import import_records, propose_mapping, read_mapping
from hoplite_xl.scenario import InputError
from tests.answers import verdict_of
from tests.records.extracts import MAPPINGS, PUBLIC, needs_public_records, noted
from tests.records.seeded import has_alarm

pytestmark = needs_public_records


def test_vitaldb():
    imported = import_records(PUBLIC / "vitaldb_cases.csv", MAPPINGS / "vitaldb.toml")
    report = imported.to_dict()
    assert (report["rows_read"], report["rows_used"], report["rows_rejected"]) == (6388, 6370, 18)
    assert len(report["sub_types"]) == 19
    expected = {
        "General surgery": (4915, 3.3246, 11.5386, 235.4449),
        "Gynecology": (230, 2.9093, 1.7739, 181.8907),
        "Thoracic surgery": (1108, 3.4338, 22.7004, 255.7792),
        "Urology": (117, 3.3120, 1.0256, 146.2265),
    }
    assert [each.name for each in imported.scenario.types] == list(expected)
    for each, row in zip(imported.scenario.types, report["types"], strict=True):
        areas = ("theatre_hours", "icu_hours", "ward_hours")
        means = [sum(sub.mix / 100 * getattr(sub, area) for sub in each.sub_types) for area in areas]
        assert [each.mix * 63.70, *means] == pytest.approx(expected[each.name], abs=5e-5)
        assert list(row.values())[1:] == pytest.approx(expected[each.name], abs=5e-5)
    assert noted(imported, "no ward column") and not has_alarm(imported)
    imported.scenario.require_complete()


def test_vitaldbs_emergencies_and_spreads():
    cases = pd.read_csv(PUBLIC / "vitaldb_cases.csv")
    theatre, icu = (cases.aneend - cases.anestart) / 3600, 24 * cases.icu_days
    ward = (cases.dis - cases.adm) / 3600 - theatre - icu
    before = ((cases.anestart - cases.adm) / 3600).clip(0, ward)
    rows = (ward >= 0) & (theatre >= 0) & (cases.emop == 1) & (cases.department == "General surgery")
    mapping = replace(
        read_mapping(MAPPINGS / "vitaldb.toml"),
        sub_type=None,
        admission_method="emop",
        emergency_values=["1"],
    )
    assert "emergencies are in the case mix" in verdict_of(
        import_records(PUBLIC / "vitaldb_cases.csv", mapping)
    )
    mapping = replace(mapping, first_day=date(2025, 1, 6), last_day=date(2025, 3, 16))
    planned, urgent = import_records(PUBLIC / "vitaldb_cases.csv", mapping).scenario.types[0].sub_types
    assert (urgent.mix, urgent.target, planned.mix, planned.target) == (None, None, 100, 4915 - rows.sum())
    found = urgent.emergencies, urgent.ward_sd, urgent.before_hours, urgent.icu_percent, urgent.icu_sd
    in_icu = rows & (icu > 0)
    assert found == pytest.approx(
        (rows.sum() / 10, ward[rows].std(), before[rows].mean(), 100 * in_icu[rows].mean(), icu[in_icu].std())
    )


def test_mimic():
    imported = import_records(PUBLIC / "mimic_iv_demo/transfers.csv", MAPPINGS / "mimic_iv_demo.toml")
    subs = imported.table("sub_types")
    assert not has_alarm(imported)
    assert (imported.rows_used, subs["episodes"].sum()) == (591, 251)
    assert (subs["episodes"] * subs["icu_hours"]).sum() == pytest.approx(12_149.60, abs=0.005)
    assert (subs["episodes"] * subs["ward_hours"]).sum() == pytest.approx(32_259.47, abs=0.005)
    patients = dict(zip(subs["type"], subs["episodes"], strict=True))
    modelled = [(patients[imported.scenario.types[p.type_index].name], p) for p in imported.scenario.profiles]
    assert sum(n for n, each in modelled if each.sub_type.pathways) > 125
    assert sum(n * each.icu_hours for n, each in modelled) == pytest.approx(12_149.60, abs=0.005)
    assert sum(n * each.bed_hours for n, each in modelled) == pytest.approx(32_259.47, abs=0.005)
    imported.scenario.require_complete()


def test_the_proposal_for_mimic_finds_its_shape_and_units():
    proposal = propose_mapping(PUBLIC / "mimic_iv_demo/transfers.csv")
    shipped = read_mapping(MAPPINGS / "mimic_iv_demo.toml")
    for key in ("one_row_per", "episode", "ward", "start", "end", "icu_units", "left_out_units"):
        assert getattr(proposal, key) == getattr(shipped, key)


@pytest.mark.parametrize(
    ("name", "settings"),
    [("vitaldb_cases.csv", {"times_in": "seconds"}), ("mimic_iv_demo/transfers.csv", {})],
)
def test_the_proposals_raise_no_false_alarm(name, settings):
    proposal = replace(propose_mapping(PUBLIC / name), admission_method=None, emergency_values=(), **settings)
    assert not has_alarm(import_records(PUBLIC / name, proposal))


def test_the_official_waiting_list_is_told_what_it_is():
    with pytest.raises(InputError, match="it is a waiting list"):
        propose_mapping(PUBLIC / "rtt" / "provider_2024-11.csv")
