"""Buttons that fill in part of the inputs."""

from ...analyses.plan_result import PlanResult
from ...catalogue.questions import QUESTIONS
from ...changes import edits
from ...planning.targets import has_sub_target, targets_of
from ...scenario import InputError, MissingInputError, Scenario
from ...scenario.words import counted, figure, listed
from ...sheets.inputs import input_sheets as sheets
from ...sheets.inputs.edits import SheetEdit, changed_values
from ...sheets.inputs.folded import whole_columns
from ...sheets.inputs.reader import RowPlace
from ..editing import formulas_under
from ..hospital_book import HospitalBook


def apply(book: HospitalBook, changed: Scenario) -> None:
    """Write what differs in the types and sub types, and bring Start's problems up to date."""
    found = changed_values(book.tables, book.scenario, changed)
    _confirm_formulas(book, found)
    book.edit(found)
    HospitalBook(book.excel).publish([])
    if found:
        book.show(found[0].title)


def _confirm_formulas(book: HospitalBook, found: list[SheetEdit]) -> None:
    grids = {grid.title: grid for grid in book.grids.values()}
    places = [
        grids[edit.title].place(*place)
        for edit in found
        for place in formulas_under(book.excel, grids[edit.title], edit)
    ]
    if places:
        book.excel.confirm(f"This puts numbers in place of your formulas in {listed(places, 8)}. Go on?")


def _confirm_mix(book: HospitalBook, replacement: str) -> None:
    if any(each.mix is not None for each in book.scenario.types):
        book.excel.confirm(f"Replace the case mix with {replacement}? This cannot be undone.")


def fix_mix(book: HospitalBook) -> None:
    errors, fixed = edits.mix_errors_in_words(book.scenario), edits.fix_mix(book.scenario)
    if fixed == book.scenario:
        book.excel.tell(f"Nothing can be rescaled: {errors}." if errors else "Every mix adds up to 100%.")
        return
    apply(book, fixed)
    book.excel.tell(f"Rescaled to 100%: {errors}." if errors else "Blank shares are now 0.")


def even_mix(book: HospitalBook) -> None:
    _confirm_mix(book, f"{figure(100 / len(book.scenario.types))}% for every type")
    apply(book, edits.even_mix(book.scenario))


def only_type(book: HospitalBook) -> None:
    scenario, selected = book.scenario, (book.description.active_title, book.description.active_row)
    for key, place in scenario.origin.places.items():
        is_selected = isinstance(place, RowPlace) and (place.table.grid.title, place.row) == selected
        if is_selected and key[0] in ("type", "sub_type"):
            name = scenario.types[int(key[1])].name
            _confirm_mix(book, f"100% for {name}")
            return apply(book, edits.only_type(scenario, name))
    raise InputError(
        "No patient type is selected. Click its row on the Patient Types sheet, then press again."
    )


def even_sessions(book: HospitalBook) -> None:
    scenario = book.scenario
    if scenario.theatres is None:
        raise InputError("The number of theatres is blank. Fill it in on the Hospital sheet.")
    if any(each.sessions is not None for each in scenario.types):
        each = figure(scenario.total_sessions / len(scenario.types))
        book.excel.confirm(f"Replace the theatre sessions with {each} for every type? This cannot be undone.")
    apply(book, edits.even_sessions(scenario))


def derive_targets(book: HospitalBook) -> None:
    scenario = book.scenario
    if all(each.target is None for each in scenario.types):
        raise MissingInputError("No type has a target. Fill in Target on the Patient Types sheet first.")
    targets = targets_of(scenario.with_options(derive_sub_targets=True), "sub-type").in_sub_types(scenario)
    if any(map(has_sub_target, scenario.types)):
        book.excel.confirm("Replace the sub type targets with the type's target times the sub mix?")
    apply(book, edits.with_sub_targets(scenario, [round(target, 10) for target in targets]))


def keep_allocation(book: HospitalBook) -> None:
    """From the result sheet in view or, on any other sheet, from Capacity 1."""
    title = book.description.active_title
    in_view = (
        each for each in QUESTIONS.values() if each.sheet == title and book.description.has_result(title)
    )
    question = next(in_view, QUESTIONS["capacity-1"])
    result = book.answers.result(question.key) if question.ask else None
    if not isinstance(result, PlanResult):
        raise InputError(f"{title} has no allocation to keep. Go to a Capacity or Best Fit sheet first.")
    what = f"the {counted(result.patients, 'patient')} that {question.sheet} gives for these inputs"
    if book.scenario.allocation:
        book.excel.confirm(f"Replace the Allocation sheet with {what}? This cannot be undone.")
    after = book.replace_inputs(result.with_allocation(), [sheets.ALLOCATION])
    after.publish([])
    after.show(after.tables[sheets.ALLOCATION].grid.title)


def more_inputs(book: HospitalBook) -> None:
    known = book.description.known_sheets
    advanced = [sheet for sheet in sheets.INPUT_SHEETS if sheet.advanced and sheet.name in known]
    after = book.with_sheets([sheet for sheet in advanced if sheet not in book.tables])
    if after is not book:  # or an edit on a new sheet would not mark the results as old
        after.publish([])
    after.unfold(lambda table: whole_columns(table.input_columns))
    for sheet in reversed(advanced):
        after.show(after.tables[sheet].grid.title)
