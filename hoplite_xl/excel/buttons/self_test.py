"""The Self-test button: the paper's case through every part that only a real Excel can try."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...analyses.result import Value
from ...catalogue.answers import Answers
from ...scenario import PatientType, Scenario, SubType, Ward
from ...scenario.options import Solver, View
from ...scenario.words import listed
from ...sheets.freshness import SCRATCH, STATE
from ...sheets.layout import Span
from ...sheets.results.choice import layout_of
from ...version import VERSION
from ..description import cell_of
from ..hospital_book import HospitalBook
from ..open_book import as_text

_STEPS_OF_A_LARGE_RESULT = 500
_TRIAL_SHEET = "HOPLITE Self-test"
# The paper's Figures 7 and 8.
_CAPACITIES: dict[View, float] = {"patients": 113.5277, "theatre": 134.8919}
# For each type its share, and for each sub type its share, its theatre, ICU and ward hours, and its wards.
_TYPES = (
    (5, ((70, 1.2, 0, 17.86, "1"), (30, 1.25, 6, 8.35, "1"))),
    (43, ((100, 2.4, 0, 16.31, "215"),)),
    (18, ((25, 6.5, 0, 12.94, "3"), (40, 4.56, 0, 12.39, "3"), (35, 7.6, 0, 5.54, "3"))),
    (9, ((100, 3.4, 0, 18.99, "4"),)),
    (25, ((100, 4.1, 12, 22.81, "54"),)),
)


def papers_hospital() -> Scenario:
    wards = tuple(Ward(str(number), beds) for number, beds in enumerate((2, 5, 10, 14, 3), 1))
    types = []
    for number, (share, rows) in enumerate(_TYPES, 1):
        subs = (SubType(str(n), *row[1:4], wards=tuple(row[4]), mix=row[0]) for n, row in enumerate(rows, 1))
        types.append(PatientType(str(number), tuple(subs), share))
    return Scenario("The paper's hospital", 10, 5, wards, tuple(types))


def _against(found: object, expected: float) -> tuple[bool, str]:
    if not isinstance(found, float):
        return False, str(found)
    return round(found, 4) == expected, f"{found:.4f} (the paper: {expected})"


def _solve(view: View, solver: Solver) -> tuple[bool, str]:
    from ...analyses.how_many.capacity import capacity

    result = capacity(papers_hospital().with_options(solver=solver), view=view)
    passed, said = _against(result.patients, _CAPACITIES[view])
    return passed, " ".join([said, *result.notes])


def _cells(book: HospitalBook) -> tuple[bool, str]:
    if not book.description.has_result(STATE):
        return False, f'the hidden sheet "{STATE}" is missing. Press Refresh All to make it again.'
    sent = ["007", "=1+1", "Säuglinge 内科" * 30, 113.5277]
    # As long as a large result's script, and its last step shows that all of it arrived.
    padding = [("style", SCRATCH.address(), "HOPLITE text")] * _STEPS_OF_A_LARGE_RESULT
    last = ("number", Span.cell(SCRATCH.top, SCRATCH.right).address(), sent[-1])
    texts: list[Value] = [as_text(str(each)) for each in sent[:-1]]
    with book.excel.suspended():
        book.excel.write(STATE, SCRATCH.top, SCRATCH.left, [texts], after=[("sheet", STATE), *padding, last])
        raw = book.excel.values(STATE, SCRATCH)
        book.excel.arrange([("sheet", STATE), ("blank", SCRATCH.address())])
    back = [cell_of(each) for each in raw[0]]
    return (
        back == sent,
        "text and numbers come back as written"
        if back == sent
        else f"read {[str(each)[:20] for each in back]}",
    )


def _sheet(book: HospitalBook) -> tuple[bool, str]:
    """Capacity 1 on a sheet of its own, which is then deleted."""
    if book.description.sheets.get(_TRIAL_SHEET.lower()) is False:
        return False, f'a sheet of your own is called "{_TRIAL_SHEET}". Rename it.'
    result = Answers(papers_hospital()).result("capacity-1")
    # Its formulas would make Excel ask for a file if the hidden sheet were missing.
    layout = replace(layout_of(result, ""), name=_TRIAL_SHEET, formulas=[])
    with book.excel.suspended():
        try:
            book.write(layout)
            ((capacity,),) = book.excel.values(_TRIAL_SHEET, Span.cell(1, 2))
        finally:
            found = book.excel.call("HopliteEndTrial", _TRIAL_SHEET, layout.merges[0].address())
    series, print_area, is_merged = found.split("\t")
    wrong = {
        "figures": not _against(capacity, _CAPACITIES["patients"])[0],
        "merged cells": is_merged != "1",
        "charts": int(series) != sum(len(chart.series) for chart in layout.charts),
    }
    if any(wrong.values()):
        return False, f"a new sheet lacks its {listed([part for part in wrong if wrong[part]])}"
    pages = "and pages" if print_area else "(but no pages: is there a printer?)"
    return True, f"a new sheet gets its figures, merged cells, charts {pages}"


def self_test(book: HospitalBook) -> None:
    checks: dict[str, Callable[[], tuple[bool, str]]] = {
        "Capacity 1 by CBC": partial(_solve, "patients", "cbc"),
        "Capacity 2 by HiGHS": partial(_solve, "theatre", "highs"),
        "Cells": partial(_cells, book),
    }
    if book.description.release >= 3:  # older macros could not delete the sheet again
        checks["Sheets"] = partial(_sheet, book)
    if not book.excel.on_mac:
        checks["Formulas"] = lambda: _against(book.excel.call("HopliteTryFormula"), _CAPACITIES["patients"])
    lines, failed = [], False
    for name, check in checks.items():
        try:
            passed, said = check()
        except Exception as error:
            passed, said = False, str(error)
        failed |= not passed
        lines.append(f"{'OK' if passed else 'FAILED'}  {name}: {said}")
    verdict = "The self-test failed. Run `hoplite doctor`." if failed else "The self-test passed."
    book.excel.tell("\n".join([f"HOPLITE {VERSION}. {verdict}", "", *lines]), is_problem=failed)
