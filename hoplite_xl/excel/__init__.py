"""xlwings macros and formulas, and Layouts into the open workbook.

Saved workbooks call `press` and `import_xlwings` here, and the functions of `formulas`, so those keep their
names and arguments.
"""

import atexit
import sys
from typing import Any


def _spare_other_excels() -> None:
    """At exit on Windows, xlwings would force-kill each Excel that shows no workbook, as in Protected View.

    The Mac's exit handler stays: it is what shows errors and clears the status bar there.
    """
    if handler := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
        atexit.unregister(handler)


# The add-in's own command has imported xlwings before any code of ours runs.
_spare_other_excels()


def import_xlwings() -> Any:
    """The only safe way to import it."""
    try:
        import xlwings
    finally:
        _spare_other_excels()
    return xlwings


def press(button: str) -> None:
    """Do what the ribbon button with this id does, in the workbook that called."""
    xlwings = import_xlwings()

    from .buttons import press_in
    from .open_book import OpenBook

    try:
        press_in(OpenBook(xlwings.Book.caller()), button)
    except Exception as error:
        # Not even a message box can be had. The add-in shows this text, where it would show a traceback.
        raise SystemExit(
            f"HOPLITE could not reach the workbook ({type(error).__name__}: {error}). Close any dialog in "
            "Excel, take any = out of the workbook's name, and press again. Otherwise run `hoplite doctor`."
        ) from None
