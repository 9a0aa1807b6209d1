"""A Layout's rows and cells as XML, for the sheet that openpyxl has set up.

openpyxl's own cells would take "=1+1" for a formula, round to 16 digits and store no value for a formula.
They would also take most of the time that a workbook does.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator

from ..analyses.result import Value
from ..sheets.layout import Layout, Span, column_letters

_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NO_CELLS = re.compile(rb"<sheetData ?/>|<sheetData></sheetData>")
_letters = cache(column_letters)


def stored_text(text: str) -> str:
    """Text as XML can hold it, and as Excel will not take for an escaped character."""
    return _LOOKS_ESCAPED.sub("_x005F_", _CONTROL.sub("?", text))


def with_cells(sheet: bytes, layout: Layout, style_numbers: Mapping[str, int]) -> bytes:
    contents, styles = _contents(layout), _styles(layout, style_numbers)
    groups = {row: is_folded for rows, is_folded in layout.row_groups for row in rows}
    rows, corner = [], (1, 1)
    for row in sorted({*contents, *styles, *layout.heights, *groups}):
        held, styled = contents[row], styles[row]
        columns = sorted({*held, *styled})
        cells = "".join(f'<c r="{_letters(n)}{row}"{styled.get(n, "")}{held.get(n, "/>")}' for n in columns)
        rows.append(f'<row r="{row}"{"".join(_settings(layout, row, groups))}>{cells}</row>')
        if columns:
            corner = row, max(corner[1], columns[-1])
    head, tail = _NO_CELLS.split(sheet)
    size = f'<dimension ref="{Span(1, 1, *corner).address()}"'.encode()
    head = re.sub(rb'<dimension ref="[^"]*"', size, head)
    return head + f"<sheetData>{''.join(rows)}</sheetData>".encode() + tail


def _settings(layout: Layout, row: int, groups: Mapping[int, bool]) -> Iterator[str]:
    if row in layout.heights:
        yield f' ht="{layout.heights[row]:g}" customHeight="1"'
    # No row is marked as collapsed, as LibreOffice would fold the group above it.
    if row in groups:
        yield ' hidden="1" outlineLevel="1"' if groups[row] else ' outlineLevel="1"'


def _styles(layout: Layout, numbers: Mapping[str, int]) -> dict[int, dict[int, str]]:
    """By row and column."""
    found: dict[int, dict[int, str]] = defaultdict(dict)
    for span, name in layout.styles:
        across = dict.fromkeys(range(span.left, span.right + 1), f' s="{numbers[name]}"')
        for row in range(span.top, span.bottom + 1):
            found[row].update(across)
    return found


def _contents(layout: Layout) -> dict[int, dict[int, str]]:
    """By row and column, all of a cell's element that follows its style."""
    found: dict[int, dict[int, str]] = defaultdict(dict)
    for row, values in enumerate(layout.cells, 1):
        found[row] = {column: _entry(value) for column, value in enumerate(values, 1) if value is not None}
    for span, text, stored in layout.formulas:
        for down in range(span.bottom - span.top + 1):
            moved = Translator(text, "A1").translate_formula(row_delta=down) if down else text
            found[span.top + down][span.left] = _formula(moved, stored[down] if down < len(stored) else "")
    return found


def _entry(value: Value) -> str:
    if isinstance(value, str):
        keep = ' xml:space="preserve"' if value != value.strip() else ""
        return f' t="inlineStr"><is><t{keep}>{escape(stored_text(value))}</t></is></c>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    return f' t="n"><v>{repr(float(value or 0)).removesuffix(".0")}</v></c>'


def _formula(text: str, stored: Value) -> str:
    """With a value, as Protected View and previews do not calculate."""
    if isinstance(stored, bool):
        kind, value = "b", f"{stored:d}"
    elif isinstance(stored, int | float):
        kind, value = "n", f"{stored:.15g}"
    else:
        kind, value = "str", escape(stored or "")
    return f' t="{kind}"><f>{escape(text[1:])}</f><v>{value}</v></c>'
