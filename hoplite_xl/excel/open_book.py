"""The open workbook, through its own VBA. On a Mac and in release 1's, blocks of cells go through xlwings."""

import math
import re
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ..analyses.result import Value
from ..reading.runs import runs
from ..scenario import HopliteError, InputError, OutputError
from ..sheets.layout import Span
from .description import UNNAMED_ERROR, Description
from .older_workbooks import with_known_styles

Step = Sequence[object]
Rows = list[list[Any]]

_ON_ONE_LINE = str.maketrans("\t\r\n", "   ")
_MOST_MESSAGE = 1_000  # a message box cuts off at 1,024
_AUTO_SAVE = (
    "\n\nAutoSave will be turned off first, so that the saved file keeps your present hospital. To keep "
    "both, save under another name afterwards."
)


class Cancelled(Exception):
    """The user closed a dialog or said no."""


def as_text(value: Value) -> Value:
    """Excel takes whatever follows an apostrophe as text, even =1+1 or 007."""
    return f"'{value}" if isinstance(value, str) and value else value


class OpenBook:
    on_mac = sys.platform == "darwin"

    def __init__(self, book: Any) -> None:
        self._book, self._app = book, book.app
        self.name: str = book.name
        self.has_new_inputs = False
        self.description = Description()

    def call(self, macro: str, *arguments: object) -> Any:
        # Book.macro would fail on a name such as St Mary's.xlsm.
        book = self.name.replace("'", "''")
        if self.on_mac:  # App.macro would give up on a dialog that stays open for a minute or two
            named = {f"arg{number}": each for number, each in enumerate(arguments, 1)}
            return self._app.api.run_VB_macro(f"'{book}'!{macro}", timeout=-1, **named)
        return self._app.macro(f"'{book}'!{macro}")(*arguments)

    def describe(self) -> Description:
        self.description = Description.of(self.call("HopliteDescribe"))
        return self.description

    @property
    def _has_block_macros(self) -> bool:
        """AppleScript cannot be relied on to carry an array to a macro."""
        return not (self.on_mac or self.description.is_release_1)

    def _range(self, title: str, span: Span) -> Any:
        return self._book.sheets[title].range((span.top, span.left), (span.bottom, span.right))

    def values(self, title: str, span: Span, errors: Collection[tuple[int, int]] = ()) -> Rows:
        """Rows of raw values. The cells in `errors`, by row and column, are not asked for."""
        if self._has_block_macros:
            return _as_rows(self.call("HopliteRead", title, span.address(), False), title, span)
        if not errors:
            # Not Value, which rounds a currency to four places and turns a time into a date.
            cells = self._range(title, span).api
            return _as_rows(cells.value2.get() if self.on_mac else cells.Value2, title, span)
        numbers = range(span.top, span.bottom + 1)
        rows: Rows = [[UNNAMED_ERROR] * (span.right - span.left + 1) for _ in numbers]
        for column in range(span.left, span.right + 1):
            for top, bottom in runs(row for row in numbers if (row, column) not in errors):
                for row, (value,) in enumerate(self.values(title, Span(top, column, bottom, column)), top):
                    rows[row - span.top][column - span.left] = value
        return rows

    def formulas(self, title: str, span: Span) -> Rows:
        """Rows of what is typed in each cell."""
        if self._has_block_macros:
            return _as_rows(self.call("HopliteRead", title, span.address(), True), title, span)
        return _as_rows(self._range(title, span).formula, title, span)

    def write(
        self,
        title: str,
        top: int,
        left: int,
        rows: list[list[Value]],
        before: Sequence[Step] = (),
        after: Sequence[Step] = (),
    ) -> None:
        """As if typed, so text must have been through `as_text`. The steps around it are for `arrange`."""
        if self._has_block_macros:
            span = Span(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
            values = tuple(tuple(map(_for_com, row)) for row in rows)
            scripts = self._script(before), self._script(after)
            _require_done(self.call("HopliteWrite", title, span.address(), values, *scripts), title)
            return
        self.arrange(before)
        # In one piece, so that it cannot stop half-way. A Mac limits the size of a call.
        options = {} if self.on_mac else {"chunksize": None}
        self._range(title, Span.cell(top, left)).options(**options).value = rows
        self.arrange(after)

    def arrange(self, steps: Sequence[Step]) -> None:
        """The first step names the sheet."""
        if steps:
            _require_done(self.call("HopliteArrange", self._script(steps)), steps[0][1])

    def _script(self, steps: Sequence[Step]) -> str:
        known = with_known_styles(steps, self.description.known_styles)
        return "\n".join("\t".join(str(part).translate(_ON_ONE_LINE) for part in step) for step in known)

    def show_progress(self, message: str) -> bool:
        """In the status bar, which "" gives back to Excel. Returns whether the user has asked to stop."""
        if not self.description.is_release_1:
            return self.call("HopliteProgress", message) is True
        if not self.on_mac:  # or Esc would break into the macro that waits for us
            self._app.api.EnableCancelKey = 0
        self._app.status_bar = message or False
        return False

    @property
    def process_id(self) -> int:
        return int(self._app.pid)

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """No calculation and no redrawing meanwhile."""
        self.call("HopliteSuspend")
        try:
            yield
        finally:
            self.call("HopliteResume")

    def tell(self, message: str, *, is_problem: bool = False) -> None:
        self.call("HopliteTell", shortened(message), is_problem)

    def confirm(self, question: str) -> None:
        if self.call("HopliteConfirm", shortened(question)) is not True:
            raise Cancelled

    def confirm_new_hospital(self, question: str) -> None:
        self.confirm_rewriting(
            f"{question} This replaces everything on the input sheets, and cannot be undone."
        )

    def confirm_rewriting(self, question: str) -> None:
        """AutoSave would at once put the new inputs in place of the saved ones, so it is turned off."""
        notice = _AUTO_SAVE if self._auto_saves() else ""
        self.confirm(shortened(question, _MOST_MESSAGE - len(notice)) + notice)
        if notice and self._auto_saves(turn_off=True):
            raise OutputError(
                "AutoSave could not be turned off, and would write over your saved hospital. Nothing was "
                "changed. Turn it off at the top left of Excel, and press the button again."
            )

    def _auto_saves(self, *, turn_off: bool = False) -> bool:
        if self.description.release >= 3:
            return self.call("HopliteAutoSaves", turn_off) is True
        is_on = False
        with suppress(Exception):  # neither Excel 2013 nor AppleScript has the property
            is_on = self._book.api.AutoSaveOn is True
            if turn_off:
                self._book.api.AutoSaveOn = False
                is_on = self._book.api.AutoSaveOn is True
        return is_on

    def ask_text(self, question: str) -> str:
        return _answered(self.call("HopliteAskText", shortened(question)))

    def choose_file(self, title: str, kinds: dict[str, str], suggested: str = "") -> str:
        """A file to open or, with a `suggested` name, to save. `kinds` has patterns by their names."""
        filters = ",".join(f"{name} ({patterns}),{patterns}" for name, patterns in kinds.items())
        path = _answered(self.call("HopliteChooseFile", title, filters, suggested))
        if re.match("https?://", path, re.IGNORECASE):
            remedy = "Choose a folder" if suggested else "Copy the file to a folder"
            raise InputError(
                f"{path} is a web address on SharePoint or OneDrive, and HOPLITE uses only files on this "
                f"computer. {remedy} that is not synced, such as Downloads, and press the button again."
            )
        # A Mac's dialog takes no filter, and may add a workbook's ending to the name that was typed.
        return re.sub(r"\.xls[xm]$", "", path) if self.on_mac and suggested else path


def _for_com(value: Value) -> Value:
    """A cell holds neither NumPy's numbers, nor an integer of 64 bits, nor NaN."""
    if value is None or isinstance(value, str | bool):
        return value
    return float(value) if math.isfinite(value) else None


def _require_done(answer: object, title: object) -> None:
    if answer != "done":
        raise OutputError(
            f"Excel would not change the sheet {title} ({answer}). If the sheet or the workbook is "
            "protected, unprotect it and press the button again."
        )


def _as_rows(found: Any, title: str, span: Span) -> Rows:
    """Excel gives one cell as itself, and a Mac one row as a flat list."""
    rows = found if isinstance(found, list | tuple) else [found]
    cells = [cell for row in rows for cell in (row if isinstance(row, list | tuple) else [row])]
    width = span.right - span.left + 1
    if len(cells) != width * (span.bottom - span.top + 1):
        raise HopliteError(
            f"Excel handed over only part of {title}!{span.address()}. Mend any cell there that shows an "
            "error, and press the button again."
        )
    return [cells[at : at + width] for at in range(0, len(cells), width)]


def shortened(message: str, most: int = _MOST_MESSAGE) -> str:
    return message if len(message) <= most else f"{message[: most - 4]} ..."


def _answered(text: object) -> str:
    if not (isinstance(text, str) and text.strip()):
        raise Cancelled
    return text.strip()
