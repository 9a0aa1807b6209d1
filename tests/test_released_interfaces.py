"""Whatever a program could name in a release is still there. The fixtures are never regenerated."""

import json
from pathlib import Path

import pytest

from hoplite_xl import load
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import FORMULAS, evaluate
from hoplite_xl.cli.app import make_app
from tests import interface

FIXTURES = Path(__file__).parent / "fixtures"
RELEASED = {
    (release, kind): names
    for release in ("release_1", "release_2", "release_3")
    for kind, names in json.loads((FIXTURES / release / "interface.json").read_text()).items()
}
TODAY = {
    "arguments": interface.arguments,
    "flags": lambda: interface.flags(make_app()),
    "formulas": lambda: {name: each.arguments for name, each in FORMULAS.items()},
    "json_keys": interface.json_keys,
    "attributes": interface.attributes,
}


@pytest.mark.parametrize(("release", "kind"), RELEASED)
def test_nothing_is_gone_and_no_argument_has_moved(release, kind):
    today = TODAY[kind]()
    for name, released in RELEASED[release, kind].items():
        assert set(released.split()) <= set(today[name]), name
        if kind in ("arguments", "formulas"):
            by_position = [each for each in released.split() if each[0] != "*"]
            assert list(today[name][: len(by_position)]) == by_position
        for table in {key.partition(".")[0] + "." for key in released.split() if "." in key}:
            before, now = (
                [key for key in keys if key.startswith(table)] for keys in (released.split(), today[name])
            )
            assert now[: len(before)] == before


def test_a_spilled_tables_columns_stay_where_a_lookup_finds_them():
    answers = Answers(load(interface.PAPER))
    # The theatres of Figure 7: 10 of them, with 400 of 400 hours used by 113.5277 patients.
    theatres = evaluate(answers, "HOPLITE_TABLE", ["Capacity 1", "resources"])[1]
    assert theatres[:6] == pytest.approx(["Theatres", 10, 400, 400, 100, 113.5277])
    assert len(evaluate(answers, "HOPLITE_TABLE", ["Week by Week"])[0]) >= 4


RELEASED_TABLES = json.loads((FIXTURES / "release_3" / "tables.json").read_text())


@pytest.fixture(scope="module")
def district():
    hospital = load(interface.PAPER.with_name("district_hospital"))
    return Answers(hospital.with_options(runs=2, judge_by_simulation=False))


@pytest.mark.parametrize("question", RELEASED_TABLES)
def test_a_table_still_spills_by_its_released_title_with_its_columns_in_place(district, question):
    tables = district.result(question).report.tables
    assert next(iter(tables)) == next(iter(RELEASED_TABLES[question]))
    for key, (title, columns) in RELEASED_TABLES[question].items():
        shown = tables[key].shown().in_released_order().columns
        assert " ".join(each.key for each in shown).startswith(columns)
        assert evaluate(district, "HOPLITE_TABLE", [question, title])[0] == [each.label for each in shown]
