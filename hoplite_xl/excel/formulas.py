"""Where every formula enters Python. Formulas with the same inputs share one reading and one solve."""

import secrets
from functools import partial
from typing import Any, NamedTuple

from ..catalogue.answers import Answers
from ..catalogue.formulas import Answer, evaluate
from ..scenario import HopliteError, ImpossibleError, InputError, MissingInputError, Scenario
from ..sheets.inputs.reader import find_tables, read_scenario
from . import import_xlwings
from .description import Description, cell_of
from .time_limit import TimedFormulas, try_slow_formulas_again

xlwings = import_xlwings()

_VALUE_ERROR, _NUM_ERROR, _NOT_AVAILABLE = 2015, 2036, 2042
_SEND_AGAIN = "\x02"
# A few, so that going back to earlier inputs solves nothing again.
_MOST_KEPT = 4
_MOST_TEXT_IN_ARRAY = 255


class _SentInputs(NamedTuple):
    lines: str
    grids: Any
    ones_and_zeros: list[Any]
    formulas: TimedFormulas | Exception

    def are(self, lines: str, grids: Any) -> bool:
        # TRUE equals 1 in Python, so the cells where that could hide an edit are compared by type too.
        return (self.lines, self.grids) == (lines, grids) and all(
            type(grids[sheet][row][column]) is kind for sheet, row, column, kind in self.ones_and_zeros
        )


_kept: dict[str, _SentInputs] = {}


@xlwings.func  # type: ignore[untyped-decorator]
@xlwings.arg("grids", "raw")  # type: ignore[untyped-decorator]
def keep_inputs(lines: Any, grids: Any) -> str:
    """Returns a key for these inputs. It is random, so that no other Python takes it for one of its own."""
    lines = lines or ""
    key = next((key for key, sent in _kept.items() if sent.are(lines, grids)), None)
    if key is None:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        key = f"k{secrets.token_hex(8)}"
        _kept[key] = _SentInputs(lines, grids, _ones_and_zeros(grids), _read(lines, grids))
    return key


@xlwings.func  # type: ignore[untyped-decorator]
@xlwings.arg("given", "raw")  # type: ignore[untyped-decorator]
def calculate_kept(name: str, key: str, given: Any) -> Any:
    """A formula's value, or a failure in the form that the VBA turns into a real Excel error."""
    if key not in _kept:
        return _SEND_AGAIN
    try:
        if name == "SELF_TEST":
            from .buttons.self_test import papers_hospital

            try_slow_formulas_again()
            return evaluate(Answers(papers_hospital()), "HOPLITE_CAPACITY", [])
        formulas = _kept[key].formulas
        if isinstance(formulas, Exception):
            raise formulas.with_traceback(None)
        return _for_excel(formulas.value(name, [cell_of(each) for each in given]))
    except MissingInputError as error:
        return _failure(_NOT_AVAILABLE, str(error))
    except HopliteError as error:
        is_input = isinstance(error, InputError) and not isinstance(error, ImpossibleError)
        return _failure(_VALUE_ERROR if is_input else _NUM_ERROR, str(error))
    except Exception as error:
        return _failure(_VALUE_ERROR, f"HOPLITE failed unexpectedly ({type(error).__name__}: {error}).")


@xlwings.func  # type: ignore[untyped-decorator]
@xlwings.arg("grids", "raw")  # type: ignore[untyped-decorator]
@xlwings.arg("given", "raw")  # type: ignore[untyped-decorator]
def calculate(name: str, lines: Any, grids: Any, given: Any) -> Any:
    """For release 1's workbooks, which send the inputs with every formula."""
    return calculate_kept(name, keep_inputs(lines, grids), given)


def _failure(excel_error: int, reason: str) -> str:
    return f"\x01{excel_error}{' '.join(reason.split())[:2000]}"


def _for_excel(answer: Answer) -> Answer:
    if not isinstance(answer, list):
        return answer
    return [
        [v[:_MOST_TEXT_IN_ARRAY] if isinstance(v, str) else "" if v is None else v for v in row]
        for row in answer
    ]


def _ones_and_zeros(grids: Any) -> list[Any]:
    return [
        (sheet, row, column, type(value))
        for sheet, rows in enumerate(grids)
        for row, values in enumerate(rows or ())
        for column, value in enumerate(values)
        if value in (0, 1)
    ]


def _read(lines: str, grids: Any) -> TimedFormulas | Exception:
    try:
        return TimedFormulas(partial(_scenario, lines, grids))
    except Exception as error:
        return error


def _scenario(lines: str, grids: Any) -> Scenario:
    found = {}
    for block, values in zip(Description.of(lines).inputs, grids, strict=False):
        if block.sheet:
            block.require_small()
            found[block.sheet] = block.grid(values)
    scenario = read_scenario(find_tables(found), "this workbook")
    scenario.require_complete()
    return scenario
