"""The hospital in the open workbook, as one press of a button finds it, and the steps that buttons share."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import KEPT_FOR_OVERVIEW, OVERVIEW, QUESTIONS, Question
from ..scenario import HopliteError, OutputError, Scenario
from ..scenario.findings import flagged
from ..scenario.words import listed
from ..sheets.freshness import Spaces, state_layout
from ..sheets.inputs.edits import SheetEdit, replaced
from ..sheets.inputs.folded import lines_in_use
from ..sheets.inputs.grids import Grid, is_blank
from ..sheets.inputs.input_sheets import INPUT_SHEETS, InputSheet
from ..sheets.inputs.layouts import input_layouts, records_of
from ..sheets.inputs.reader import Tables, find_tables, read_scenario
from ..sheets.inputs.tables import FoundTable, find_table
from ..sheets.layout import Layout, Span
from ..sheets.order import neighbour_of
from ..sheets.results.choice import layout_of, status_cell
from ..sheets.results.kept import KEPT_IN, kept_answer
from ..sheets.start import START, Buttons, problem_lines, start_layout
from .description import InputBlock
from .editing import SheetBeforeEdit, write_edits
from .older_workbooks import too_old
from .open_book import OpenBook, Rows, Step, as_text
from .writing import write_layout

_TOP_OF_SHEET = Span(1, 1, 200, 40)
_OLDER_RIBBONS: dict[int, Buttons] = {1: "release 1", 2: "release 2"}


class HospitalBook:
    def __init__(self, excel: OpenBook) -> None:
        self.excel = excel
        self.description = excel.describe()

    @cached_property
    def _raw(self) -> list[tuple[InputBlock, Rows]]:
        blocks = [block for block in self.description.inputs if block.sheet]
        for block in blocks:
            block.require_small()
        return [(block, self.excel.values(block.title, block.span, block.errors)) for block in blocks]

    @cached_property
    def grids(self) -> dict[InputSheet, Grid]:
        return {block.sheet: block.grid(values) for block, values in self._raw if block.sheet}

    @property
    def _spaces(self) -> Spaces:
        return {
            (block.title, row, column): value
            for block, rows in self._raw
            for row, values in enumerate(rows, 1)
            for column, value in enumerate(values, 1)
            if value and isinstance(value, str) and is_blank(value)
        }

    @cached_property
    def tables(self) -> Tables:
        return find_tables(self.grids)

    @cached_property
    def _read(self) -> Answers | HopliteError:
        try:
            self._refuse_unseen_inputs()
            return Answers(read_scenario(self.tables, self.excel.name))
        except HopliteError as error:
            return error

    @property
    def _unknown_sheets(self) -> list[InputSheet]:
        """Those that are newer than this workbook. Its formulas would never see them."""
        return [sheet for sheet in INPUT_SHEETS if sheet.name not in self.description.known_sheets]

    def _refuse_unseen_inputs(self) -> None:
        for sheet in self._unknown_sheets:
            if sheet.name.lower() in self.description.sheets:  # it may be the user's own, of the same name
                values = self.excel.values(sheet.name, _TOP_OF_SHEET)
                table = find_table(sheet, InputBlock(sheet, sheet.name, _TOP_OF_SHEET).grid(values))
                if table.columns and table.body:
                    remedy = "press Open and choose this workbook. Or rename that sheet, to do without it."
                    raise too_old(f'The sheet "{sheet.name}" holds inputs', remedy)

    def require_sheets_for(self, scenario: Scenario | None) -> None:
        lost = [s.name for s in self._unknown_sheets if records_of(s, scenario) != records_of(s, None)]
        if lost:
            raise too_old(f"This hospital has inputs for {listed(lost)}", "press this button again.")

    @property
    def answers(self) -> Answers:
        if isinstance(self._read, HopliteError):
            raise self._read
        return self._read

    @property
    def scenario(self) -> Scenario:
        """It may be unfinished."""
        return self.answers.scenario

    def layout(self, result: Result) -> Layout:
        return layout_of(result, self.answers.fingerprint)

    def is_fault_of_inputs(self, error: Exception) -> bool:
        return error is self.__dict__.get("_read")

    def publish(self, layouts: Sequence[Layout], problems: Sequence[str] = ()) -> None:
        """Write these result sheets, Start, and the copy of the inputs that shows when results are old."""
        answers = None if isinstance(self._read, HopliteError) else self._read
        if isinstance(self._read, HopliteError):
            problems = problem_lines(self._read)
        # First, so that the results' formulas find the sheet even if it had been deleted.
        state = [state_layout(self.tables, answers.fingerprint, self._spaces)] if answers else []
        layouts = [*state, *layouts]
        if self.description.has_result(START):
            present = [each.sheet for each in QUESTIONS.values() if self.description.has_result(each.sheet)]
            present += (layout.name for layout in layouts)
            buttons = _OLDER_RIBBONS.get(self.description.release, "all")
            layouts.append(start_layout(answers, present, buttons, problems))
        for layout in layouts:
            self._require_ours(layout.name)
        with self.excel.suspended():
            for layout in layouts:
                self.write(layout)
            self.unfold(lines_in_use)

    def unfold(self, lines_of: Callable[[FoundTable], Iterable[str]]) -> None:
        """Show these columns or rows of each input table. Release 1's workbook folds none away."""
        steps: list[Step] = []
        for table in () if self.description.is_release_1 else self.tables.values():
            steps += [("sheet", table.grid.title), *(("unfold", lines) for lines in lines_of(table))]
        self.excel.arrange(steps)

    def answer(self, question: Question) -> None:
        """Write its sheet.

        The Overview takes in the simulations, and follows them, where their sheets are.
        """
        answers, asked = self.answers, [question]
        if question.key in KEPT_FOR_OVERVIEW and self.description.has_result(QUESTIONS[OVERVIEW].sheet):
            asked.append(QUESTIONS[OVERVIEW])
        for key in KEPT_FOR_OVERVIEW if asked[-1].key == OVERVIEW else ():
            if key != question.key and self.description.has_result(sheet := QUESTIONS[key].sheet):
                kept = kept_answer(self.excel.values(sheet, KEPT_IN), answers.fingerprint)
                answers.simulated |= {key: kept} if kept else {}
        self.publish([self.layout(answers.result(each.key)) for each in asked])

    def _require_ours(self, title: str) -> None:
        if self.description.sheets.get(title.lower()) is False:
            raise OutputError(
                f'A sheet of your own is called "{title}", and HOPLITE never writes on those. Rename it, and '
                "press the button again."
            )

    def write(self, layout: Layout) -> None:
        is_new = layout.name.lower() not in self.description.sheets
        ours = [title for title, is_result in self.description.sheets.items() if is_result]
        self.description.sheets[layout.name.lower()] = layout.kind == "result"
        write_layout(self.excel, layout, is_new=is_new, beside=neighbour_of(layout.name, ours))

    def show(self, title: str) -> None:
        try:
            self.excel.arrange([("sheet", title), ("unhide",), ("show",)])
        except OutputError:
            if self.description.release >= 3:
                raise
            # Older macros unhide even a visible sheet, which a protected structure refuses.
            self.excel.arrange([("sheet", title), ("show",)])

    def mark_old(self, question: Question) -> None:
        if self.description.has_result(question.sheet):
            cell = status_cell(question)
            text = flagged("OLD: the last attempt failed, so this is an earlier result. Start says why.")
            self.excel.write(question.sheet, cell.top, cell.left, [[as_text(text)]])

    def refresh(self) -> dict[str, HopliteError]:
        """Bring every result sheet up to date. Returns, by sheet, why any could not be."""
        present = [
            each for each in QUESTIONS.values() if each.ask and self.description.has_result(each.sheet)
        ]
        if isinstance(self._read, HopliteError) or not self._read.scenario.what_ifs:
            present = [each for each in present if each.key != "compare"]  # it was made from a file
        present.sort(key=lambda each: each.key == OVERVIEW)  # last, as it takes in the simulations
        layouts, failures = [], {}
        for question in present:
            found = self._read if isinstance(self._read, HopliteError) else self._read.attempt(question.key)
            if isinstance(found, HopliteError):
                failures[question.sheet] = found
            else:
                layouts.append(self.layout(found))
        with self.excel.suspended():
            for question in present:
                if question.sheet in failures:
                    self.mark_old(question)
        self.publish(layouts, [line for error in failures.values() for line in problem_lines(error)])
        return failures

    def edit(self, edits: Sequence[SheetEdit]) -> None:
        found = {
            block.title: SheetBeforeEdit(block, self.grids[block.sheet])
            for block, _ in self._raw
            if block.sheet
        }
        with self.excel.suspended():
            write_edits(self.excel, edits, found)

    def with_sheets(self, sheets: Sequence[InputSheet]) -> "HospitalBook":
        """Make anew, and empty, any of these that was deleted or cleared. Returns the book as it is then."""
        tables = self.tables
        lost = [sheet for sheet in sheets if sheet not in tables or not tables[sheet].columns]
        for sheet in lost:
            if sheet in tables and tables[sheet].grid.rows:
                problem = tables[sheet].problems[0]
                raise OutputError(f"{problem} Or delete that sheet, and HOPLITE will make it anew.")
        if not lost:
            return self
        layouts = input_layouts(None)
        with self.excel.suspended():
            for sheet in lost:
                layout = layouts[sheet]
                layout.name = tables[sheet].grid.title if sheet in tables else sheet.name
                # Excel asks for a file if a formula names a sheet that is not there. The edit adds these.
                layout.formulas = [each for each in layout.formulas if "!" not in each.text]
                self.write(layout)
        return HospitalBook(self.excel)

    def replace_inputs(
        self, scenario: Scenario | None, sheets: Sequence[InputSheet] = INPUT_SHEETS
    ) -> "HospitalBook":
        """Returns the book as it is afterwards."""
        self.require_sheets_for(scenario)
        sheets = [sheet for sheet in sheets if sheet not in self._unknown_sheets]
        book = self.with_sheets(sheets)
        book.edit([replaced(book.tables, sheet, scenario) for sheet in sheets])
        after = HospitalBook(self.excel)
        after.unfold(lines_in_use)
        return after
