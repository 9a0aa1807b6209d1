"""What a program can rely on, as plain data: arguments, flags, formulas and JSON keys."""

import inspect
from functools import cache
from pathlib import Path

import typer

import hoplite_xl

PAPER = Path(__file__).parents[1] / "scenarios" / "scenario_1"
_QUESTIONS = """
    capacity bounds basic check sessions fit weekly bottlenecks expand rebalance share_sessions risk sweep
"""
_LATER_QUESTIONS = "overview beds_by_day simulate bookable timetable waiting_lists years_ahead"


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


@cache
def _results():
    paper, general = (hoplite_xl.load(PAPER.with_name(name)) for name in ("scenario_1", "general_hospital"))
    results = {name: getattr(hoplite_xl, name)(paper) for name in _QUESTIONS.split()}
    brief = general.with_options(runs=2, simulated_weeks=4, years=1, max_session_moves=9)
    results |= {name: getattr(hoplite_xl, name)(brief) for name in _LATER_QUESTIONS.split()}
    district = hoplite_xl.load(PAPER.with_name("district_hospital"))
    return results | {
        "nurses": hoplite_xl.nurses(district),
        "cheapest_package": hoplite_xl.cheapest_package(district),
        "what_ifs": hoplite_xl.compare(district),
        "adjust": hoplite_xl.adjust(paper, "1", 1),
        "compare": hoplite_xl.compare([paper, paper.with_changes(theatres=9)]),
        "calendar": hoplite_xl.waiting_lists(general, changes=[(5, 10, "Joint Ward", 0)]),
    }


def json_keys():
    """A table's columns are "table.key", in the order of its DataFrame."""
    return {
        name: [
            *result.to_dict(),
            *(f"{table}.{key}" for table in result.table_names for key in result.table(table)),
        ]
        for name, result in _results().items()
    }


def attributes():
    return {name: [each for each in dir(result) if each[0] != "_"] for name, result in _results().items()}
