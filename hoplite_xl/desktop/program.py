"""What the program offers, and how an error becomes a message."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..scenario import HopliteError
from ..version import VERSION
from .dropped import take
from .new_workbook import example_workbook, new_workbook
from .screen import PROGRAM, Cancelled, Screen
from .this_pc import check, set_up_buttons

_WELCOME = (
    f"HOPLITE {VERSION}: hospital capacity planning.\n\n"
    "1. Import your records, or start from an empty workbook or an example and describe your hospital.\n\n"
    f"2. Save it, and drop its file on {PROGRAM}, or choose it here.\n\n"
    "3. The results open as a new workbook, saved beside yours. To choose which, go to the foot of the "
    "Options sheet, press + beside Without the buttons, and fill in Results wanted."
)
_MENU: dict[str, Callable[[Screen], None]] = {
    "Results for a workbook": lambda screen: take(screen, [screen.file_to_read("Choose a workbook")]),
    "Import records or waits": lambda screen: take(screen, [screen.file_to_read("Choose a table")]),
    "Empty workbook": partial(new_workbook, example=None),
    "Example": example_workbook,
    "Check this PC": check,
    "Set up the buttons": set_up_buttons,
}


def run(screen: Screen, dropped: Sequence[str]) -> int:
    """Returns the exit status."""
    try:
        if dropped:
            take(screen, [Path(each) for each in dropped])
        else:
            _MENU[screen.choose(_WELCOME, list(_MENU))](screen)
    except Cancelled:
        pass
    except HopliteError as error:
        screen.tell(str(error))
        return 1
    except Exception as error:
        if os.environ.get("HOPLITE_DEBUG"):
            raise
        screen.tell(
            f"HOPLITE failed unexpectedly ({type(error).__name__}: {error}). Your workbook is unchanged. "
            f"Double-click {PROGRAM}, and choose Check this PC."
        )
        return 1
    return 0
