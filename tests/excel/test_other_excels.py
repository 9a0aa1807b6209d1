"""On Windows, xlwings ends other Excels when Python exits. No route into HOPLITE may let it."""

import subprocess
import sys
from pathlib import Path

import pytest

# xlwings' own Windows module is loaded, as the add-in's command leaves it, and HOPLITE is not.
SCRIPT = """
import sys
from tests.stand_ins.windows import windows_modules
windows_modules()._xlwindows.Apps.cleanup = lambda: print("other Excels ended")
for name in [name for name in sys.modules if name.startswith("hoplite_xl")]:
    del sys.modules[name]
exec(sys.argv[1])
"""


def ends_other_excels(code: str) -> bool:
    command = [sys.executable, "-c", SCRIPT, code]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=True)
    return "other Excels ended" in run.stdout


def test_xlwings_alone_would_end_them():
    assert ends_other_excels("import hoplite_xl")


@pytest.mark.parametrize(
    "route",
    [
        "import importlib; importlib.import_module('hoplite_xl.excel')",
        "import xlwings.udfs as udfs; udfs.get_udf_module('hoplite_xl.excel.formulas', None)",
    ],
    ids=["button", "formula server"],
)
def test_a_route_from_the_add_in_spares_them(route):
    assert not ends_other_excels(route)


def test_importing_xlwings_after_hoplite_spares_them():
    """As `hoplite doctor` does."""
    later = (
        "windows = sys.modules.pop('xlwings._xlwindows'); from hoplite_xl.excel import import_xlwings; "
        "sys.modules['xlwings._xlwindows'] = windows; "
    )
    assert ends_other_excels(later) and not ends_other_excels(f"{later}import_xlwings()")
