"""Where every formula enters Python. Formulas with the same inputs share one reading and one solve."""

from typing import Any

import xlwings

from ..catalogue.answers import Answers
from ..catalogue.formulas import Answer, evaluate
from ..scenario import HopliteError, ImpossibleError, InputError, MissingInputError
from ..sheets.inputs.reader import find_tables, read_scenario
from .description import Description, cell_of

_VALUE_ERROR, _NUM_ERROR, _NOT_AVAILABLE = 2015, 2036, 2042
# A few, as one Python serves every open workbook.
_MOST_KEPT = 4
_MOST_TEXT_IN_ARRAY = 255

_kept: list[tuple[str, Any, list[Any], Answers | HopliteError]] = []


@xlwings.func  # type: ignore[untyped-decorator]
@xlwings.arg("grids", "raw")  # type: ignore[untyped-decorator]
@xlwings.arg("given", "raw")  # type: ignore[untyped-decorator]
def calculate(name: str, inputs: Any, grids: Any, given: Any) -> Any:
    """A formula's value, or a failure in the form that the VBA turns into a real Excel error."""
    try:
        if name == "SELF_TEST":
            from .self_test import papers_hospital

            return evaluate(Answers(papers_hospital()), "HOPLITE_CAPACITY", [])
        return _for_excel(evaluate(_solved(inputs or "", grids), name, [cell_of(each) for each in given]))
    except MissingInputError as error:
        return _failure(_NOT_AVAILABLE, str(error))
    except HopliteError as error:
        is_input = isinstance(error, InputError) and not isinstance(error, ImpossibleError)
        return _failure(_VALUE_ERROR if is_input else _NUM_ERROR, str(error))
    except Exception as error:
        return _failure(_VALUE_ERROR, f"HOPLITE failed unexpectedly ({type(error).__name__}: {error}).")


def _failure(excel_error: int, reason: str) -> str:
    return f"\x01{excel_error}{' '.join(reason.split())[:2000]}"


def _for_excel(answer: Answer) -> Answer:
    if not isinstance(answer, list):
        return answer
    return [
        [v[:_MOST_TEXT_IN_ARRAY] if isinstance(v, str) else "" if v is None else v for v in row]
        for row in answer
    ]


def _solved(inputs: str, grids: Any) -> Answers:
    found = _known(inputs, grids)
    if found is None:
        found = _read(inputs, grids)
        _kept[:] = [(inputs, grids, _ones_and_zeros(grids), found), *_kept[: _MOST_KEPT - 1]]
    if isinstance(found, HopliteError):
        raise found.with_traceback(None)
    return found


def _known(inputs: str, grids: Any) -> Answers | HopliteError | None:
    for known_inputs, known_grids, ones_and_zeros, found in _kept:
        # TRUE equals 1 in Python, so the cells where that could hide an edit are compared by type too.
        if (known_inputs, known_grids) == (inputs, grids) and all(
            type(grids[sheet][row][column]) is kind for sheet, row, column, kind in ones_and_zeros
        ):
            return found
    return None


def _ones_and_zeros(grids: Any) -> list[Any]:
    return [
        (sheet, row, column, type(value))
        for sheet, rows in enumerate(grids)
        for row, values in enumerate(rows or ())
        for column, value in enumerate(values)
        if value in (0, 1)
    ]


def _read(inputs: str, grids: Any) -> Answers | HopliteError:
    try:
        found = {}
        for block, values in zip(Description.of(inputs).inputs, grids, strict=False):
            if block.sheet:
                block.require_small()
                found[block.sheet] = block.grid(values)
        scenario = read_scenario(find_tables(found), "this workbook")
        scenario.require_complete()
    except HopliteError as error:
        return error
    return Answers(scenario)
