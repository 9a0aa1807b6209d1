import multiprocessing.process
import platform
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis.internal.conjecture import providers

# Hypothesis also draws the constants of whichever of our modules are loaded, so that even a seeded test
# would get other examples after other tests.
providers._get_local_constants = lambda: providers._local_constants

SLOW_FOLDERS = [Path(__file__).parent / name for name in ("excel", "windows")]


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="leave out tests/excel, tests/windows and the tests marked slow"
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[each for each in items if is_slow(each)])
        items[:] = [each for each in items if not is_slow(each)]


def is_slow(test):
    return bool(test.get_closest_marker("slow")) or any(map(test.path.is_relative_to, SLOW_FOLDERS))


@pytest.fixture(autouse=True, scope="session")
def quick_tests_stay_in_this_process(pytestconfig):
    """For the whole session, so that it also holds in fixtures that tests share."""
    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("quick"):
            forbid_slow_starts(patch)
        yield


def forbid_slow_starts(patch):
    from hoplite_xl.solving.cbc import executable

    def refuse(what):
        # Not an Exception, which the code under test might catch.
        pytest.fail(f"A quick test may not start {what}. Mark it with @pytest.mark.slow.")

    def only_cbc(process, args, *more, **named):
        if not isinstance(args, list) or args[0] != cbc:
            refuse(args)
        start(process, args, *more, **named)

    cbc, start = executable(), subprocess.Popen.__init__
    platform.uname()  # on Windows its first call may start a shell
    patch.setattr(subprocess.Popen, "__init__", only_cbc)
    patch.setattr(multiprocessing.process.BaseProcess, "start", lambda _: refuse("another Python"))
    patch.setattr("tests.stand_ins.excel.Excel.__init__", lambda *_, **__: refuse("the stand-in Excel"))


def pytest_unconfigure():
    """On Windows, a test that imported xlwings would otherwise end the Excels that show no workbook."""
    if "xlwings" in sys.modules:
        from hoplite_xl.excel import import_xlwings

        import_xlwings()
