"""Runs the `hoplite` command in this process."""

import json
from pathlib import Path

from typer.testing import CliRunner

from hoplite_xl.cli.app import make_app

ROOT = Path(__file__).parents[2]
PAPER = ROOT / "scenarios" / "scenario_1"


def hoplite(*arguments, status=0):
    result = CliRunner().invoke(make_app(), [str(each) for each in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    assert "unexpectedly" not in result.output
    return result


def as_json(*arguments, status=0):
    return json.loads(hoplite(*arguments, "--json", status=status).stdout)
