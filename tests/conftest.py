import sys

from hypothesis.internal.conjecture import providers

# Hypothesis also draws the constants of whichever of our modules are loaded, so that even a seeded test
# would get other examples after other tests.
providers._get_local_constants = lambda: providers._local_constants


def pytest_unconfigure():
    """On Windows, a test that imported xlwings would otherwise end the Excels that show no workbook."""
    if "xlwings" in sys.modules:
        from hoplite_xl.excel import import_xlwings

        import_xlwings()
