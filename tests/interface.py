"""What a program can rely on, as plain data: arguments, flags, formulas and JSON keys."""

import inspect
from pathlib import Path

import typer

import hoplite_xl

PAPER = Path(__file__).parents[1] / "scenarios" / "scenario_1"
_QUESTIONS = """
    capacity bounds basic check sessions fit weekly bottlenecks expand rebalance share_sessions risk sweep
"""


def arguments():
    """Of each public name: those that may go by position, in order, then the others with a *."""
    found = {}
    for name in hoplite_xl.__all__:
        if not name.endswith("Error"):
            parameters = inspect.signature(getattr(hoplite_xl, name)).parameters.values()
            found[name] = [f"{'*' * (each.kind == each.KEYWORD_ONLY)}{each.name}" for each in parameters]
    return found


def flags(app):
    commands = typer.main.get_command(app).commands.items()
    return {
        name: [
            flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"
        ]
        for name, command in commands
    }


def json_keys():
    """A table's columns are "table.key", in the order of its DataFrame."""
    paper = hoplite_xl.load(PAPER)
    results = {name: getattr(hoplite_xl, name)(paper) for name in _QUESTIONS.split()}
    results |= {
        "adjust": hoplite_xl.adjust(paper, "1", 1),
        "compare": hoplite_xl.compare([paper, paper.with_changes(theatres=9)]),
    }
    return {
        name: [
            *result.to_dict(),
            *(f"{table}.{key}" for table in result.table_names for key in result.table(table)),
        ]
        for name, result in results.items()
    }
