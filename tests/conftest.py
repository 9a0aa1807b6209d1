import sys


def pytest_unconfigure():
    """On Windows, a test that imported xlwings would otherwise end the Excels that show no workbook."""
    if "xlwings" in sys.modules:
        from hoplite_xl.excel import import_xlwings

        import_xlwings()
