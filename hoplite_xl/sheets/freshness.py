"""How a result sheet knows that it is older than the inputs, with no macro running.

A hidden sheet keeps a copy of the inputs as they were last read, and their fingerprint. A result is
fresh while the inputs still equal that copy and the fingerprint is the one that it was made with.
"""

from collections.abc import Iterator, Mapping

from ..analyses.result import Value
from ..reading.runs import runs
from ..scenario.findings import flagged
from .inputs.grids import Grid, plain
from .inputs.reader import Tables
from .inputs.tables import FoundTable
from .layout import Formula, Layout, Span

STATE = "HOPLITE State"
SCRATCH = Span(1, 4, 1, 7)

# By sheet, row and column: cells with nothing but spaces, which a grid leaves out and Excel compares.
Spaces = Mapping[tuple[str, int, int], str]

_FINGERPRINT, _UNCHANGED = Span.cell(1, 2), Span.cell(2, 2)
_SPARE_ROWS, _SPARE_COLUMNS = 200, 20


def add_status(layout: Layout, span: Span, made_with: str, remedy: str) -> None:
    """A cell that is empty while the result is fresh. Without a `remedy`, the workbook has no buttons."""
    fresh = f'IFERROR(AND({_UNCHANGED.on(STATE)}=TRUE,{_FINGERPRINT.on(STATE)}="{made_with}"),FALSE)'
    old = flagged(
        f"OLD: the inputs have changed since. {remedy or 'Save, and drop the file on Run HOPLITE.'}"
    )
    text = f'=IF({fresh},"","{old}")'
    layout.merged(span, "", "warning")
    layout.formulas.append(Formula(Span.cell(span.top, span.left), text, [""]))


def state_layout(tables: Tables, made_with: str, spaces: Spaces | None = None) -> Layout:
    layout = Layout(STATE, hidden=True, widths={1: 24, 2: 24})
    layout.put(1, 1, [["Fingerprint", made_with], ["Inputs unchanged"]])
    top, left = max(15, len(tables) + 4), 1
    for row, table in enumerate(tables.values(), 3):
        tests = []
        for live in _watched(table):
            copy = Span(top, left, top + live.bottom - live.top, left + live.right - live.left)
            layout.put(copy.top, copy.left, _copied(table.grid, live, spaces or {}))
            # As text, since LibreOffice's EXACT finds any two numbers in an array different.
            tests.append(f'SUMPRODUCT(1-EXACT({live.on(table.grid.title)}&"",{copy.address()}&""))=0')
            left = copy.right + 1
        layout.put(row, 1, [[table.grid.title]])
        # Adding or deleting a row changes the block's size, and the error then rightly counts as a change.
        layout.formulas.append(
            Formula(Span.cell(row, 2), f"=IFERROR(AND({','.join(tests) or 'TRUE'}),FALSE)", [True])
        )
    layout.formulas.append(Formula(_UNCHANGED, f"=AND(B3:B{2 + len(tables)})", [True]))
    return layout


def _copied(grid: Grid, live: Span, spaces: Spaces) -> list[list[Value]]:
    columns = range(live.left, live.right + 1)
    rows = [
        [plain(grid.rows.get(row, {}).get(at, spaces.get((grid.title, row, at)))) for at in columns]
        for row in range(live.top, live.bottom + 1)
    ]
    while rows and rows[-1].count(None) == len(columns):
        rows.pop()
    return rows


def _watched(table: FoundTable) -> Iterator[Span]:
    """The runs of input columns. A user's own columns may change without making a result old."""
    columns = list(table.input_columns)
    beside = max(table.ward_columns, default=0) + 1
    if table.ward_columns and beside not in table.grid.rows[table.header_row]:
        columns = [*{*columns, beside}]
    bottom = max(table.body, default=table.header_row) + _SPARE_ROWS
    for left, right in runs(columns):
        yield Span(table.header_row, left, bottom, right)
    if columns and len(table.columns) < len(table.sheet.columns):  # one that was removed may come back
        right = max(table.grid.rows[table.header_row]) + _SPARE_COLUMNS
        yield Span(table.header_row, 1, table.header_row, right)
