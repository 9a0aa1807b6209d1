"""Buttons that fill in part of the inputs."""

from ..analyses.plan_result import PlanResult
from ..analyses.targets import has_sub_targets, has_type_targets, targets_of
from ..catalogue.questions import QUESTIONS
from ..scenario import InputError, MissingInputError, Scenario, edits
from ..scenario.words import counted, figure, listed
from ..sheets.inputs import input_sheets as sheets
from ..sheets.inputs.edits import SheetEdit, changed_values
from ..sheets.inputs.reader import RowPlace
from .desk import Desk
from .editing import formulas_under


def apply(desk: Desk, changed: Scenario) -> None:
    """Write what differs in the types and sub types, and bring Start's problems up to date."""
    found = changed_values(desk.tables, desk.scenario, changed)
    _confirm_formulas(desk, found)
    desk.edit(found)
    Desk(desk.book).publish([])
    if found:
        desk.show(found[0].title)


def _confirm_formulas(desk: Desk, found: list[SheetEdit]) -> None:
    grids = {grid.title: grid for grid in desk.grids.values()}
    places = [
        grids[edit.title].place(row, column.column)
        for edit in found
        for column in edit.columns
        for row in formulas_under(desk.book, grids[edit.title], column)
    ]
    if places:
        desk.book.confirm(f"This puts numbers in place of your formulas in {listed(places, 8)}. Go on?")


def _confirm_mix(desk: Desk, replacement: str) -> None:
    if any(each.mix is not None for each in desk.scenario.types):
        desk.book.confirm(f"Replace the case mix with {replacement}? This cannot be undone.")


def fix_mix(desk: Desk) -> None:
    errors, fixed = edits.mix_errors_in_words(desk.scenario), edits.fix_mix(desk.scenario)
    if fixed == desk.scenario:
        desk.book.tell(f"Nothing can be rescaled: {errors}." if errors else "Every mix adds up to 100%.")
        return
    apply(desk, fixed)
    desk.book.tell(f"Rescaled to 100%: {errors}." if errors else "Blank shares are now 0.")


def even_mix(desk: Desk) -> None:
    _confirm_mix(desk, f"{figure(100 / len(desk.scenario.types))}% for every type")
    apply(desk, edits.even_mix(desk.scenario))


def only_type(desk: Desk) -> None:
    scenario, selected = desk.scenario, (desk.description.active_title, desk.description.active_row)
    for key, place in scenario.origin.places.items():
        is_selected = isinstance(place, RowPlace) and (place.table.grid.title, place.row) == selected
        if is_selected and key[0] in ("type", "sub_type"):
            name = scenario.types[int(key[1])].name
            _confirm_mix(desk, f"100% for {name}")
            return apply(desk, edits.only_type(scenario, name))
    raise InputError(
        "No patient type is selected. Click its row on the Patient Types sheet, then press again."
    )


def even_sessions(desk: Desk) -> None:
    scenario = desk.scenario
    if scenario.theatres is None:
        raise InputError("The number of theatres is blank. Fill it in on the Hospital sheet.")
    if any(each.sessions is not None for each in scenario.types):
        each = figure(scenario.total_sessions / len(scenario.types))
        desk.book.confirm(f"Replace the theatre sessions with {each} for every type? This cannot be undone.")
    apply(desk, edits.even_sessions(scenario))


def derive_targets(desk: Desk) -> None:
    scenario = desk.scenario
    if not has_type_targets(scenario):
        raise MissingInputError("No type has a target. Fill in Target on the Patient Types sheet first.")
    targets = targets_of(scenario.with_options(derive_sub_targets=True), "sub-type").in_sub_types(scenario)
    if has_sub_targets(scenario):
        desk.book.confirm("Replace the sub type targets with the type's target times the sub mix?")
    apply(desk, edits.with_sub_targets(scenario, [round(target, 10) for target in targets]))


def keep_allocation(desk: Desk) -> None:
    """From the result sheet in view or, on any other sheet, from Capacity 1."""
    title = desk.description.active_title
    in_view = (
        each for each in QUESTIONS.values() if each.sheet == title and desk.description.has_result(title)
    )
    question = next(in_view, QUESTIONS["capacity-1"])
    result = desk.answers.result(question.key) if question.ask else None
    if not isinstance(result, PlanResult):
        raise InputError(f"{title} has no allocation to keep. Go to a Capacity or Best Fit sheet first.")
    what = f"the {counted(result.patients, 'patient')} that {question.sheet} gives for these inputs"
    if desk.scenario.allocation:
        desk.book.confirm(f"Replace the Allocation sheet with {what}? This cannot be undone.")
    after = desk.replace_inputs(result.with_allocation(), [sheets.ALLOCATION])
    after.publish([])
    after.show(after.tables[sheets.ALLOCATION].grid.title)


def more_inputs(desk: Desk) -> None:
    advanced = [sheet for sheet in sheets.INPUT_SHEETS if sheet.advanced]
    desk = desk.with_sheets([sheet for sheet in advanced if sheet not in desk.tables])
    for sheet in reversed(advanced):
        desk.show(desk.tables[sheet].grid.title)
