"""Which results a workbook's Options sheet asks for."""

import re
from typing import NamedTuple

from ..catalogue.questions import QUESTIONS, Question, find_question
from ..scenario import InputError, Scenario
from ..scenario.errors import Problem
from ..scenario.words import fold_heading

COMPARE = "compare"


class Wanted(NamedTuple):
    """In the catalogue's order. The usual ones are those that nobody asked for by name or with All."""

    questions: list[Question]
    are_usual: bool = False


def wanted_in(scenario: Scenario) -> Wanted:
    askable = [each for each in QUESTIONS.values() if each.analysis]
    names = [name for each in re.split("[,;\n]", scenario.options.results or "") if (name := each.strip())]
    if not names:
        return Wanted([each for each in askable if each.is_usual(scenario)], are_usual=True)
    # A user may well type what a button says.
    known = {fold_heading(each.label): each for each in askable}
    keys, problems = set(), []
    for name in names:
        if fold_heading(name) == "all":
            keys |= {each.key for each in askable if each.key != COMPARE or scenario.what_ifs}
            continue
        try:
            keys.add((known.get(fold_heading(name)) or find_question(name)).key)
        except InputError as error:
            place = scenario.origin.place(("option", "results")) or "Results wanted"
            problems.append(Problem(place, f"{error} Put commas between names, or write All."))
    if problems:
        raise InputError(problems, scenario.origin.source)
    return Wanted([each for key, each in QUESTIONS.items() if key in keys])
