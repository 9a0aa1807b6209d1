"""Whatever a program could name in release 1 is still there. The fixture is never regenerated."""

import json
from pathlib import Path

import pytest

from hoplite_xl.catalogue.formulas import FORMULAS
from hoplite_xl.cli.app import make_app
from tests import interface

RELEASED = json.loads((Path(__file__).parent / "fixtures" / "release_1" / "interface.json").read_text())
TODAY = {
    "arguments": interface.arguments,
    "flags": lambda: interface.flags(make_app()),
    "formulas": lambda: {name: each.arguments for name, each in FORMULAS.items()},
    "json_keys": interface.json_keys,
}


@pytest.mark.parametrize("kind", RELEASED)
def test_nothing_is_gone_and_no_argument_has_moved(kind):
    today = TODAY[kind]()
    for name, released in RELEASED[kind].items():
        assert set(released.split()) <= set(today[name]), name
        if kind in ("arguments", "formulas"):
            by_position = [each for each in released.split() if each[0] != "*"]
            assert list(today[name][: len(by_position)]) == by_position
